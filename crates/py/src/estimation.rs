use pyo3::prelude::*;

use crate::convert::{failure, interruptible, seconds};
use crate::ledger::Ledger;
use crate::simulation::{Settings, Task};

/// The timeout, the precision and the method.
type Wishes = (f64, f64, String);
type Outcome = (String, Option<String>, String, String);

fn prepare(
    tasks: &[PyRef<Task>],
    (timeout, precision, method): Wishes,
) -> PyResult<(Vec<sim::Task>, ::estimate::Settings)> {
    let settings = ::estimate::Settings::default().with_timeout(seconds(timeout)?).with_precision(precision);
    Ok((tasks.iter().map(|task| task.task.clone()).collect(), settings.with_method(method.parse().map_err(failure)?)))
}

#[pyfunction]
pub(crate) fn validate_estimate(tasks: Vec<PyRef<Task>>, wishes: Wishes) -> PyResult<()> {
    let (tasks, settings) = prepare(&tasks, wishes)?;
    ::estimate::validate(&tasks, &settings).map_err(failure)
}

#[pyfunction]
pub(crate) fn time_to_build(timeout: f64) -> PyResult<Option<f64>> {
    Ok(::estimate::Settings::default().with_timeout(seconds(timeout)?).time_to_build().map(|time| time.as_secs_f64()))
}

#[pyfunction]
pub(crate) fn older_estimates(py: Python, ledger: &Ledger, tasks: Vec<PyRef<Task>>) -> PyResult<Vec<String>> {
    let tasks: Vec<_> = tasks.iter().map(|task| task.task.clone()).collect();
    py.detach(|| ledger.with(|ledger| Ok(::estimate::older_methods(ledger, &tasks))))
}

/// Each estimate as JSON, with its warning, its metadata and its row of CSV. Of `shots`, only the stream and the threads count.
#[pyfunction]
pub(crate) fn estimate(
    py: Python,
    tasks: Vec<PyRef<Task>>,
    wishes: Wishes,
    shots: &Settings,
    ledger: Option<&Ledger>,
) -> PyResult<Vec<Outcome>> {
    let (tasks, settings) = prepare(&tasks, wishes)?;
    let settings = settings.with_stream(shots.0.stream).with_threads(shots.0.threads);
    let run = |ledger: Option<&mut sim::Ledger>| ::estimate::run(&tasks, &settings, ledger, |_| {});
    let estimates = interruptible(py, 1, &settings.interrupt, || match ledger {
        Some(ledger) => ledger.with(|ledger| Ok(run(Some(ledger)))),
        None => Ok(run(None)),
    })??;
    let estimates = estimates.map_err(failure)?;
    let outcome = |estimate: &::estimate::Estimate| {
        let metadata = estimate.task.experiment().metadata().to_string();
        (estimate.to_json().to_string(), estimate.warning(), metadata, estimate.row().to_line())
    };
    Ok(estimates.iter().map(outcome).collect())
}
