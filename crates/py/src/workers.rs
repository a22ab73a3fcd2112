//! Ranges of shots that Python hands out: to a cluster, or to another library's decoder.

use std::sync::Mutex;

use gf2::BitMatrix;
use numpy::{PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;
use sim::{Chunk, Predictions};

use crate::bits::{from_rows, unpack, zeros};
use crate::convert::{Failure, failure, lock};
use crate::simulation::{Settings, Task};

/// A chunk in a form that pickles: its shots, places and seconds.
pub(crate) type ChunkParts = (u64, Places, f64);
/// Those of the failures, each with whether it is unconverged; of the discards; under an audit of the misses; and the details.
type Places = (Vec<(u64, bool)>, Vec<u64>, Option<Vec<u64>>, (Vec<u8>, Option<Vec<(u64, usize)>>));

fn to_parts(chunk: Chunk) -> ChunkParts {
    let (discards, misses, details) = (chunk.discards().to_vec(), chunk.misses().map(<[_]>::to_vec), chunk.details());
    let (shots, failures, seconds) = chunk.into_parts();
    (shots, (failures, discards, misses, details), seconds)
}

pub(crate) fn from_parts((shots, (failures, discards, misses, details), seconds): ChunkParts) -> Chunk {
    let chunk = Chunk::from_parts(shots, failures, seconds).with_discards(discards).with_details(details);
    misses.into_iter().fold(chunk, Chunk::with_misses)
}

/// The size of the ranges.
#[pyclass]
pub(crate) struct Pace(sim::Pace);

#[pymethods]
impl Pace {
    #[new]
    fn new(is_remote: bool) -> Self {
        Self(if is_remote { sim::Pace::remote() } else { sim::Pace::local() })
    }

    fn shots(&self) -> u64 {
        self.0.shots()
    }

    fn record(&mut self, shots: u64, seconds: f64) {
        self.0.record(shots, seconds);
    }
}

#[pyclass(frozen)]
pub(crate) struct Worker(Mutex<sim::Worker>);

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python, task: &Task) -> PyResult<Self> {
        Ok(Self(Mutex::new(py.detach(|| sim::Worker::new(&task.task)).map_err(failure)?)))
    }

    fn run(&self, py: Python, settings: &Settings, first: u64, end: u64) -> PyResult<ChunkParts> {
        py.detach(|| lock(&self.0).run(settings.0.stream, first..end)).map(to_parts).map_err(failure)
    }
}

#[pyclass(frozen)]
pub(crate) struct ForeignWorker {
    worker: Mutex<sim::ForeignWorker>,
    observable_count: usize,
    /// From packed syndromes to the packed flips, and a list of whether each shot is discarded that may be empty.
    predict: Py<PyAny>,
}

impl ForeignWorker {
    fn predictions(&self, py: Python, syndromes: &BitMatrix) -> PyResult<Predictions> {
        let bytes = syndromes.column_count().div_ceil(8);
        let packed = zeros(py, syndromes.row_count(), bytes)?;
        for (shot, row) in packed.readwrite().as_slice_mut()?.chunks_mut(bytes.max(1)).enumerate() {
            unpack(syndromes.row_words(shot), true, row);
        }
        let (flips, discards): (PyReadonlyArray2<u8>, _) = self.predict.bind(py).call1((packed,))?.extract()?;
        Ok(Predictions { flips: from_rows(&flips, self.observable_count, true, "predictions")?, discards })
    }
}

#[pymethods]
impl ForeignWorker {
    #[new]
    fn new(task: &Task, predict: Py<PyAny>) -> Self {
        let observable_count = task.task.experiment().problem().observables().row_count();
        Self { worker: sim::ForeignWorker::new(&task.task).into(), observable_count, predict }
    }

    fn run(&self, py: Python, settings: &Settings, first: u64, end: u64) -> PyResult<ChunkParts> {
        let predict =
            |syndromes: &BitMatrix| Python::attach(|py| self.predictions(py, syndromes)).map_err(Failure::from);
        Ok(to_parts(py.detach(|| lock(&self.worker).run(settings.0.stream, first..end, predict))?))
    }
}
