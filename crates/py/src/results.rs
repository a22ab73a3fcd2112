//! Results files, their statistics, their charts and their fits.

use std::path::PathBuf;

use formats::results::Row;
use pyo3::prelude::*;
use sim::{ChartOptions, Extent, Filter, FitOptions, Tally, serde_json};

use crate::convert::{abandonable, failure, spelt};
use crate::setup::parsed;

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

/// What a chart and a fit both take. Python passes it as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Selection {
    paths: Vec<PathBuf>,
    filters: Vec<String>,
    group: Vec<String>,
    x: Option<String>,
    per: Option<String>,
}

impl Selection {
    fn filters(&self) -> PyResult<Vec<Filter>> {
        self.filters.iter().map(|text| text.parse().map_err(failure)).collect()
    }
}

/// Draws some files, and returns the warnings.
#[pyfunction]
pub(crate) fn chart(
    py: Python,
    selection: Selection,
    out: PathBuf,
    title: Option<String>,
    fit: bool,
) -> PyResult<Vec<String>> {
    let mut options = ChartOptions::default();
    options.filters = selection.filters()?;
    options.group = selection.group;
    options.x = selection.x;
    options.per = parsed(selection.per)?.unwrap_or_default();
    options.title = title;
    options.fit = fit;
    let mut warnings = Vec::new();
    py.detach(|| jobs::draw(&selection.paths, &out, &options, |warning| warnings.push(warning))).map_err(failure)?;
    Ok(spelt(warnings))
}

/// A decoder, a strong id, the metadata as JSON, and the shots, the errors and the discards.
type Point = (String, String, String, [u64; 3]);
/// Each fit as JSON and in words, and the warnings.
type Fits = (Vec<(String, String)>, Vec<String>);

/// Fits some files, and some further points.
#[pyfunction]
pub(crate) fn fit(
    py: Python,
    selection: Selection,
    points: Vec<Point>,
    quantity: &str,
    size: Option<String>,
    target: Option<f64>,
) -> PyResult<Fits> {
    let quantity = quantity.parse().map_err(failure)?;
    let mut options = FitOptions::default();
    options.filters = selection.filters()?;
    options.group = selection.group;
    options.x = selection.x;
    options.per = parsed(selection.per)?;
    options.size = size;
    options.target = target;
    let further = points.into_iter().map(to_row).collect::<PyResult<Vec<_>>>()?;
    let work = move || {
        let sum = estimate::sum_of_files(&selection.paths)?;
        let found = sim::fits(&sim::merge(&[sum.rows, further])?, quantity, &options)?;
        let fits = found.fits.iter().map(|fit| (fit.to_json().to_string(), fit.to_string())).collect();
        Ok::<_, sim::Error>((fits, spelt([sum.warnings, found.warnings].concat())))
    };
    abandonable(py, work)?.map_err(failure)
}

fn to_row((decoder, strong_id, metadata, counts): Point) -> PyResult<Row> {
    let mut row = Row::default();
    row.decoder = decoder;
    row.strong_id = strong_id;
    row.json_metadata = serde_json::from_str(&metadata).map_err(failure)?;
    [row.shots, row.errors, row.discards] = counts;
    Ok(row)
}
