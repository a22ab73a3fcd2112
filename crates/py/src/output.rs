//! Python writes its files in the same way as the command line.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::prelude::*;

use crate::convert::{failure, invalid, lock};

#[pyfunction]
pub(crate) fn check_paths(inputs: Vec<PathBuf>, out: PathBuf) -> PyResult<()> {
    sim::check_paths(&inputs, &[out]).map_err(failure)
}

#[pyfunction]
pub(crate) fn is_standard_output(path: PathBuf) -> bool {
    sim::is_standard_output(&path)
}

#[pyfunction]
pub(crate) fn misleading_name(path: PathBuf, format: &str) -> Option<String> {
    jobs::misleading_name(&path, format)
}

/// The files that a code's text names.
#[pyfunction]
pub(crate) fn code_files(text: &str) -> Vec<PathBuf> {
    inputs::NamedCode::files(text).into_iter().map(Into::into).collect()
}

/// `None` once it is saved or closed.
#[pyclass(frozen)]
pub(crate) struct Output(Mutex<Option<sim::Output>>);

#[pymethods]
impl Output {
    #[new]
    fn new(inputs: Vec<PathBuf>, path: PathBuf) -> PyResult<Self> {
        check_paths(inputs, path.clone())?;
        Ok(Self(Mutex::new(Some(sim::Output::create(&path).map_err(failure)?))))
    }

    /// Returns a warning if counts had to be kept from the old file.
    fn save(&self, py: Python, content: &[u8]) -> PyResult<Option<String>> {
        py.detach(|| {
            let mut output = lock(&self.0).take().ok_or_else(|| invalid("the file is closed"))?;
            output.write_all(content)?;
            output.finish_with_warning().map_err(failure)
        })
    }

    fn close(&self, py: Python) {
        py.detach(|| *lock(&self.0) = None);
    }
}
