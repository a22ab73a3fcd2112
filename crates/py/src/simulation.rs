use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;

use numpy::PyArray1;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use sim::{Chunk, DecoderSpec, Stream, Tally};

use crate::code::Code;
use crate::convert::{invalid, lock};
use crate::problem::Problem;

/// Shots, errors, unconverged shots and seconds.
type Counts = (u64, u64, u64, f64);
type ChunkParts = (u64, Vec<(u64, bool)>, f64);

fn counts(tally: Tally) -> Counts {
    (tally.shots, tally.errors, tally.unconverged, tally.seconds)
}

fn tally((shots, errors, unconverged, seconds): Counts) -> Tally {
    let mut tally = Tally::new(shots, errors);
    tally.unconverged = unconverged;
    tally.seconds = seconds;
    tally
}

fn failure(error: sim::Error) -> PyErr {
    match error {
        sim::Error::Io(error) => error.into(),
        sim::Error::Locked => PyOSError::new_err(error.to_string()),
        _ => invalid(error),
    }
}

#[pyfunction]
pub(crate) fn interval(shots: u64, errors: u64) -> (f64, f64) {
    Tally::new(shots, errors).interval()
}

#[pyclass(frozen)]
pub(crate) struct Settings(sim::Settings);

#[pymethods]
impl Settings {
    #[new]
    fn new(max_shots: Option<u64>, max_errors: Option<u64>, seed: u64, shard: &str, threads: usize) -> PyResult<Self> {
        let stream = Stream::new(seed).with_shard(shard).map_err(invalid)?;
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
        let (shots, failures, seconds) = chunk;
        let mut total = tally(so_far);
        total.absorb(&Chunk::from_parts(shots, failures, seconds), &self.0);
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

fn specs(texts: &[String]) -> PyResult<Vec<DecoderSpec>> {
    texts.iter().map(|text| text.parse().map_err(failure)).collect()
}

#[pymethods]
impl Sweep {
    #[staticmethod]
    fn of_code(
        py: Python,
        name: &str,
        code: &Code,
        noise: &str,
        rates: Vec<f64>,
        decoders: Vec<String>,
    ) -> PyResult<Self> {
        let decoders = specs(&decoders)?;
        py.detach(|| sim::Sweep::of_code(name, &code.0.css, noise.parse()?, &rates, decoders))
            .map(Self)
            .map_err(failure)
    }

    #[staticmethod]
    fn of_model(py: Python, name: &str, problem: &Problem, decoders: Vec<String>) -> PyResult<Self> {
        let decoders = specs(&decoders)?;
        Ok(Self(py.detach(|| sim::Sweep::of_model(name, problem.0.clone(), decoders))))
    }

    fn check(&self, py: Python) -> PyResult<()> {
        py.detach(|| self.0.check()).map_err(failure)
    }

    fn tasks(&self) -> Vec<Task> {
        self.0.tasks().map(Task).collect()
    }
}

#[pyclass(frozen)]
pub(crate) struct Task(sim::Task);

#[pymethods]
impl Task {
    /// The decoder's name, the strong id and the metadata as JSON.
    fn identity(&self) -> (String, String, String) {
        (self.0.decoder().to_string(), self.0.strong_id(), self.0.experiment().metadata().to_string())
    }

    /// The syndromes and the observable flips of the first shots, a byte a bit and a shot after another.
    fn sample<'py>(&self, py: Python<'py>, settings: &Settings) -> PyResult<[Bound<'py, PyArray1<u8>>; 2]> {
        let mut shots = sim::Shots::default();
        py.detach(|| self.0.experiment().sample(settings.0.stream, 0..settings.max_shots(), &mut shots));
        let flips = self.0.experiment().problem().flips(&shots.faults).map_err(invalid)?;
        Ok([shots.syndromes, flips].map(|bits| {
            let (rows, columns) = (0..bits.row_count(), 0..bits.column_count());
            PyArray1::from_iter(
                py,
                rows.flat_map(|row| columns.clone().map(move |column| (row, column)))
                    .map(|(row, column)| u8::from(bits.get(row, column))),
            )
        }))
    }

    /// On Ctrl-C the ledger gets what was counted, and then the signal is raised.
    fn run(&self, py: Python, settings: &Settings, ledger: Option<&Ledger>) -> PyResult<Counts> {
        py.detach(|| {
            let mut signal = Ok(());
            let progress = |_: &Tally| {
                signal = Python::attach(|py| py.check_signals());
                if signal.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let total = match ledger {
                Some(ledger) => ledger.with(|ledger| ledger.run(&self.0, &settings.0, progress)),
                None => sim::run(&self.0, &settings.0, Tally::default(), progress).map_err(failure),
            };
            signal.and(total).map(counts)
        })
    }
}

#[pyclass(frozen)]
pub(crate) struct Worker(Mutex<sim::Worker>);

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python, task: &Task) -> PyResult<Self> {
        Ok(Self(Mutex::new(py.detach(|| sim::Worker::new(&task.0)).map_err(failure)?)))
    }

    fn run(&self, py: Python, settings: &Settings, first: u64, end: u64) -> PyResult<ChunkParts> {
        py.detach(|| lock(&self.0).run(settings.0.stream, first..end)).map(Chunk::into_parts).map_err(failure)
    }
}

/// `None` once closed, which is what releases the file's lock.
#[pyclass(frozen)]
pub(crate) struct Ledger(Mutex<Option<sim::Ledger>>);

impl Ledger {
    fn with<T>(&self, work: impl FnOnce(&mut sim::Ledger) -> Result<T, sim::Error>) -> PyResult<T> {
        work(lock(&self.0).as_mut().ok_or_else(|| invalid("the results file is closed"))?).map_err(failure)
    }
}

#[pymethods]
impl Ledger {
    #[new]
    fn new(path: PathBuf) -> PyResult<Self> {
        Ok(Self(Mutex::new(Some(sim::Ledger::open(&path).map_err(failure)?))))
    }

    fn torn_line(&self, py: Python) -> PyResult<Option<usize>> {
        py.detach(|| self.with(|ledger| Ok(ledger.torn_line())))
    }

    fn older_method(&self, py: Python, task: &Task) -> PyResult<Option<String>> {
        py.detach(|| self.with(|ledger| Ok(ledger.older_method(&task.0))))
    }

    fn counts(&self, py: Python, task: &Task, settings: &Settings) -> PyResult<Counts> {
        py.detach(|| self.with(|ledger| Ok(counts(ledger.tally(&task.0, settings.0.stream)))))
    }

    fn save(&self, py: Python, task: &Task, settings: &Settings, total: Counts) -> PyResult<()> {
        py.detach(|| self.with(|ledger| ledger.save(&task.0, settings.0.stream, &tally(total))))
    }

    fn close(&self, py: Python) {
        py.detach(|| *lock(&self.0) = None);
    }
}
