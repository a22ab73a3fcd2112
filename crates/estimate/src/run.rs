//! A whole run: its tasks, their bands, and the time that each gets.

use std::collections::HashSet;
use std::time::Duration;

use results::estimate::{KEY, spectrum_of};
use sim::inputs::analyser::InexactChannel;
use sim::{Ledger, Task};

use crate::band::Band;
use crate::campaign::Campaign;
use crate::evidence::Evidence;
use crate::{Error, Estimate, Settings, band, campaign, rows};
use resources::Deadline;

/// Where several bands share the time, each is first brought to this precision, so that none starves the others.
const FIRST_PRECISION: f64 = 0.09;

/// Shares of the time must be finite, so a longer timeout counts as this century.
const LONGEST: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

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
        task.validate()?;
        if task.experiment().is_audited() {
            return Err(Error::Setting("an estimate takes no audit; its lightest failure tells the like".into()));
        }
        if let Some(option) = task.experiment().option_of_simulate_alone() {
            return Err(Error::Setting(format!("{option} is for simulate, and does not apply to an estimate")));
        }
        let (experiment, inexact) = task.experiment().with_independent_faults()?;
        let is_heralded = inexact.is_some_and(|channel| channel.is_heralded);
        if let Some(reason) = if is_heralded { task.experiment() } else { &experiment }.dependence() {
            return Err(Error::Dependent { name: experiment.name().into(), reason });
        }
        if experiment.min_confidence().is_some() || !experiment.metadata()[KEY].is_null() {
            return Err(Error::Setting(format!(
                "an estimate takes no least confidence, and no metadata named {}",
                KEY
            )));
        }
        Ok((task.with_experiment(experiment), inexact))
    };
    tasks.iter().map(prepare_one).collect()
}

/// Each task under the label that the file knows it by, as for [`Ledger::adopt`].
fn adopted(mut tasks: Vec<Task>, ledger: Option<&Ledger>) -> Vec<Task> {
    let Some(ledger) = ledger else { return tasks };
    let spectra: HashSet<_> = ledger.points().iter().filter_map(spectrum_of).collect();
    ledger.adopt_names(&mut tasks, |task| spectra.contains(band::id_of(task).as_str()));
    let is_held = |task: &Task| rows::spectra_of(ledger, task).next().is_some();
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
                    task.decoder_name(),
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
    let deadline = Deadline::after(Some(settings.timeout.min(LONGEST))).with_interrupt(&settings.interrupt);
    let (tasks, inexact_channels) = prepare(tasks, settings)?;
    let tasks = adopted(tasks, ledger.as_deref());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads).build();
    let pool = pool.map_err(|error| sim::Error::Threads(error.to_string()))?;
    let bands = Band::group(&tasks);
    let load =
        |band| ledger.as_ref().map_or_else(Evidence::default, |ledger| rows::load(ledger, band, settings.stream));
    let mut all: Vec<_> = bands.iter().map(load).collect();
    if let Some(ledger) = ledger.as_deref_mut().filter(|_| !deadline.has_passed()) {
        bands.iter().try_for_each(|band| rows::save_points(ledger, band, settings.method, settings.stream))?;
    }

    let first_pass = (bands.len() > 1 && settings.precision < FIRST_PRECISION).then_some(FIRST_PRECISION);
    for precision in first_pass.into_iter().chain([settings.precision]) {
        let open: Vec<_> = (0..bands.len())
            .filter(|&place| !campaign::is_done(&bands[place], &all[place], settings, precision))
            .collect();
        for (done, &place) in open.iter().enumerate().take_while(|_| !deadline.has_passed()) {
            let share = deadline.share(1.0 / (open.len() - done) as f64);
            let ledger = ledger.as_deref_mut();
            pool.install(|| {
                Campaign::new(&bands[place], &mut all[place], settings, precision, ledger, &progress)?.run(&share)
            })?;
        }
    }

    let mut estimates: Vec<_> = tasks.iter().map(|task| Estimate::of_nothing(task, settings.method)).collect();
    for (place, estimate) in
        bands.iter().zip(&all).flat_map(|(band, evidence)| Estimate::of_band(band, evidence, settings.method))
    {
        estimates[place] = Estimate { inexact_channel: inexact_channels[place], ..estimate };
    }
    if let Some(ledger) = ledger {
        let mut built = estimates.iter().filter(|estimate| estimate.task.experiment().is_built());
        built.try_for_each(|estimate| rows::save_once(ledger, estimate.row(), settings.stream))?;
    }
    Ok(estimates)
}
