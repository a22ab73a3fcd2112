use bp::Problem;
use codes::CssCode;

use crate::{DecoderSpec, Error, Experiment, Noise, Task};

/// Every one of some decoders on every one of some experiments: what one `simulate` runs.
#[derive(Clone, Debug)]
pub struct Sweep {
    experiments: Vec<Experiment>,
    decoders: Vec<DecoderSpec>,
}

impl Sweep {
    /// Noise of each of these strengths on a code.
    pub fn of_code(
        name: &str,
        code: &CssCode,
        noise: Noise,
        rates: &[f64],
        decoders: Vec<DecoderSpec>,
    ) -> Result<Self, Error> {
        let experiments = rates.iter().map(|&p| Experiment::code(name, code, noise, p)).collect::<Result<_, _>>()?;
        Ok(Self { experiments, decoders })
    }

    /// A model, which brings its own noise.
    pub fn of_model(name: &str, problem: Problem, decoders: Vec<DecoderSpec>) -> Self {
        Self { experiments: vec![Experiment::model(name, problem)], decoders }
    }

    /// Each decoder on the first experiment, then each on the second, and so on.
    pub fn tasks(&self) -> impl Iterator<Item = Task> {
        let on = |experiment| self.decoders.iter().map(move |&spec| Task::new(Experiment::clone(experiment), spec));
        self.experiments.iter().flat_map(on)
    }

    /// Builds each decoder once, so that a mistake shows before anything is run or written.
    pub fn check(&self) -> Result<(), Error> {
        let Some(experiment) = self.experiments.first() else { return Ok(()) };
        self.decoders.iter().try_for_each(|spec| experiment.decoder(spec).map(drop))
    }
}
