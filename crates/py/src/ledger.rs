//! Runs, and the results file that they save to.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::prelude::*;
use sim::Tally;

use crate::convert::{failure, invalid, lock};
use crate::simulation::{Counts, Settings, Task, counts, tally};

/// `None` once closed, which is what releases the file's lock.
#[pyclass(frozen)]
pub(crate) struct Ledger(Mutex<Option<sim::Ledger>>);

impl Ledger {
    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut sim::Ledger) -> Result<T, sim::Error>) -> PyResult<T> {
        work(lock(&self.0).as_mut().ok_or_else(|| invalid("the results file is closed"))?).map_err(failure)
    }
}

#[pymethods]
impl Ledger {
    #[new]
    fn new(path: PathBuf) -> PyResult<Self> {
        Ok(Self(Mutex::new(Some(sim::Ledger::open(&path).map_err(failure)?))))
    }

    fn adopt(&self, py: Python, tasks: Vec<PyRef<Task>>) -> PyResult<Vec<Task>> {
        let (indices, mut tasks): (Vec<_>, Vec<_>) = tasks.iter().map(|task| (task.index, task.task.clone())).unzip();
        py.detach(|| {
            self.with(|ledger| {
                ledger.adopt_all(&mut tasks);
                Ok(())
            })
        })?;
        Ok(tasks.into_iter().zip(indices).map(|(task, index)| Task { task, index }).collect())
    }

    fn warnings(&self, py: Python, tasks: Vec<PyRef<Task>>) -> PyResult<Vec<String>> {
        let tasks: Vec<_> = tasks.iter().map(|task| task.task.clone()).collect();
        py.detach(|| self.with(|ledger| Ok(ledger.warnings(&tasks))))
    }

    fn next_stretch(&self, py: Python, task: &Task, settings: &Settings) -> PyResult<Settings> {
        py.detach(|| self.with(|ledger| ledger.next_stretch(&task.task, &settings.0))).map(Settings)
    }

    fn counts(&self, py: Python, task: &Task, settings: &Settings) -> PyResult<Counts> {
        py.detach(|| self.with(|ledger| Ok(counts(ledger.tally(&task.task, settings.0.stream)))))
    }

    fn save(&self, py: Python, task: &Task, settings: &Settings, total: Counts) -> PyResult<()> {
        py.detach(|| self.with(|ledger| ledger.save(&task.task, settings.0.stream, &tally(total))))
    }

    fn close(&self, py: Python) {
        py.detach(|| *lock(&self.0) = None);
    }
}

/// On Ctrl-C the ledger gets what was counted, and then the signal is raised.
#[pyfunction]
pub(crate) fn run(py: Python, task: &Task, settings: &Settings, ledger: Option<&Ledger>) -> PyResult<Counts> {
    py.detach(|| {
        let mut signal = Ok(());
        let progress = |_: &Tally| {
            signal = Python::attach(|py| py.check_signals());
            if signal.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let total = match ledger {
            Some(ledger) => ledger.with(|ledger| {
                let stream = ledger.adopt_stream(&task.task, settings.0.stream);
                ledger.run(&task.task, &settings.0.with_stream(stream), progress)
            }),
            None => sim::run(&task.task, &settings.0, Tally::default(), progress).map_err(failure),
        };
        signal.and(total).map(counts)
    })
}

/// These points as a results file, for standard output.
#[pyfunction]
pub(crate) fn to_csv(points: Vec<(PyRef<Task>, Counts)>, settings: &Settings) -> String {
    let line =
        |(task, counts): &(PyRef<Task>, Counts)| task.task.row_from(settings.0.stream, 0, &tally(*counts)).to_line();
    format!("{}\n{}", formats::results::HEADER, points.iter().map(line).collect::<String>())
}
