//! Logical error rates far too low to count.
//!
//! ```
//! use estimate::sim::{Experiment, Noise, Task};
//! use estimate::{Settings, Status};
//!
//! let code = "surface:3".parse::<estimate::sim::codes::Construction>()?.css;
//! let task = Task::new(Experiment::code("surface:3", &code, Noise::BitFlip, 1e-6)?, "auto".parse()?);
//! let [point] = &estimate::run(&[task], &Settings::default(), None, |_| {})?[..] else { unreachable!() };
//!
//! // Of the 36 pairs of flips, 18 fail.
//! assert_eq!(point.figure.status, Status::Measured);
//! assert!((point.figure.rate / 18e-12 - 1.0).abs() < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Independent faults are the same as a Poisson number of *draws*, each a fault picked by its rate, where two equal
//! draws cancel. So for one decoder the failure rate is Σ Poisson(w)·f(w), where f(w) is the share of failures among
//! shots of w draws. f is the *spectrum*. It does not depend on p, which only sets the mean of w.
//!
//! | Method | Idea | Its figures are |
//! |---|---|---|
//! | Strata | Samples each f(w) where that helps most, and tries all sets of the fewest faults | measured or bounded |
//! | Splitting | Follows a population of failing shots while p is lowered step by step | measured |
//! | Fit | Carries a curve from the lightest strata that fail down to those that matter | extrapolated |
#![forbid(unsafe_code)]

mod band;
mod campaign;
mod check;
mod clock;
mod crew;
mod evidence;
mod failures;
mod faults;
mod figure;
mod fit;
mod judge;
mod lightest;
mod plan;
mod refresh;
mod rows;
mod sets;
mod settings;
mod splitting;
mod statistics;
mod strata;

pub use check::Check;
pub use figure::{Estimate, Figure, Status};
pub use lightest::Lightest;
pub use refresh::{refresh, refresh_for_chart};
pub use settings::{Method, Settings};
pub use sim;
use sim::inputs::analyser::InexactChannel;
use sim::{Ledger, Task};

use crate::band::Band;
use crate::campaign::Campaign;
use crate::clock::Clock;
use crate::evidence::Evidence;

/// Where several bands share the time, each is first brought to this precision, so that none starves the others.
const FIRST_PRECISION: f64 = 0.09;

/// An estimate that cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The shots of an experiment are not independent faults.
    #[error("{name} cannot be estimated, as its faults are not independent: {reason}; `simulate` can count it")]
    Dependent {
        /// The code or the model.
        name: String,
        /// Why not.
        reason: &'static str,
    },
    /// A setting is out of range, or does not apply.
    #[error("{0}")]
    Setting(String),
    /// A decoder, the threads or the results file failed.
    #[error(transparent)]
    Simulation(#[from] sim::Error),
}

impl From<bp::Error> for Error {
    fn from(error: bp::Error) -> Self {
        Self::Simulation(error.into())
    }
}

/// Checks that these tasks can be estimated under these settings.
pub fn validate(tasks: &[Task], settings: &Settings) -> Result<(), Error> {
    prepare(tasks, settings).map(drop)
}

/// The tasks with independent faults, and for each the channel that those only approximate.
fn prepare(tasks: &[Task], settings: &Settings) -> Result<(Vec<Task>, Vec<Option<InexactChannel>>), Error> {
    if !(settings.precision > 0.0 && settings.precision < 1.0) {
        return Err(Error::Setting(format!("the precision must be between 0 and 1, not {}", settings.precision)));
    }
    let prepare_one = |task: &Task| {
        let (experiment, inexact) = task.experiment().with_independent_faults()?;
        let is_heralded = inexact.is_some_and(|channel| channel.is_heralded);
        if let Some(reason) = if is_heralded { task.experiment() } else { &experiment }.dependence() {
            return Err(Error::Dependent { name: experiment.name().into(), reason });
        }
        if experiment.min_confidence().is_some() || !experiment.metadata()[rows::KEY].is_null() {
            return Err(Error::Setting(format!(
                "an estimate takes no least confidence, and no metadata named {}",
                rows::KEY
            )));
        }
        Ok((Task::new(experiment, *task.decoder()), inexact))
    };
    tasks.iter().map(prepare_one).collect()
}

