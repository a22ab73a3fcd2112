//! The options that turn codes and models into experiments.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use circuits::Detectors;
use codes::Pauli;
use inputs::{Postselection, ScheduleChoice};
use serde_json::Value;
use sim::{DecoderModel, DecoderSpec, Noise, Setup, Source, Sweep, Task};

use super::{Codes, Models, circuit_and_model, decoder_help};
use crate::terminal;

#[derive(clap::Args)]
#[command(next_help_heading = "Experiment")]
pub(crate) struct MemoryOptions {
    /// How many times the checks are measured [default: the code's distance]. On a file, it labels the results
    #[arg(long, value_name = "R")]
    rounds: Option<u32>,
    /// The basis of the memory, x or z [default: z, or both under depolarizing, biased and erasure noise]
    #[arg(long)]
    basis: Option<Pauli>,
    /// The order of a circuit's gates: auto, colouring, or a file from `mbbp schedule`
    #[arg(long, value_name = "S", default_value = "auto")]
    schedule: String,
    /// Which checks of a circuit give detectors: all (the default), or those of the memory's basis
    #[arg(long, value_name = "all|basis")]
    detectors: Option<Detectors>,
}

impl MemoryOptions {
    pub(crate) fn path(&self) -> Option<&Path> {
        ScheduleChoice::file(&self.schedule)
    }

    pub(crate) fn setup(&self, noise: Option<Noise>) -> Result<Setup> {
        let mut setup = Setup::default().with_schedule(ScheduleChoice::load(&self.schedule)?);
        setup.noise = noise;
        setup.rounds = self.rounds;
        setup.basis = self.basis;
        setup.detectors = self.detectors;
        Ok(setup)
    }
}

// How `simulate` decodes and counts its shots.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Experiment")]
pub(crate) struct CountingOptions {
    /// Discard the shots whose confidence is below this, in nats
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    min_confidence: Option<f64>,
    /// Count the failures that a better search would have avoided, as `missed`
    #[arg(long)]
    audit: bool,
    /// Draw and decode each shot a few rounds at a time, so that its length takes no memory
    #[arg(long)]
    stream: bool,
    /// Discard a shot if any of some detectors fires: a file with one 01 row, or a rule such as "coords[3]==1 or len(coords)==2"
    #[arg(long, value_name = "MASK|RULE")]
    postselect: Option<String>,
    /// Decode with this circuit's model, whatever is sampled
    #[arg(long, value_name = "FILE", conflicts_with = "decoder_dem")]
    decoder_circuit: Option<PathBuf>,
    /// Decode with this error model, whatever is sampled
    #[arg(long, value_name = "FILE")]
    decoder_dem: Option<PathBuf>,
    /// Count the failures of each observable
    #[arg(long)]
    per_observable: bool,
}

impl CountingOptions {
    fn paths(&self) -> impl Iterator<Item = &Path> {
        let models = self.decoder_circuit.iter().chain(&self.decoder_dem).map(PathBuf::as_path);
        models.chain(self.postselect.as_deref().and_then(Postselection::file))
    }

    fn apply(&self, setup: &mut Setup) -> Result<()> {
        setup.min_confidence = self.min_confidence;
        setup.audit = self.audit;
        setup.stream = self.stream;
        setup.per_observable = self.per_observable;
        setup.postselect = self.postselect.as_deref().map(Postselection::load).transpose()?;
        if self.decoder_circuit.is_some() || self.decoder_dem.is_some() {
            let (model, _) = circuit_and_model(self.decoder_circuit.as_deref(), self.decoder_dem.as_deref())?;
            setup.decoder_model = Some(DecoderModel::new(&model)?);
        }
        Ok(())
    }
}

#[derive(clap::Args)]
pub(crate) struct SweepOptions {
    #[command(flatten)]
    codes: Codes,
    #[command(flatten)]
    pub(crate) models: Models,
    /// A prior for each column of --checks, as text or .npy, in place of --p
    #[arg(long, value_name = "FILE", requires = "checks", conflicts_with = "p")]
    priors: Option<PathBuf>,
    #[command(flatten)]
    memory: MemoryOptions,
    /// The physical error rates: numbers with commas between them, or ranges such as 0.001..0.005:5 and 1e-4..1e-2:5:log
    #[arg(long, allow_hyphen_values = true)]
    p: Vec<String>,
    /// bit-flip (the default), depolarizing, biased, erasure, phenomenological, circuit or si1000
    #[arg(long)]
    noise: Option<Noise>,
    /// Under biased noise, how many times as likely Z is as X and Y together [default: 10]
    #[arg(long)]
    bias: Option<f64>,
    /// A further label for the results. It may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = sim::parse_pair)]
    metadata: Vec<(String, Value)>,
    #[arg(long, value_name = "SPEC", default_value = "auto", help = decoder_help() + ". Repeat it to compare decoders")]
    decoder: Vec<DecoderSpec>,
}

impl SweepOptions {
    /// Each distinct point, for a run that writes the results file `out` and has this much time to build them. Mistakes show
    /// before anything is written.
    pub(crate) fn tasks(
        &self,
        counting: &CountingOptions,
        out: Option<&Path>,
        time: Option<Duration>,
    ) -> Result<Vec<Task>> {
        let others =
            self.models.paths().chain(self.priors.as_deref()).chain(self.memory.path()).chain(counting.paths());
        crate::output::check(&[self.codes.paths(), others.collect()].concat(), out.as_slice())?;
        let mut setup = self.memory.setup(self.noise)?;
        setup.bias = self.bias;
        setup.metadata = self.metadata.clone();
        counting.apply(&mut setup)?;
        let rates = self.p.iter().map(|text| sim::parse_rates(text)).collect::<Result<Vec<_>, _>>()?.concat();
        let sweep = Sweep::within(time, &self.sources(counting.stream)?, &setup, &rates, self.decoder.clone())?;
        sweep.warnings().iter().for_each(|warning| terminal::say("warning", warning));
        if self.metadata.is_empty() && self.models.paths().any(|path| path == "-") {
            terminal::say(
                "warning",
                "results from standard input have no name; label them with --metadata, such as p=0.001",
            );
        }
        // A single decoder shows its own mistakes at once, and need not be built twice.
        if out.is_some() || self.decoder.len() > 1 {
            sweep.check()?;
        }
        Ok(sweep.distinct_tasks().into_iter().map(|(_, task)| task).collect())
    }

    fn sources(&self, is_stream: bool) -> Result<Vec<Source>> {
        self.models.require_any(&self.codes)?;
        let is_matrix = self.models.checks.is_some();
        ensure!(!is_matrix || self.models.observables.is_some(), "--checks needs --observables, or no shot could fail");
        let mut sources: Vec<_> = self.codes.all()?.into_iter().map(|code| Source::Code(code.into())).collect();
        if is_stream {
            sources.extend(self.models.all_for_streams()?.into_iter().map(Source::Stream));
            return Ok(sources);
        }
        for mut model in self.models.all(self.codes.transpose, 0.0)? {
            if let Some(path) = &self.priors {
                model = model.with_priors_from(path)?;
            }
            sources.push(if is_matrix && self.priors.is_none() { Source::Checks(model) } else { Source::Model(model) });
        }
        Ok(sources)
    }
}
