use std::collections::HashMap;
use std::time::{Duration, Instant};

use inputs::{NamedCode, NamedModel};

use crate::{DecoderSpec, Error, Experiment, Setup, Task};

/// What noise acts on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// A code, under the noise of the [`Setup`] at each error rate.
    Code(Box<NamedCode>),
    /// A model or a circuit, which brings its own noise.
    Model(NamedModel),
    /// A matrix with observables, whose columns all flip with each error rate.
    Checks(NamedModel),
}

impl Source {
    /// One for each error rate, or for a model just one.
    pub fn experiments(&self, setup: &Setup, rates: &[f64]) -> Result<Vec<Experiment>, Error> {
        self.experiments_until(setup, rates, None)
    }

    fn experiments_until(
        &self,
        setup: &Setup,
        rates: &[f64],
        deadline: Option<Instant>,
    ) -> Result<Vec<Experiment>, Error> {
        match (self, rates) {
            (Self::Model(model), []) => Ok(vec![setup.on_model(model)?]),
            (Self::Model(_), _) => {
                Err(Error::Options("a model brings its own noise; label it with the metadata p".into()))
            }
            (_, []) => Err(Error::Options("a code or a matrix needs --p, its physical error rates".into())),
            (Self::Code(code), _) => setup.on_code_until(code, rates, deadline),
            (Self::Checks(model), _) => rates.iter().map(|&p| setup.on_checks(model, p)).collect(),
        }
    }

    /// An empty model is what a failed pipe leaves, and would pass for a perfect result.
    fn require_failures(&self) -> Result<(), Error> {
        let (Self::Model(model) | Self::Checks(model)) = self else { return Ok(()) };
        let has_faults = matches!(self, Self::Checks(_)) || model.problem.priors().iter().any(|&prior| prior > 0.0);
        let missing = match model.problem.observables().row_count() {
            _ if !has_faults => "fault",
            0 => "observable",
            _ => return Ok(()),
        };
        let name = if model.name == "-" { "standard input" } else { &model.name };
        Err(Error::EmptyModel { name: name.into(), missing })
    }
}

/// Every one of some decoders on every one of some experiments: what one `simulate` runs.
///
/// ```
/// use sim::inputs::NamedCode;
/// use sim::{Noise, Setup, Source, Sweep};
///
/// let codes = [Source::Code(NamedCode::load("surface:3", false)?.into())];
/// let setup = Setup::default().with_noise(Noise::Phenomenological);
/// let sweep = Sweep::new(&codes, &setup, &[0.01, 0.02], vec!["auto".parse()?])?;
/// assert!(sweep.tasks().all(|task| task.experiment().metadata()["rounds"] == 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    experiments: Vec<Experiment>,
    decoders: Vec<DecoderSpec>,
}

impl Sweep {
    /// The experiments of each source in turn. It refuses one that cannot fail, and two that differ under one label.
    pub fn new(sources: &[Source], setup: &Setup, rates: &[f64], decoders: Vec<DecoderSpec>) -> Result<Self, Error> {
        Self::within(None, sources, setup, rates, decoders)
    }

    /// Like [`new`](Self::new), but the points of a code that do not fit into `time` are left
    /// [unbuilt](Experiment::is_built).
    #[doc(hidden)]
    pub fn within(
        time: Option<Duration>,
        sources: &[Source],
        setup: &Setup,
        rates: &[f64],
        decoders: Vec<DecoderSpec>,
    ) -> Result<Self, Error> {
        let (started, mut experiments) = (Instant::now(), Vec::new());
        for (count, source) in (1..).zip(sources) {
            source.require_failures()?;
            let deadline = time.and_then(|time| started.checked_add(time / sources.len() as u32 * count));
            experiments.extend(source.experiments_until(setup, rates, deadline)?);
        }
        let mut fingerprints = HashMap::new();
        for experiment in experiments.iter().filter(|experiment| experiment.is_built()) {
            let (label, own) = (experiment.metadata().to_string(), experiment.fingerprint());
            if *fingerprints.entry(label.clone()).or_insert(own) != own {
                return Err(Error::SameLabel(label));
            }
        }
        let sweep = Self { experiments, decoders };
        sweep.tasks().try_for_each(|task| task.validate())?;
        Ok(sweep)
    }

    /// Each decoder on the first experiment, then each on the second, and so on.
    pub fn tasks(&self) -> impl Iterator<Item = Task> {
        let on = |experiment| self.decoders.iter().map(move |&spec| Task::new(Experiment::clone(experiment), spec));
        self.experiments.iter().flat_map(on)
    }

    /// What the user should hear before it is run.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        let (all, unbuilt) =
            (self.experiments.len(), self.experiments.iter().filter(|point| !point.is_built()).count());
        let late = (unbuilt > 0).then(|| {
            format!("{unbuilt} of {all} points could not be built in time, and get no figure; raise the timeout")
        });
        self.experiments.iter().filter_map(Experiment::doubt_about_k).chain(late).collect()
    }

    /// Builds each decoder once, so that a mistake shows before anything is run or written.
    pub fn check(&self) -> Result<(), Error> {
        let Some(experiment) = self.experiments.first() else { return Ok(()) };
        self.decoders.iter().try_for_each(|spec| experiment.decoder(spec).map(drop))
    }
}
