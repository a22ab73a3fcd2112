use std::path::PathBuf;

use codes::{Bicycle, CssCode};
use inputs::NamedCode;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::convert::{Csr, from_csr, interruptible, invalid, seconds, to_csr};

#[pyclass(frozen)]
pub(crate) struct Code(pub(crate) NamedCode);

fn unreadable(error: inputs::Error) -> PyErr {
    match error {
        // With its number, Python makes it a `FileNotFoundError` or the like.
        inputs::Error::Open { path, cause } => PyOSError::new_err((cause.raw_os_error(), cause.to_string(), path)),
        _ => invalid(error),
    }
}

#[pymethods]
impl Code {
    #[new]
    fn new(hx: Csr, hz: Csr, name: String) -> PyResult<Self> {
        Ok(Self(NamedCode::new(name, CssCode::new(from_csr(&hx)?, from_csr(&hz)?).map_err(invalid)?)))
    }

    #[staticmethod]
    fn load(py: Python, text: &str) -> PyResult<Self> {
        py.detach(|| NamedCode::load(text, false)).map(Self).map_err(unreadable)
    }

    #[staticmethod]
    fn from_file(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| NamedCode::from_file(&path, false)).map(Self).map_err(unreadable)
    }

    fn name(&self) -> &str {
        &self.0.name
    }

    fn warning(&self) -> Option<&str> {
        self.0.warning.as_deref()
    }

    fn formula(&self) -> Option<String> {
        self.0.bicycle.as_ref().map(Bicycle::to_string)
    }

    fn n(&self) -> usize {
        self.0.css.n()
    }

    fn k(&self, py: Python) -> usize {
        py.detach(|| self.0.css.k())
    }

    fn weight(&self) -> usize {
        self.0.css.weight()
    }

    fn checks(&self, pauli: &str) -> PyResult<Csr> {
        Ok(to_csr(self.0.css.checks(pauli.parse().map_err(invalid)?)))
    }

    fn logicals(&self, py: Python, pauli: &str) -> PyResult<Csr> {
        let pauli = pauli.parse().map_err(invalid)?;
        Ok(py.detach(|| to_csr(&self.0.css.logicals(pauli).to_sparse())))
    }

    fn distance(
        &self,
        py: Python,
        timeout: Option<f64>,
        pauli: Option<&str>,
        threads: u16,
    ) -> PyResult<(usize, usize, Vec<usize>, String)> {
        let mut settings = distance::Settings::default();
        settings.timeout = timeout.map(seconds).transpose()?;
        settings.pauli = pauli.map(str::parse).transpose().map_err(invalid)?;
        let found = interruptible(py, threads, &settings.interrupt, || distance::exact(&self.0.css, &settings))?
            .map_err(invalid)?;
        Ok((found.lower(), found.upper(), found.witness().to_vec(), found.pauli().to_string()))
    }

    fn circuit(&self, rounds: u32, p: f64, basis: &str) -> PyResult<String> {
        circuits::memory(&self.0.schedule(), basis.parse().map_err(invalid)?, rounds, p).map_err(invalid)
    }
}

#[pyfunction]
pub(crate) fn catalogue() -> Vec<(&'static str, &'static str)> {
    codes::catalogue::entries().iter().map(|entry| (entry.name(), entry.formula())).collect()
}

/// The formula, n, k, the two bounds and the copies.
type Found = (String, usize, usize, usize, usize, usize);

#[pyfunction]
pub(crate) fn search_ub(
    py: Python,
    qubits: (usize, usize),
    weight: usize,
    max_power: Option<u32>,
    timeout: f64,
    threads: u16,
) -> PyResult<Vec<Found>> {
    let mut settings = search::Settings::new(qubits.0..=qubits.1, weight).with_timeout(seconds(timeout)?);
    settings.max_power = max_power.unwrap_or(settings.max_power);
    let found = interruptible(py, threads, &settings.interrupt, || search::best_codes(&settings, |_, _| {}))?
        .map_err(invalid)?;
    let describe = |code: &search::Found| {
        (
            code.bicycle().to_string(),
            code.n(),
            code.k(),
            code.distance().lower(),
            code.distance().upper(),
            code.copies(),
        )
    };
    Ok(found.iter().map(describe).collect())
}
