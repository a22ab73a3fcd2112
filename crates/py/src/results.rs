//! Results files, their statistics and their charts.

use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::prelude::*;
use sim::{ChartOptions, Extent, Tally, serde_json};

use crate::convert::{failure, invalid, lock};
use crate::simulation::{Counts, Settings, Task, counts, tally};

#[pyfunction]
pub(crate) fn interval(shots: u64, errors: u64) -> (f64, f64) {
    Tally::new(shots, errors).interval()
}

/// `metadata` is JSON.
#[pyfunction]
pub(crate) fn convert_rate(rate: f64, per: &str, metadata: &str) -> PyResult<Option<f64>> {
    Ok(Extent::of(&serde_json::from_str(metadata).map_err(invalid)?).convert(rate, per.parse().map_err(failure)?))
}

/// Writes the sum of these files, and returns the warnings.
#[pyfunction]
pub(crate) fn merge(py: Python, paths: Vec<PathBuf>, out: PathBuf) -> PyResult<Vec<String>> {
    py.detach(|| sim::merge_files(&paths, &out, estimate::refresh)).map_err(failure)
}

/// The image, and the warnings.
#[pyfunction]
pub(crate) fn chart(
    py: Python,
    paths: Vec<PathBuf>,
    is_png: bool,
    per: &str,
    x: Option<String>,
    title: Option<String>,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let mut options = ChartOptions::default();
    options.per = per.parse().map_err(failure)?;
    options.x = x;
    options.title = title;
    py.detach(|| {
        let mut sum = sim::Sum::of_files(&paths).map_err(failure)?;
        sum.warnings.extend(estimate::refresh_for_chart(&mut sum.rows));
        let chart = sim::chart(&sum.rows, &options).map_err(failure)?;
        let image = if is_png { chart.to_png() } else { chart.to_svg().map(String::into_bytes) };
        Ok((image.map_err(invalid)?, sum.warnings))
    })
}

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

    fn adopt(&self, py: Python, task: &Task) -> PyResult<Task> {
        py.detach(|| self.with(|ledger| Ok(Task { task: ledger.adopt(&task.task), index: task.index })))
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
