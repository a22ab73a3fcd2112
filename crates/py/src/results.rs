//! Results files, their statistics and their charts.

use std::path::PathBuf;

use pyo3::prelude::*;
use sim::{ChartOptions, Extent, Tally, serde_json};

use crate::convert::{failure, spelt};

#[pyfunction]
pub(crate) fn interval(shots: u64, errors: u64) -> (f64, f64) {
    Tally::new(shots, errors).interval()
}

/// `metadata` is JSON. `qubits` is what [`Task::qubits`](crate::simulation::Task) said, for where it gives no k.
#[pyfunction]
pub(crate) fn convert_rate(rate: f64, per: &str, metadata: &str, qubits: Option<f64>) -> PyResult<Option<f64>> {
    let mut extent = Extent::of(&serde_json::from_str(metadata).map_err(failure)?);
    extent.qubits = extent.qubits.or(qubits);
    Ok(extent.convert(rate, per.parse().map_err(failure)?))
}

/// Writes the sum of these files, and returns the warnings.
#[pyfunction]
pub(crate) fn merge(py: Python, paths: Vec<PathBuf>, out: PathBuf) -> PyResult<Vec<String>> {
    py.detach(|| estimate::merge_files(&paths, &out)).map_err(failure)
}

/// Draws these files, and returns the warnings.
#[pyfunction]
pub(crate) fn chart(
    py: Python,
    paths: Vec<PathBuf>,
    out: PathBuf,
    per: &str,
    x: Option<String>,
    title: Option<String>,
) -> PyResult<Vec<String>> {
    let mut options = ChartOptions::default();
    options.per = per.parse().map_err(failure)?;
    options.x = x;
    options.title = title;
    let mut warnings = Vec::new();
    py.detach(|| jobs::draw(&paths, &out, &options, |warning| warnings.push(warning))).map_err(failure)?;
    Ok(spelt(warnings))
}
