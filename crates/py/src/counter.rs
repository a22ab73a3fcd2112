//! The counts of a sweep, point by point.

use std::ops::ControlFlow;
use std::sync::Mutex;

use pyo3::prelude::*;
use sim::{Comparison, Detail, Tally};

use crate::convert::{failure, lock};
use crate::ledger::Ledger;
use crate::simulation::{Settings, Task};
use crate::workers::{ChunkParts, from_parts};

#[pyclass(frozen)]
pub(crate) struct Counter(Mutex<sim::Counter>);

/// All that was counted of a point. Python gets it as a dictionary.
#[derive(IntoPyObject)]
struct Outcome {
    shots: u64,
    errors: u64,
    unconverged: u64,
    seconds: f64,
    discards: u64,
    postselected: u64,
    audited: u64,
    missed: Option<u64>,
    errors_by_observable: Option<Vec<u64>>,
    shots_by_observable: u64,
    /// The fields of Python's `Comparison`.
    comparison: Option<(String, u64, u64, u64, f64, bool)>,
    warning: Option<String>,
    /// Its line in a results file.
    row: String,
}

#[pymethods]
impl Counter {
    #[new]
    fn new(tasks: Vec<PyRef<Task>>) -> Self {
        Self(sim::Counter::new(&Vec::from_iter(tasks.iter().map(|task| task.task.clone()))).into())
    }

    /// Counts a point on our own threads. On Ctrl-C the ledger gets what was counted, and then the signal is raised.
    fn run(&self, py: Python, task: &Task, settings: &Settings, ledger: Option<&Ledger>) -> PyResult<()> {
        py.detach(|| {
            let (mut counter, mut signal) = (lock(&self.0), Ok(()));
            let progress = |_: &Tally| {
                signal = Python::attach(|py| py.check_signals());
                if signal.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let outcome = match ledger {
                Some(ledger) => ledger.with(|ledger| {
                    let stream = ledger.adopt_stream(&task.task, settings.0.stream);
                    counter.run(&task.task, &settings.0.with_stream(stream), Some(ledger), progress).map(drop)
                }),
                None => counter.run(&task.task, &settings.0, None, progress).map(drop).map_err(failure),
            };
            signal.and(outcome)
        })
    }

    /// Turns to a point whose chunks Python brings.
    fn begin(&self, py: Python, task: &Task, settings: &Settings) {
        py.detach(|| lock(&self.0).begin(&task.task, settings.0.stream));
    }

    fn resume(&self, py: Python, task: &Task, settings: &Settings, ledger: &Ledger) -> PyResult<()> {
        py.detach(|| {
            let record = ledger.with(|ledger| Ok(ledger.record(&task.task, settings.0.stream)))?;
            lock(&self.0).resume(record);
            Ok(())
        })
    }

    fn absorb(&self, py: Python, chunk: ChunkParts, settings: &Settings) {
        py.detach(|| lock(&self.0).absorb(&from_parts(chunk), &settings.0));
    }

    fn save(&self, py: Python, task: &Task, settings: &Settings, ledger: &Ledger) -> PyResult<()> {
        py.detach(|| {
            let counter = lock(&self.0);
            ledger.with(|ledger| ledger.save_record(&task.task, settings.0.stream, counter.record()))
        })
    }

    fn shots(&self, py: Python) -> u64 {
        self.tally(py).shots
    }

    fn has_reached(&self, py: Python, settings: &Settings) -> bool {
        settings.0.is_reached_by(&self.tally(py))
    }

    /// The time on one core that is likely to be left until a limit is reached.
    fn seconds_left(&self, py: Python, settings: &Settings) -> f64 {
        let (tally, (max_shots, max_errors)) = (self.tally(py), settings.0.limits());
        let growth = (max_shots as f64 / tally.shots.max(1) as f64).min(max_errors as f64 / tally.errors.max(1) as f64);
        tally.seconds * (growth - 1.0)
    }

    fn outcome(&self, py: Python, task: &Task, settings: &Settings) -> Outcome {
        let fields = |both: Comparison| {
            (both.other.clone(), both.shots, both.only_this, both.only_other, both.p_value(), both.is_significant())
        };
        py.detach(|| {
            let counter = lock(&self.0);
            let record = counter.record();
            let Tally { shots, errors, unconverged, seconds, discards, audited, missed, .. } = record.tally;
            Outcome {
                shots,
                errors,
                unconverged,
                seconds,
                discards,
                postselected: record.details.get(Detail::Postselected),
                audited,
                missed: (audited > 0).then_some(missed),
                errors_by_observable: record.errors_by_observable(&task.task),
                shots_by_observable: record.details.get(Detail::ShotsByObservable),
                comparison: counter.comparison().map(fields),
                warning: counter.warning(),
                row: record.to_row(&task.task, settings.0.stream).to_line(),
            }
        })
    }
}

impl Counter {
    fn tally(&self, py: Python) -> Tally {
        py.detach(|| lock(&self.0).record().tally)
    }
}
