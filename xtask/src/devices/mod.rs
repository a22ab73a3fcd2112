//! How much does learning gain on a real device? The table in `docs/devices.md`.

mod experiment;
mod fit;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use self::experiment::{Experiment, Failures};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// It has a folder for each experiment, as in Google's Sycamore data: a name such as d5_r09, with circuit_noisy.stim,
    /// detection_events.b8, obs_flips_actual.01 and any obs_flips_predicted_by_NAME.01
    folder: PathBuf,
    /// Run only the experiments that have this text in their names
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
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
            let all = experiment.run()?;
            for Failures { decoder, shots, micros } in &all {
                let (count, time) = (shots.weight(), micros.map(|micros| format!("{micros:.0}")).unwrap_or_default());
                println!("| {} | {decoder} | {count} | {} | {time} |", experiment.name, shots.len());
            }
            series.entry(&experiment.series).or_default().push((experiment.rounds, all));
        }

        println!("\n| Series | Decoder | Errors a round | The learned priors have fewer by |\n|---|---|---|---|");
        series.iter().for_each(|(name, outcomes)| print_fits(name, outcomes));
        Ok(())
    }
}

/// For each decoder that all experiments of a series have. The first is the one with learned priors.
fn print_fits(series: &str, outcomes: &[Outcome]) {
    let points_of = |decoder: &str| {
        let point =
            |(rounds, all): &Outcome| Some((*rounds, all.iter().find(|one| one.decoder == decoder)?.shots.clone()));
        outcomes.iter().map(point).collect::<Option<Vec<_>>>()
    };
    let decoders = outcomes[0].1.iter().filter_map(|one| Some((&one.decoder, points_of(&one.decoder)?)));
    let mut learned = None;
    for (decoder, points) in decoders {
        let rate = fit::per_round(&points);
        let gain = learned.as_deref().map(|learned| fit::gain(learned, &points));
        let gain = gain.map(|(gain, error)| format!("{:.1}% ± {:.1}", 100.0 * gain, 100.0 * error)).unwrap_or_default();
        println!("| {series} | {decoder} | {:.3}% | {gain} |", 100.0 * rate);
        learned.get_or_insert(points);
    }
}
