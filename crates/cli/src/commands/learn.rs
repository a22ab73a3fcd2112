use std::path::PathBuf;

use anyhow::{Result, ensure};
use sim::DecoderSpec;

use crate::arguments::{ShotOptions, THREADS_HELP, circuit_and_model, require_one_standard_input};
use crate::{output, terminal};

const EXAMPLES: &str = "\
Examples:
  mbbp learn --circuit noisy.stim --measurements m.b8 --sweep s.b8 --in-format b8 --out learned.dem
  mbbp learn --dem guess.dem --in events.01 --out learned.dem
  mbbp decode --dem learned.dem --in other-events.01

It never looks at the observables of the shots.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("model").required(true).multiple(true))]
pub(crate) struct Arguments {
    /// A Stim circuit, whose model is the first guess
    #[arg(long, value_name = "FILE", group = "model")]
    circuit: Option<PathBuf>,
    /// A Stim detector error model as the first guess. --circuit then only converts the measurements
    #[arg(long, value_name = "FILE", group = "model")]
    dem: Option<PathBuf>,
    /// Where the learned model goes, or - for standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Only fit the priors, and add no fault to the model
    #[arg(long)]
    no_new_faults: bool,
    /// The decoder that explains the shots
    #[arg(long, value_name = "SPEC", default_value = jobs::LEARNING_DECODER)]
    decoder: DecoderSpec,
    /// The seed of the random choices
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[arg(long, default_value_t = 0, help = THREADS_HELP)]
    threads: u16,
    #[command(flatten)]
    shots: ShotOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let inputs: Vec<_> =
            self.circuit.iter().chain(&self.dem).map(PathBuf::as_path).chain(self.shots.paths()).collect();
        require_one_standard_input(&inputs)?;
        sim::check_paths(&inputs, &[&self.out])?;
        let out = output::create(&self.out, "dem")?;
        let (model, device) = circuit_and_model(self.circuit.as_deref(), self.dem.as_deref())?;
        let given = &model.problem;
        ensure!(
            given.variable_count() > 0,
            "{} has no noise to start from; pass a noisy circuit, or --dem",
            model.name
        );
        let events = self.shots.files(device.as_ref())?.all_events(given)?;

        let mut settings = learn::Settings::default().with_new_faults(!self.no_new_faults).with_seed(self.seed);
        settings.interrupt = terminal::interrupt();
        let bar = terminal::progress_bar(0);
        let show = |learn::Progress { pass, done, shots, .. }| {
            bar.set_length(shots as u64);
            bar.set_position(done as u64);
            bar.set_message(format!("pass {pass}: {}", if done < shots { "decoding" } else { "fitting" }));
            // A log of a job gets no bar.
            if done == 0 && bar.is_hidden() {
                terminal::say("note", format_args!("pass {pass}, on {shots} shots"));
            }
        };
        let build = |problem: &_| self.decoder.build(problem);
        let learned = terminal::on_threads(self.threads, || learn::learn(given, &events, build, &settings, show))??;
        bar.finish_and_clear();

        let mut text = Vec::new();
        formats::model::write(&mut text, &learned.problem)?;
        output::save(out, &text)?;
        match sim::is_standard_output(&self.out) {
            true => learned.to_string().lines().for_each(|line| terminal::say("note", line)),
            false => output::print(&learned.to_string())?,
        }
        Ok(())
    }
}
