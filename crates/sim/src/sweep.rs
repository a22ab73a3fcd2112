use std::collections::{HashMap, HashSet};
use std::time::Duration;

use inputs::circuits::Schedule;
use inputs::{ModelKind, NamedCode, NamedModel, Postselection};
use resources::Deadline;

use crate::{Contender, DecoderSpec, Error, Experiment, Noise, Setup, Task, Worker};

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
    /// A model or a circuit whose shots are decoded as a [stream](Setup::stream), whatever the setup says.
    Stream(::stream::Model),
}

impl Source {
    /// One for each error rate, or for a model just one.
    pub fn experiments(&self, setup: &Setup, rates: &[f64]) -> Result<Vec<Experiment>, Error> {
        match (self, rates) {
            (Self::Model(model), []) => Ok(vec![setup.on_model(model)?]),
            (Self::Stream(model), []) => Ok(vec![setup.on_stream(model)?]),
            (Self::Model(_) | Self::Stream(_), _) => {
                Err(Error::Options("a model brings its own noise; label it with the metadata p".into()))
            }
            (_, []) => Err(Error::Options("a code or a matrix needs --p, its physical error rates".into())),
            (Self::Code(code), _) => setup.on_code(code, rates),
            (Self::Checks(model), _) => rates.iter().map(|&p| setup.on_checks(model, p)).collect(),
        }
    }

    /// What the user should hear about it under this setup.
    fn doubts(&self, setup: &Setup) -> Vec<String> {
        let (name, kind, is_approximate) = match self {
            Self::Model(model) => (&*model.name, model.kind, setup.audit && model.sampler.is_some()),
            Self::Stream(model) => (model.name(), model.kind(), model.is_approximate()),
            _ => return Vec::new(),
        };
        let need = if setup.audit { "an audit cannot know" } else { "a stream cannot draw" };
        let doubts = [
            (
                kind != ModelKind::Checks && setup.noise == Some(Noise::BitFlip),
                "brings its own noise, so the noise bit-flip is ignored".to_owned(),
            ),
            (
                is_approximate,
                format!("has disjoint channels, whose faults {need}, so its model is sampled in its place"),
            ),
        ];
        doubts.into_iter().filter(|&(applies, _)| applies).map(|(_, doubt)| format!("{name} {doubt}")).collect()
    }

    /// An empty model is what a failed pipe leaves, and would pass for a perfect result.
    fn require_failures(&self) -> Result<(), Error> {
        let (name, problem) = match self {
            Self::Model(model) | Self::Checks(model) => (&*model.name, &model.problem),
            Self::Stream(model) => (model.name(), &model.frame().problem),
            Self::Code(_) => return Ok(()),
        };
        let has_faults = matches!(self, Self::Checks(_)) || problem.priors().iter().any(|&prior| prior > 0.0);
        let missing = match problem.observables().row_count() {
            _ if !has_faults => "fault",
            0 => "observable",
            _ => return Ok(()),
        };
        let name = if name == "-" { "standard input" } else { name };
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
    decoders: Vec<Contender>,
    /// Those about its sources.
    doubts: Vec<String>,
    /// The codes whose circuits have their default schedule. Those are judged only if warnings are asked for.
    scheduled: Vec<(NamedCode, Schedule)>,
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
        decoders: Vec<impl Into<Contender>>,
    ) -> Result<Self, Error> {
        // Each source has an equal share of the time, and whatever those before it have left.
        let end = Deadline::after(time);
        let deadlines: Vec<_> =
            (1..=sources.len()).map(|count| end.share(count as f64 / sources.len() as f64)).collect();
        let (mut experiments, mut scheduled) = (Vec::new(), Vec::new());
        for (source, deadline) in sources.iter().zip(deadlines) {
            source.require_failures()?;
            match source {
                Source::Code(code) if !rates.is_empty() => {
                    let (own, schedule) = setup.on_code_until(code, rates, deadline)?;
                    experiments.extend(own);
                    scheduled.extend(schedule.map(|schedule| (NamedCode::clone(code), schedule)));
                }
                _ => experiments.extend(source.experiments(setup, rates)?),
            }
        }
        let mut fingerprints = HashMap::new();
        for experiment in experiments.iter().filter(|experiment| experiment.is_built()) {
            let (label, own) = (experiment.metadata().to_string(), experiment.fingerprint());
            if *fingerprints.entry(label.clone()).or_insert(own) != own {
                return Err(Error::SameLabel(label));
            }
        }
        let doubts = sources.iter().flat_map(|source| source.doubts(setup)).collect();
        let sweep = Self { experiments, decoders: decoders.into_iter().map(Into::into).collect(), doubts, scheduled };
        sweep.tasks().try_for_each(|task| task.validate())?;
        Ok(sweep)
    }

    /// The same, with each experiment post-selected by what `choose` gives for its problem.
    #[doc(hidden)]
    pub fn postselecting<E: From<Error>>(
        &self,
        mut choose: impl FnMut(&bp::Problem) -> Result<Postselection, E>,
    ) -> Result<Self, E> {
        let postselect =
            |experiment: &Experiment| Ok(experiment.clone().postselecting(&choose(experiment.problem())?)?);
        Ok(Self { experiments: self.experiments.iter().map(postselect).collect::<Result<_, E>>()?, ..self.clone() })
    }

    /// Each decoder on the first experiment, then each on the second, and so on.
    pub fn tasks(&self) -> impl Iterator<Item = Task> {
        let on = |experiment| {
            self.decoders.iter().map(move |decoder| Task::of(Experiment::clone(experiment), decoder.clone()))
        };
        self.experiments.iter().flat_map(on)
    }

    /// The [tasks](Self::tasks), each with its place among them, but without those that repeat an earlier one. Those would
    /// take the very same shots.
    #[doc(hidden)]
    pub fn distinct_tasks(&self) -> Vec<(usize, Task)> {
        let mut seen = HashSet::new();
        self.tasks().enumerate().filter(|(_, task)| seen.insert(task.strong_id())).collect()
    }

    /// What the user should hear before it is run.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        let (all, unbuilt) =
            (self.experiments.len(), self.experiments.iter().filter(|point| !point.is_built()).count());
        let late = (unbuilt > 0).then(|| {
            format!("{unbuilt} of {all} points could not be built in time, and get no figure; raise the timeout")
        });
        let (asked, distinct) = (all * self.decoders.len(), self.distinct_tasks().len());
        let repeats =
            (distinct < asked).then(|| format!("of the {asked} points only {distinct} differ, and each is run once"));
        let about_k = self.experiments.iter().filter_map(Experiment::doubt_about_k);
        let about_masks = self.experiments.iter().filter_map(Experiment::doubt_about_mask);
        let about_schedules = self.scheduled.iter().filter_map(|(code, schedule)| code.schedule_warning(schedule));
        self.doubts
            .iter()
            .cloned()
            .chain(about_schedules)
            .chain(about_k)
            .chain(about_masks)
            .chain(late)
            .chain(repeats)
            .collect()
    }

    /// Builds each decoder once, so that a mistake shows before anything is run or written.
    pub fn check(&self) -> Result<(), Error> {
        let on_first_experiment = self.tasks().take(self.decoders.len());
        on_first_experiment.filter(|task| !task.is_foreign()).try_for_each(|task| Worker::new(&task).map(drop))
    }
}
