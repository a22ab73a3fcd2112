use std::path::PathBuf;

use inputs::NamedModel;
use pyo3::prelude::*;

use crate::convert::{abandonable, failure, interruptible, seconds};
use crate::problem::Problem;

#[pyclass(frozen)]
pub(crate) struct Model(pub(crate) NamedModel);

/// The bounds, the witness with the effect of each of its faults, and the count.
type Distance = (usize, usize, Vec<usize>, Vec<String>, Option<u128>);

#[pymethods]
impl Model {
    #[new]
    fn new(name: Option<String>, problem: &Problem) -> Self {
        Self(NamedModel::new(name.unwrap_or(inputs::UNNAMED_CHECKS.into()), problem.0.clone()))
    }

    /// Without a file of priors, they are all 0.
    #[staticmethod]
    fn from_matrix_files(
        py: Python,
        checks: PathBuf,
        observables: PathBuf,
        priors: Option<PathBuf>,
        transpose: bool,
    ) -> PyResult<Self> {
        let read = move || {
            let model = NamedModel::from_matrix_files(&checks, Some(&observables), transpose, 0.0)?;
            match priors {
                Some(path) => model.with_priors_from(&path),
                None => Ok(model),
            }
        };
        abandonable(py, read)?.map(Self).map_err(failure)
    }

    fn name(&self) -> &str {
        &self.0.name
    }

    /// `content` is that of a file.
    #[staticmethod]
    fn read(py: Python, name: String, content: &[u8], is_circuit: bool) -> PyResult<Self> {
        let (read, content) =
            (if is_circuit { NamedModel::from_circuit } else { NamedModel::from_dem }, content.to_vec());
        abandonable(py, move || read(name, std::io::Cursor::new(content)))?.map(Self).map_err(failure)
    }

    fn warning(&self) -> Option<&str> {
        self.0.warning.as_deref()
    }

    fn distance_warning(&self) -> Option<String> {
        self.0.distance_warning()
    }

    fn problem(&self) -> Problem {
        Problem(self.0.problem.clone())
    }

    fn distance(&self, py: Python, timeout: Option<f64>, count: bool, threads: u16) -> PyResult<Distance> {
        let mut settings = distance::Settings::default().with_count(count);
        settings.timeout = timeout.map(seconds).transpose()?;
        let found = interruptible(py, threads, &settings.interrupt, || self.0.distance(&settings))?.map_err(failure)?;
        let effects = found.witness().iter().map(|&place| self.0.effect(place)).collect();
        Ok((found.lower(), found.upper(), found.witness().to_vec(), effects, found.count()))
    }
}

#[pyfunction]
pub(crate) fn labels(paths: Vec<PathBuf>) -> Vec<String> {
    inputs::files::labels(&paths)
}
