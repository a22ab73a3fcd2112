use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::convert::{Csr, failure, from_csr, to_csr};

#[pyclass(frozen)]
pub(crate) struct Problem(pub(crate) bp::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn new(checks: Csr, priors: PyReadonlyArray1<f64>, observables: Option<Csr>) -> PyResult<Self> {
        let problem = bp::Problem::new(from_csr(&checks)?, priors.as_array().to_vec()).map_err(failure)?;
        match observables {
            Some(rows) => problem.with_observables(from_csr(&rows)?).map(Self).map_err(failure),
            None => Ok(Self(problem)),
        }
    }

    /// The numbers of checks, variables and observables.
    fn shape(&self) -> (usize, usize, usize) {
        (self.0.check_count(), self.0.variable_count(), self.0.observables().row_count())
    }

    fn coordinates(&self) -> Vec<Vec<f64>> {
        (0..self.0.check_count()).map(|check| self.0.structure().annotations().coordinates(check).to_vec()).collect()
    }

    fn to_dem<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut text = Vec::new();
        py.detach(|| formats::model::write(&mut text, &self.0)).map_err(failure)?;
        Ok(PyBytes::new(py, &text))
    }

    fn parts(&self) -> (Csr, Vec<f64>, Csr) {
        (to_csr(self.0.graph().checks()), self.0.priors().to_vec(), to_csr(self.0.observables()))
    }
}
