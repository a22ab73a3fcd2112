//! Decodes numpy's rows in chunks, on any number of threads, and answers Ctrl-C meanwhile.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use bp::decoding::BatchLimit;
use bp::{Batch, Decoder, Decodings, Problem};
use gf2::{BitMatrix, words};
use pyo3::prelude::*;

use crate::bits::{Summary, pack, summary, unpack};
use crate::convert::{failure, invalid, lock};

/// The clock is read once in this many iterations, and Python is asked for signals once in this time.
const ITERATIONS_BETWEEN_LOOKS: u32 = 16;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The arrays of one call, each with its rows end to end. Their shapes have been checked.
pub(crate) struct Job<'a> {
    pub(crate) count: usize,
    pub(crate) shots: &'a [u8],
    pub(crate) shots_are_packed: bool,
    pub(crate) priors: Option<&'a [f64]>,
    pub(crate) erasures: Option<&'a [u8]>,
    pub(crate) readout: Option<&'a device::Readout>,
    pub(crate) misread: Option<&'a [f64]>,
    pub(crate) leaked: Option<&'a [u8]>,
    /// Whether the answers are observable flips, not corrections.
    pub(crate) predicts: bool,
    pub(crate) answers_are_packed: bool,
}

impl Job<'_> {
    /// What the readout of these shots does to their priors.
    fn changes(&self, first: usize, count: usize) -> PyResult<Option<Vec<device::Changes>>> {
        let Some(readout) = self.readout else { return Ok(None) };
        let (width, mut flags) = (readout.measurement_count(), BitMatrix::default());
        self.leaked
            .map_or(Ok(()), |leaked| pack_rows(leaked, "leakage flags", first..first + count, width, &mut flags))?;
        let misread = self.misread.map(|rows| &rows[first * width..][..count * width]);
        readout.changes(misread, self.leaked.and(Some(&flags))).map(Some).map_err(failure)
    }
}

/// Replaces `matrix` with these rows of an array that has a byte for each bit.
fn pack_rows(bytes: &[u8], what: &str, shots: Range<usize>, width: usize, matrix: &mut BitMatrix) -> PyResult<()> {
    matrix.reset(shots.len(), width);
    for (row, shot) in shots.enumerate() {
        if !pack(&bytes[shot * width..][..width], matrix.row_words_mut(row)) {
            return Err(invalid(format!("shot {shot}: {what} must hold only 0 and 1")));
        }
    }
    Ok(())
}

/// The rows of the output that no thread has claimed yet.
pub(crate) struct Unclaimed<'a> {
    pub(crate) first: usize,
    pub(crate) count: usize,
    pub(crate) answers: &'a mut [u8],
    /// Empty unless they are wanted.
    pub(crate) reports: &'a mut [Summary],
}

impl<'a> Unclaimed<'a> {
    /// The size of the fewest equal chunks that fit in memory and give each thread as many.
    fn chunk_shots(&self, problem: &Problem, threads: usize) -> usize {
        let most = BatchLimit::GIVEN.shots_of(problem);
        self.count.div_ceil(self.count.div_ceil(most).max(1).next_multiple_of(threads))
    }

    /// Splits off up to `wanted` rows.
    fn claim(&mut self, wanted: usize) -> Option<Self> {
        let count = wanted.min(self.count);
        let answer_bytes = self.answers.len().checked_div(self.count)? * count;
        let claimed = Self {
            first: self.first,
            count,
            answers: self.answers.split_off_mut(..answer_bytes)?,
            reports: self.reports.split_off_mut(..count.min(self.reports.len()))?,
        };
        self.first += count;
        self.count -= count;
        Some(claimed)
    }
}

/// One thread's decoder and memory.
pub(crate) struct Worker {
    pub(crate) decoder: Box<dyn Decoder>,
    syndromes: BitMatrix,
    erasures: BitMatrix,
    out: Decodings,
}

impl Worker {
    pub(crate) fn new(decoder: Box<dyn Decoder>) -> Self {
        let (syndromes, erasures) = Default::default();
        Self { decoder, syndromes, erasures, out: Decodings::default() }
    }

    pub(crate) fn fork(&self) -> PyResult<Self> {
        self.decoder.fork().map(Self::new).map_err(failure)
    }

