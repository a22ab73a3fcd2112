//! How much does learning gain on a real device? The table in `docs/devices.md`.

mod experiment;
mod fit;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use sim::DecoderSpec;

use self::experiment::{Experiment, Failures};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// It has a folder for each experiment, as in Google's Sycamore data: a name such as d5_r09, with circuit_noisy.stim,
    /// detection_events.b8, obs_flips_actual.01 and any obs_flips_predicted_by_NAME.01
    folder: PathBuf,
    /// Run only the experiments that have this text in their names
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// Each decodes with the learned priors and with the circuit's
    #[arg(long, value_name = "SPEC", default_values = ["auto", "auto:effort=3"])]
    decoder: Vec<DecoderSpec>,
}

/// The rounds of an experiment, and the failures of each decoder.
type Outcome = (u32, Vec<Failures>);

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let mut experiments = Experiment::all_in(&self.folder)?;
        experiments.retain(|experiment| experiment.name.contains(&self.only));
        ensure!(!experiments.is_empty(), "{} has no such experiment in Google's layout", self.folder.display());

        println!("| Experiment | Decoder | Failures | Shots | µs a shot |\n|---|---|---|---|---|");
        let mut series: BTreeMap<&str, Vec<Outcome>> = BTreeMap::new();
        for experiment in &experiments {
            let all = experiment.run(&self.decoder)?;
            for Failures { decoder, shots, micros, .. } in &all {
                let (count, time) = (shots.weight(), micros.map(|micros| format!("{micros:.0}")).unwrap_or_default());
                println!("| {} | {decoder} | {count} | {} | {time} |", experiment.name, shots.len());
            }
            series.entry(&experiment.series).or_default().push((experiment.rounds, all));
        }

        println!("\n| Series | Decoder | Errors a round | Fewer than the best rival by |\n|---|---|---|---|");
        series.iter().for_each(|(name, outcomes)| print_fits(name, outcomes));
        Ok(())
    }
}

/// For each decoder that all experiments of a series have. The rivals are the folder's predictions, or without any our own
/// decoders with the circuit's priors.
fn print_fits(series: &str, outcomes: &[Outcome]) {
    let points_of = |decoder: &str| {
        let point =
            |(rounds, all): &Outcome| Some((*rounds, all.iter().find(|one| one.decoder == decoder)?.shots.clone()));
        outcomes.iter().map(point).collect::<Option<Vec<_>>>()
    };
    let mut decoders: Vec<_> = outcomes[0].1.iter().filter_map(|one| Some((one, points_of(&one.decoder)?))).collect();
    decoders.sort_by(|(a, a_points), (b, b_points)| {
        a.source.cmp(&b.source).then_with(|| fit::per_round(b_points).total_cmp(&fit::per_round(a_points)))
    });
    let Some(((best_rival, baseline), others)) = decoders.split_last() else { return };
    for (Failures { decoder, .. }, points) in others {
        let (rate, (gain, error)) = (fit::per_round(points), fit::gain(points, baseline));
        println!("| {series} | {decoder} | {:.3}% | {:.1}% ± {:.1} |", 100.0 * rate, 100.0 * gain, 100.0 * error);
    }
    println!("| {series} | {} | {:.3}% | |", best_rival.decoder, 100.0 * fit::per_round(baseline));
}