/// Each task under the label that the file knows it by, as for [`Ledger::adopt`].
fn adopted(tasks: Vec<Task>, ledger: Option<&Ledger>) -> Vec<Task> {
    let is_held = |task: &Task| ledger.is_some_and(|ledger| rows::spectra_of(ledger, task).next().is_some());
    tasks.into_iter().map(|task| task.under_every_label().into_iter().find(is_held).unwrap_or(task)).collect()
}

/// A notice for each task that the file holds an estimate of, but only in a spectrum that a run would not resume.
#[doc(hidden)]
pub fn older_methods(ledger: &Ledger, tasks: &[Task]) -> Vec<String> {
    let tasks = adopted(prepare(tasks, &Settings::default()).unwrap_or_default().0, Some(ledger));
    let mut notices = Vec::new();
    for band in Band::group(&tasks) {
        for task in band.points.iter().map(|point| point.task) {
            let spectra: Vec<_> = rows::spectra_of(ledger, task).collect();
            if !spectra.is_empty() && !spectra.contains(&band.id.as_str()) {
                notices.push(format!(
                    "the estimate of {} on {} comes from an older method of that decoder, from another input of that name, \
                     or from a run with other values of p; it stays in the file, but this run does not build on it",
                    task.decoder(),
                    task.experiment().metadata()
                ));
            }
        }
    }
    notices
}

/// An estimate for each task, once all are as precise as the settings ask or the time is up.
///
/// With a `ledger`, it goes on from what the file holds for its stream, and adds to it. `progress` hears what is going on.
pub fn run(
    tasks: &[Task],
    settings: &Settings,
    mut ledger: Option<&mut Ledger>,
    progress: impl Fn(&str) + Sync,
) -> Result<Vec<Estimate>, Error> {
    let clock = Clock::new(settings.timeout, &settings.interrupt);
    let (tasks, inexact_channels) = prepare(tasks, settings)?;
    let tasks = adopted(tasks, ledger.as_deref());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads).build();
    let pool = pool.map_err(|error| sim::Error::Threads(error.to_string()))?;
    let bands = Band::group(&tasks);
    let load =
        |band| ledger.as_ref().map_or_else(Evidence::default, |ledger| rows::load(ledger, band, settings.stream));
    let mut all: Vec<_> = bands.iter().map(load).collect();
    if let Some(ledger) = ledger.as_deref_mut().filter(|_| !clock.is_over()) {
        bands.iter().try_for_each(|band| rows::save_points(ledger, band, settings.method, settings.stream))?;
    }

    let first_pass = (bands.len() > 1 && settings.precision < FIRST_PRECISION).then_some(FIRST_PRECISION);
    for precision in first_pass.into_iter().chain([settings.precision]) {
        let open: Vec<_> = (0..bands.len())
            .filter(|&place| !campaign::is_done(&bands[place], &all[place], settings, precision))
            .collect();
        for (done, &place) in open.iter().enumerate().take_while(|_| !clock.is_over()) {
            let share = clock.share(1.0 / (open.len() - done) as f64);
            let ledger = ledger.as_deref_mut();
            pool.install(|| {
                Campaign::new(&bands[place], &mut all[place], settings, precision, ledger, &progress)?.run(&share)
            })?;
        }
    }

    let mut estimates: Vec<_> = tasks.iter().map(|task| Estimate::of_nothing(task, settings.method)).collect();
    for (place, estimate) in
        bands.iter().zip(&all).flat_map(|(band, evidence)| band.estimates(evidence, settings.method))
    {
        estimates[place] = Estimate { inexact_channel: inexact_channels[place], ..estimate };
    }
    if let Some(ledger) = ledger {
        let mut built = estimates.iter().filter(|estimate| estimate.task.experiment().is_built());
        built.try_for_each(|estimate| rows::save_once(ledger, estimate.row(), settings.stream))?;
    }
    Ok(estimates)
}
