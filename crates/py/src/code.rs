use circuits::Schedule;
use codes::{Bicycle, CssCode};
use pyo3::prelude::*;

use crate::convert::{Csr, from_csr, interruptible, invalid, seconds, to_csr};

#[pyclass(frozen)]
pub(crate) struct Code {
    pub(crate) css: CssCode,
    bicycle: Option<Bicycle>,
}

#[pymethods]
impl Code {
    #[new]
    fn new(hx: Csr, hz: Csr) -> PyResult<Self> {
        Ok(Self { css: CssCode::new(from_csr(&hx)?, from_csr(&hz)?).map_err(invalid)?, bicycle: None })
    }

    #[staticmethod]
    fn from_formula(text: &str) -> PyResult<Self> {
        let bicycle: Bicycle = text.parse().map_err(invalid)?;
        Ok(Self { css: bicycle.code(), bicycle: Some(bicycle) })
    }

    /// The code, and the k that the file states.
    #[staticmethod]
    fn from_json(text: &[u8]) -> PyResult<(Self, Option<u64>)> {
        let file = formats::code::read(text).map_err(invalid)?;
        let (k, (hx, hz)) = (file.k(), file.into_checks());
        Ok((Self { css: CssCode::new(hx, hz).map_err(invalid)?, bicycle: None }, k))
    }

    fn formula(&self) -> Option<String> {
        self.bicycle.as_ref().map(Bicycle::to_string)
    }

    fn n(&self) -> usize {
        self.css.n()
    }

    fn k(&self, py: Python) -> usize {
        py.detach(|| self.css.k())
    }

    fn weight(&self) -> usize {
        self.css.weight()
    }

    fn checks(&self, pauli: &str) -> PyResult<Csr> {
        Ok(to_csr(self.css.checks(pauli.parse().map_err(invalid)?)))
    }

    fn logicals(&self, py: Python, pauli: &str) -> PyResult<Csr> {
        let pauli = pauli.parse().map_err(invalid)?;
        Ok(py.detach(|| to_csr(&self.css.logicals(pauli).to_sparse())))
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
        let found = interruptible(py, threads, &settings.interrupt, || distance::exact(&self.css, &settings))?
            .map_err(invalid)?;
        Ok((found.lower(), found.upper(), found.witness().to_vec(), found.pauli().to_string()))
    }

    fn circuit(&self, rounds: u32, p: f64, basis: &str) -> PyResult<String> {
        let schedule = self.bicycle.as_ref().map_or_else(|| Schedule::for_code(&self.css), Schedule::for_bicycle);
        circuits::memory(&schedule, basis.parse().map_err(invalid)?, rounds, p).map_err(invalid)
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
    let mut settings = search::Settings::new(qubits.0..=qubits.1, weight);
    (settings.max_power, settings.timeout) = (max_power.unwrap_or(settings.max_power), seconds(timeout)?);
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
