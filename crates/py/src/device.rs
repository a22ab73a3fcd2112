use std::path::PathBuf;

use device::files::{BitFile, Content, Files};
use gf2::BitMatrix;
use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::bits::{from_rows, to_rows};
use crate::convert::{abandonable, failure};
use crate::model::Model;
use crate::problem::Problem;

#[pyclass(frozen)]
pub(crate) struct Device(pub(crate) device::Device);

/// Detection events, with the observable flips if they are known.
#[pyclass(frozen)]
pub(crate) struct Events {
    pub(crate) events: BitMatrix,
    flips: Option<BitMatrix>,
}

#[pymethods]
impl Device {
    #[new]
    fn new(py: Python, circuit: &Model) -> PyResult<Self> {
        let circuit = circuit.0.clone();
        abandonable(py, move || device::Device::new(&circuit))?.map(Self).map_err(failure)
    }

    fn with_problem(&self, py: Python, problem: &Problem) -> PyResult<Self> {
        py.detach(|| self.0.with_problem(problem.0.clone())).map(Self).map_err(failure)
    }

    fn problem(&self) -> Problem {
        Problem(self.0.problem().clone())
    }

    fn measurement_count(&self, py: Python) -> PyResult<usize> {
        py.detach(|| self.0.measurement_count()).map_err(failure)
    }

    fn convert(
        &self,
        py: Python,
        measurements: PyReadonlyArray2<u8>,
        sweep: Option<PyReadonlyArray2<u8>>,
        are_packed: bool,
    ) -> PyResult<Events> {
        let (device, has_sweep) = (self.0.clone(), sweep.as_ref().is_some_and(|sweep| sweep.as_array().ncols() > 0));
        let widths = move || Ok::<_, device::Error>((device.measurement_count()?, device.sweep_bit_count(has_sweep)?));
        let (measurement_count, sweep_bit_count) = abandonable(py, widths)?.map_err(failure)?;
        let measurements = from_rows(&measurements, measurement_count, are_packed, "measurements")?;
        let sweep = sweep.map(|sweep| from_rows(&sweep, sweep_bit_count, are_packed, "sweep bits")).transpose()?;
        let shots = py.detach(|| self.0.convert(&measurements, sweep.as_ref())).map_err(failure)?;
        Ok(Events { events: shots.events, flips: shots.flips })
    }

    /// The fields of each.
    fn locations<'py>(&self, py: Python<'py>, variable: usize) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let fields = |location: &device::Location| {
            let fields = PyDict::new(py);
            fields.set_item("gate", &*location.gate)?;
            fields.set_item("gate_qubits", pyo3::types::PyTuple::new(py, location.gate_qubits.iter())?)?;
            fields.set_item("channel", &*location.channel)?;
            fields.set_item("qubits", pyo3::types::PyTuple::new(py, location.qubits.iter())?)?;
            fields.set_item("lone_qubit", location.lone_qubit)?;
            fields.set_item("measurement", location.measurement)?;
            fields.set_item("tag", &*location.tag)?;
            fields.set_item("line", location.line)?;
            fields.set_item("tick", location.tick)?;
            fields.set_item("round", location.round)?;
            fields.set_item("probability", location.probability)?;
            Ok(fields)
        };
        py.detach(|| self.0.locations(variable)).map_err(failure)?.iter().map(fields).collect()
    }
}

#[pymethods]
impl Events {
    #[new]
    fn new(problem: &Problem, rows: PyReadonlyArray2<u8>, are_packed: bool) -> PyResult<Self> {
        Ok(Self { events: from_rows(&rows, problem.0.check_count(), are_packed, "detection events")?, flips: None })
    }

    /// With a device, the file holds its measurements.
    #[staticmethod]
    fn read(
        py: Python,
        problem: &Problem,
        device: Option<&Device>,
        path: PathBuf,
        sweep: Option<PathBuf>,
        format: &str,
        has_observables: bool,
    ) -> PyResult<Self> {
        let format = format.parse().map_err(failure)?;
        let content = match device {
            Some(device) => Content::Measurements(device.0.clone(), sweep.map(|path| BitFile::new(path, format))),
            None if has_observables => Content::EventsAndObservables,
            None => Content::Events,
        };
        let (files, problem) = (Files::new(BitFile::new(path, format), content), problem.0.clone());
        Ok(Self { events: abandonable(py, move || files.all_events(&problem))?.map_err(failure)?, flips: None })
    }

    /// The events, and then the flips if they are known.
    fn arrays<'py>(&self, py: Python<'py>, are_packed: bool) -> PyResult<Vec<Bound<'py, PyArray2<u8>>>> {
        [&self.events].into_iter().chain(&self.flips).map(|matrix| to_rows(py, matrix, are_packed)).collect()
    }
}
