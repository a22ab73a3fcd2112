use std::sync::Mutex;

use bp::decoding::BatchLimit;
use gf2::words;
use numpy::{PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use sim::{Chunk, DecoderSpec, Source, Stream, Tally};

use crate::code::Code;
use crate::convert::{abandonable, failure, lock, seconds};
use crate::model::Model;
use crate::setup::Setup;
use crate::streams::StreamModel;

/// Shots, errors, unconverged shots, seconds, discards, audited shots and missed failures.
pub(crate) type Counts = (u64, u64, u64, f64, u64, u64, u64);
/// Shots, places and seconds.
type ChunkParts = (u64, Places, f64);
/// Those of the failures, each with whether it is unconverged; of the discards; and under an audit of the misses.
type Places = (Vec<(u64, bool)>, Vec<u64>, Option<Vec<u64>>);

pub(crate) fn counts(tally: Tally) -> Counts {
    (tally.shots, tally.errors, tally.unconverged, tally.seconds, tally.discards, tally.audited, tally.missed)
}

pub(crate) fn tally((shots, errors, unconverged, seconds, discards, audited, missed): Counts) -> Tally {
    let mut tally = Tally::new(shots, errors);
    tally.unconverged = unconverged;
    tally.seconds = seconds;
    tally.discards = discards;
    tally.audited = audited;
    tally.missed = missed;
    tally
}

fn to_parts(chunk: Chunk) -> ChunkParts {
    let (discards, misses) = (chunk.discards().to_vec(), chunk.misses().map(<[_]>::to_vec));
    let (shots, failures, seconds) = chunk.into_parts();
    (shots, (failures, discards, misses), seconds)
}

fn from_parts((shots, (failures, discards, misses), seconds): ChunkParts) -> Chunk {
    let chunk = Chunk::from_parts(shots, failures, seconds).with_discards(discards);
    match misses {
        Some(misses) => chunk.with_misses(misses),
        None => chunk,
    }
}

#[pyclass(frozen)]
pub(crate) struct Settings(pub(crate) sim::Settings);

#[pymethods]
impl Settings {
    #[new]
    fn new(max_shots: Option<u64>, max_errors: Option<u64>, seed: u64, shard: &str, threads: usize) -> PyResult<Self> {
        let stream = Stream::new(seed).with_job(shard).map_err(failure)?;
        let mut settings = sim::Settings::default().with_stream(stream).with_threads(threads);
        settings.max_shots = max_shots;
        settings.max_errors = max_errors;
        Ok(Self(settings))
    }

    fn max_shots(&self) -> u64 {
        self.0.limits().0
    }

    fn is_reached_by(&self, so_far: Counts) -> bool {
        self.0.is_reached_by(&tally(so_far))
    }

    fn absorb(&self, so_far: Counts, chunk: ChunkParts) -> Counts {
        let mut total = tally(so_far);
        total.absorb(&from_parts(chunk), &self.0);
        counts(total)
    }
}

/// The size of the chunks that go to a cluster.
#[pyclass]
pub(crate) struct Pace(sim::Pace);

#[pymethods]
impl Pace {
    #[new]
    fn new() -> Self {
        Self(sim::Pace::remote())
    }

    fn shots(&self) -> u64 {
        self.0.shots()
    }

    fn record(&mut self, shots: u64, seconds: f64) {
        self.0.record(shots, seconds);
    }
}

#[pyclass(frozen)]
pub(crate) struct Sweep(sim::Sweep);

/// A code, or a model with whether the error rates apply to it.
#[derive(FromPyObject)]
pub(crate) enum Given<'py> {
    Code(PyRef<'py, Code>),
    Model(PyRef<'py, Model>, bool),
    Stream(PyRef<'py, StreamModel>),
}

impl Given<'_> {
    fn source(&self) -> Source {
        match self {
            Self::Code(code) => Source::Code(Box::new(code.0.as_ref().clone())),
            Self::Stream(model) => Source::Stream(model.0.clone()),
            Self::Model(model, true) => Source::Checks(model.0.clone()),
            Self::Model(model, false) => Source::Model(model.0.clone()),
        }
    }
}

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        py: Python,
        sources: Vec<Given>,
        setup: &Setup,
        rates: Vec<f64>,
        decoders: Vec<String>,
        time: Option<f64>,
    ) -> PyResult<Self> {
        let time = time.map(seconds).transpose()?;
        let decoders = decoders.iter().map(|text| text.parse()).collect::<Result<_, _>>().map_err(failure)?;
        let (sources, setup): (Vec<_>, _) = (sources.iter().map(Given::source).collect(), setup.0.clone());
        abandonable(py, move || sim::Sweep::within(time, &sources, &setup, &rates, decoders))?
            .map(Self)
            .map_err(failure)
    }

    /// For shots that are only sampled, and so need not be able to fail.
    #[staticmethod]
    fn unchecked_tasks(py: Python, source: Given, setup: &Setup, rates: Vec<f64>) -> PyResult<Vec<Task>> {
        let (source, setup) = (source.source(), setup.0.clone());
        let experiments = abandonable(py, move || source.experiments(&setup, &rates))?.map_err(failure)?;
        let tasks = experiments.into_iter().map(|experiment| sim::Task::new(experiment, DecoderSpec::default()));
        Ok(tasks.enumerate().map(|(index, task)| Task { task, index }).collect())
    }

    fn check(&self, py: Python) -> PyResult<()> {
        let sweep = self.0.clone();
        abandonable(py, move || sweep.check())?.map_err(failure)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn tasks(&self) -> Vec<Task> {
        self.0.distinct_tasks().into_iter().map(|(index, task)| Task { task, index }).collect()
    }
}

#[pyclass(frozen)]
pub(crate) struct Task {
    pub(crate) task: sim::Task,
    /// Its place in its sweep.
    #[pyo3(get)]
    pub(crate) index: usize,
}

#[pymethods]
impl Task {
    /// The decoder's name, the strong id and the metadata as JSON.
    fn identity(&self) -> (String, String, String) {
        (self.task.decoder_name(), self.task.strong_id(), self.task.experiment().metadata().to_string())
    }

    /// The logical qubits that its rates are counted against.
    fn qubits(&self) -> Option<f64> {
        self.task.experiment().extent().qubits
    }

    fn explanation(&self, py: Python) -> PyResult<String> {
        let task = self.task.clone();
        abandonable(py, move || task.explanation())?.map_err(failure)
    }

    /// The syndromes, the observable flips and the erasures of the first shots. Without erasure, those have no columns.
    fn sample<'py>(&self, py: Python<'py>, settings: &Settings) -> PyResult<Vec<Bound<'py, PyArray2<u8>>>> {
        let (experiment, count) = (self.task.experiment(), settings.max_shots());
        let problem = experiment.problem();
        let mut shots = sim::Shots::default();
        experiment.sample(settings.0.stream, 0..0, &mut shots);
        let erasable = shots.erasures.as_ref().map_or(0, |erasures| erasures.column_count());
        let widths = [problem.check_count(), problem.observables().row_count(), erasable];
        // Unlike the bindings' constructors, numpy's own raises when memory runs out.
        let zeros = |width| Ok(py.import("numpy")?.call_method1("zeros", ((count, width), "uint8"))?.cast_into()?);
        let arrays = widths.into_iter().map(zeros).collect::<PyResult<Vec<Bound<PyArray2<u8>>>>>()?;

        let step = BatchLimit::SAMPLED.shots_of(problem);
        for first in (0..count).step_by(step) {
            py.check_signals()?;
            py.detach(|| experiment.sample(settings.0.stream, first..count.min(first + step as u64), &mut shots));
            let flips = shots.flips(problem).map_err(failure)?;
            for (array, bits) in arrays.iter().zip([&shots.syndromes, &flips].into_iter().chain(&shots.erasures)) {
                let mut writable = array.readwrite();
                let rows = writable.as_slice_mut()?.chunks_mut(bits.column_count().max(1)).skip(first as usize);
                for (row, shot) in rows.zip(0..bits.row_count()) {
                    words::support(bits.row_words(shot)).for_each(|column| row[column] = 1);
                }
            }
        }
        Ok(arrays)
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
