//! The results file that runs save to.

use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::prelude::*;

use crate::convert::{failure, invalid, lock};
use crate::simulation::{Settings, Task};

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

    fn close(&self, py: Python) {
        py.detach(|| *lock(&self.0) = None);
    }
}