    fn decode(&mut self, job: &Job, chunk: Unclaimed, is_interrupted: &(dyn Fn() -> bool + Sync)) -> PyResult<()> {
        let Unclaimed { first, count, answers, reports } = chunk;
        self.load(job, first..first + count)?;
        let width = self.decoder.problem().variable_count();
        let mut batch = Batch::new(&self.syndromes).with_interrupt(is_interrupted).with_only_flips(job.predicts);
        if let Some(priors) = job.priors {
            batch = batch.with_priors(&priors[first * width..][..count * width]);
        }
        if job.erasures.is_some() {
            batch = batch.with_erasures(&self.erasures);
        }
        let changes = job.changes(first, count)?;
        batch = changes.iter().fold(batch, |batch, changes| batch.with_changes(changes));
        self.decoder.decode_shots_into(&batch, &mut self.out).map_err(|error| invalid(error.counted_from(first)))?;

        let flips = job.predicts.then(|| self.decoder.problem().flips(self.out.corrections()));
        let flips = flips.transpose().map_err(failure)?;
        let rows = flips.as_ref().unwrap_or(self.out.corrections());
        let row_bytes = (answers.len() / count).max(1);
        for (row, answer) in answers.chunks_exact_mut(row_bytes).enumerate() {
            unpack(rows.row_words(row), job.answers_are_packed, answer);
        }
        reports.iter_mut().zip(self.out.reports()).for_each(|(slot, report)| *slot = summary(report));
        Ok(())
    }

    fn load(&mut self, job: &Job, shots: Range<usize>) -> PyResult<()> {
        let (check_count, variable_count) =
            (self.decoder.problem().check_count(), self.decoder.problem().variable_count());
        if job.shots_are_packed {
            let shot_bytes = check_count.div_ceil(8);
            self.syndromes.reset(shots.len(), check_count);
            for (row, shot) in shots.clone().enumerate() {
                words::from_bytes(
                    self.syndromes.row_words_mut(row),
                    &job.shots[shot * shot_bytes..][..shot_bytes],
                    check_count,
                );
            }
        } else {
            pack_rows(job.shots, "a syndrome", shots.clone(), check_count, &mut self.syndromes)?;
        }
        job.erasures
            .map_or(Ok(()), |erasures| pack_rows(erasures, "erasures", shots, variable_count, &mut self.erasures))
    }
}

/// What the threads of a call share.
struct Progress<'a> {
    unclaimed: Mutex<Unclaimed<'a>>,
    chunk_shots: usize,
    /// The error of the earliest chunk that had one, with that chunk's first shot.
    error: Mutex<Option<(usize, PyErr)>>,
    /// What a signal's handler raised.
    signal: Mutex<Option<PyErr>>,
    is_interrupted: AtomicBool,
    last_look: Mutex<Instant>,
}

impl Progress<'_> {
    fn work(&self, job: &Job, worker: &mut Worker, is_interrupted: &(dyn Fn() -> bool + Sync)) {
        while lock(&self.error).is_none() {
            let Some(chunk) = lock(&self.unclaimed).claim(self.chunk_shots) else { return };
            let first = chunk.first;
            if let Err(error) = worker.decode(job, chunk, is_interrupted) {
                let mut earliest = lock(&self.error);
                if earliest.as_ref().is_none_or(|&(other, _)| first < other) {
                    *earliest = Some((first, error));
                }
            }
        }
    }

    /// Only the calling thread can run Python's signal handlers.
    fn look_for_signals(&self) {
        let mut last_look = lock(&self.last_look);
        if last_look.elapsed() >= SIGNAL_INTERVAL {
            if let Err(signal) = Python::attach(|py| py.check_signals()) {
                *lock(&self.signal) = Some(signal);
                self.is_interrupted.store(true, Ordering::Relaxed);
            }
            *last_look = Instant::now();
        }
    }
}

/// Decodes the job with the first worker on this thread, and with each other on a new one. Call it without the GIL.
pub(crate) fn run(job: &Job, unclaimed: Unclaimed, workers: &mut [Worker]) -> PyResult<()> {
    let threads = workers.len();
    let [own, others @ ..] = workers else { return Ok(()) };
    let progress = Progress {
        chunk_shots: unclaimed.chunk_shots(own.decoder.problem(), threads),
        unclaimed: Mutex::new(unclaimed),
        error: Mutex::default(),
        signal: Mutex::default(),
        is_interrupted: AtomicBool::new(false),
        last_look: Mutex::new(Instant::now()),
    };
    let is_interrupted = || progress.is_interrupted.load(Ordering::Relaxed);
    let iterations = AtomicU32::new(0);
    let is_interrupted_now = || {
        let count = iterations.load(Ordering::Relaxed).wrapping_add(1);
        iterations.store(count, Ordering::Relaxed);
        if count.is_multiple_of(ITERATIONS_BETWEEN_LOOKS) {
            progress.look_for_signals();
        }
        is_interrupted()
    };
    std::thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last of the other threads is done.
        let (sender, receiver) = mpsc::channel::<()>();
        for worker in others {
            let (sender, progress, is_interrupted) = (sender.clone(), &progress, &is_interrupted);
            // Where the system has no thread to give, those that run do the work.
            _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                progress.work(job, worker, is_interrupted);
                drop(sender);
            });
        }
        drop(sender);
        progress.work(job, own, &is_interrupted_now);
        while receiver.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            progress.look_for_signals();
        }
    });
    let error = lock(&progress.error).take().map(|(_, error)| error);
    let signal = lock(&progress.signal).take();
    signal.or(error).map_or(Ok(()), Err)
}
