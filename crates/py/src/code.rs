use std::path::PathBuf;
use std::sync::Arc;

use inputs::NamedCode;
use pyo3::prelude::*;
use schedules::Assessed;

use crate::convert::{Csr, abandonable, failure, from_csr, interruptible, seconds, spelt, to_csr};
use crate::model::Model;
use crate::setup::Setup;

#[pyclass(frozen)]
pub(crate) struct Code(pub(crate) Arc<NamedCode>);

/// A schedule's text, its depth, the bounds on its distance, its lightest logicals, and its shots and failures.
type Schedule = (String, usize, usize, usize, Option<u128>, u64, u64);

impl Code {
    fn made(py: Python, make: impl FnOnce() -> Result<NamedCode, inputs::Error> + Send + 'static) -> PyResult<Self> {
        Ok(Self(abandonable(py, make)?.map_err(failure)?.into()))
    }

    fn with<T: Send + 'static>(&self, py: Python, work: impl FnOnce(&NamedCode) -> T + Send + 'static) -> PyResult<T> {
        let code = self.0.clone();
        abandonable(py, move || work(&code))
    }
}

#[pymethods]
impl Code {
    #[new]
    fn new(py: Python, hx: Csr, hz: Csr, name: String) -> PyResult<Self> {
        let (hx, hz) = (from_csr(&hx)?, from_csr(&hz)?);
        Self::made(py, || NamedCode::from_matrices(name, hx, hz))
    }

    #[staticmethod]
    fn load(py: Python, text: String, transpose: bool) -> PyResult<Self> {
        Self::made(py, move || NamedCode::load(&text, transpose))
    }

    #[staticmethod]
    fn from_file(py: Python, path: PathBuf, transpose: bool) -> PyResult<Self> {
        Self::made(py, move || NamedCode::from_file(&path, transpose))
    }

    fn renamed(&self, name: String) -> Self {
        let mut code = NamedCode::clone(&self.0);
        code.name = name;
        Self(code.into())
    }

    fn name(&self) -> &str {
        &self.0.name
    }

    fn warning(&self) -> Option<String> {
        self.0.warning.as_deref().map(jobs::with_keywords)
    }

    fn formula(&self) -> Option<String> {
        self.0.formula.clone()
    }

    fn n(&self) -> usize {
        self.0.css.n()
    }

    fn k(&self, py: Python) -> PyResult<usize> {
        self.with(py, |code| code.css.k())
    }

    fn weight(&self) -> usize {
        self.0.css.weight()
    }

    fn checks(&self, pauli: &str) -> PyResult<Csr> {
        Ok(to_csr(self.0.css.checks(pauli.parse().map_err(failure)?)))
    }

    fn logicals(&self, py: Python, pauli: &str) -> PyResult<Csr> {
        let pauli = pauli.parse().map_err(failure)?;
        resources::memory::require(self.k(py)? * self.n() / 4, "the logical operators").map_err(failure)?;
        self.with(py, move |code| to_csr(&code.css.logicals(pauli).to_sparse()))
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
        settings.pauli = pauli.map(str::parse).transpose().map_err(failure)?;
        self.k(py)?;
        let found = interruptible(py, threads, &settings.interrupt, || distance::exact(&self.0.css, &settings))?
            .map_err(failure)?;
        Ok((found.lower(), found.upper(), found.witness().to_vec(), found.pauli().to_string()))
    }

    /// With any warning.
    fn circuit(&self, py: Python, setup: &Setup, p: f64) -> PyResult<(String, Option<String>)> {
        let setup = setup.0.clone();
        self.with(py, move |code| setup.circuit_with_warning(code, p))?.map_err(failure)
    }

    /// With any warning.
    fn model(&self, py: Python, setup: &Setup, p: f64) -> PyResult<(Model, Option<String>)> {
        let setup = setup.0.clone();
        let (model, warning) = self.with(py, move |code| setup.model_with_warning(code, p))?.map_err(failure)?;
        Ok((Model(model), warning))
    }

    /// `paths` are for the whole code, its four matrices and the Challenge's entry. Returns the warnings.
    fn export(
        &self,
        py: Python,
        inputs: Vec<PathBuf>,
        paths: [Option<PathBuf>; 6],
        with_logicals: bool,
        authors: Vec<String>,
        timeout: f64,
    ) -> PyResult<Vec<String>> {
        let [whole, matrices @ .., challenge] = paths;
        let proof = distance::Settings::default().with_timeout(seconds(timeout)?);
        let export = jobs::Export { whole, with_logicals, matrices, challenge, authors, proof };
        export.check().map_err(failure)?;
        sim::check_paths(&inputs, &export.paths()).map_err(failure)?;
        let mut warnings = Vec::new();
        let save = || export.save(&self.0, |warning| warnings.push(warning));
        interruptible(py, 0, &export.proof.interrupt, save)?.map_err(failure)?;
        Ok(spelt(warnings))
    }

    /// The best schedule and the default, the number tried, the rounds and p.
    fn schedule(
        &self,
        py: Python,
        setup: &Setup,
        timeout: f64,
        p: Option<f64>,
        seed: u64,
        threads: u16,
    ) -> PyResult<([Schedule; 2], usize, u32, f64)> {
        let mut settings = schedules::Settings::default().with_timeout(seconds(timeout)?);
        settings.noise = setup.0.noise.unwrap_or(settings.noise);
        settings.rounds = setup.0.rounds;
        settings.p = p;
        settings.seed = seed;
        let search = || schedules::search(&self.0, &settings, |_| {});
        let outcome = interruptible(py, threads, &settings.interrupt, search)?.map_err(failure)?;
        let describe = |Assessed { schedule, lower, upper, count, tally, .. }| {
            (
                schedule.to_text(self.0.two_block.as_ref()),
                schedule.depth(),
                lower,
                upper,
                count,
                tally.shots,
                tally.errors,
            )
        };
        Ok(([outcome.best, outcome.default].map(describe), outcome.tried, outcome.rounds, outcome.p))
    }
}

#[pyfunction]
pub(crate) fn catalogue() -> Vec<(&'static str, &'static str)> {
    codes::catalogue::all().map(|entry| (entry.name(), entry.formula())).collect()
}

/// The name of each code in a sweep, given what each was loaded from.
#[pyfunction]
pub(crate) fn code_names(codes: Vec<PyRef<Code>>, texts: Vec<PathBuf>) -> Vec<String> {
    let mut codes: Vec<_> = codes.iter().map(|code| NamedCode::clone(&code.0)).collect();
    NamedCode::tell_apart(&mut codes, &texts);
    codes.into_iter().map(|code| code.name).collect()
}
