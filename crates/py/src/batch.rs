//! Decodes numpy's rows in chunks, on any number of threads, with a look for Ctrl-C between them.

use std::sync::Mutex;
use std::time::Instant;

use bp::{Batch, Decoder, Decodings};
use gf2::{BitMatrix, words};
use pyo3::prelude::*;
use sim::Pace;

use crate::bits::{Summary, pack, summary, unpack};
use crate::convert::{invalid, lock};

/// The most bits of syndromes, erasures and corrections that a thread holds at once.
const MAX_CHUNK_BITS: usize = 1 << 28;
/// Past this many shots a chunk gains nothing, and its rows leave the cache.
const MAX_CHUNK_SHOTS: usize = 8192;

/// The arrays of one call, each with its rows end to end. Their shapes have been checked.
pub(crate) struct Job<'a> {
    pub(crate) count: usize,
    pub(crate) shots: &'a [u8],
    pub(crate) shots_are_packed: bool,
    pub(crate) priors: Option<&'a [f64]>,
    pub(crate) erasures: Option<&'a [u8]>,
    /// Whether the answers are observable flips, not corrections.
    pub(crate) predicts: bool,
    pub(crate) answers_are_packed: bool,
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
    /// Splits off about `wanted` rows, but no more than one of `threads` shares of what is left.
    fn claim(&mut self, wanted: usize, threads: usize) -> Option<Self> {
        let share = self.count.div_ceil(threads).max(bp::Lanes::MAX).min(self.count);
        // A short last chunk would leave most lanes idle.
        let count = if share < 2 * wanted { share } else { wanted };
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
    pace: Pace,
}

impl Worker {
    pub(crate) fn new(decoder: Box<dyn Decoder>) -> Self {
        let (syndromes, erasures) = Default::default();
        Self { decoder, syndromes, erasures, out: Decodings::default(), pace: Pace::local() }
    }

    pub(crate) fn fork(&self) -> PyResult<Self> {
        Ok(Self { pace: self.pace, ..Self::new(self.decoder.fork().map_err(invalid)?) })
    }

    fn chunk_shots(&self) -> usize {
        let problem = self.decoder.problem();
        let most = (MAX_CHUNK_BITS / (problem.check_count() + problem.variable_count() + 1)).clamp(1, MAX_CHUNK_SHOTS);
        most.min(self.pace.shots() as usize)
    }

    fn decode(&mut self, job: &Job, chunk: Unclaimed) -> PyResult<()> {
        let started = Instant::now();
        let Unclaimed { first, count, answers, reports } = chunk;
        self.pack_rows(job, first, count)?;
        let width = self.decoder.problem().variable_count();
        let mut batch = Batch::new(&self.syndromes);
        if let Some(priors) = job.priors {
            batch = batch.with_priors(&priors[first * width..][..count * width]);
        }
        if job.erasures.is_some() {
            batch = batch.with_erasures(&self.erasures);
        }
        self.decoder.decode_shots_into(&batch, &mut self.out).map_err(|error| invalid(error.counted_from(first)))?;

        let flips = job.predicts.then(|| self.decoder.problem().flips(self.out.corrections()));
        let flips = flips.transpose().map_err(invalid)?;
        let rows = flips.as_ref().unwrap_or(self.out.corrections());
        let row_bytes = (answers.len() / count).max(1);
        for (row, answer) in answers.chunks_exact_mut(row_bytes).enumerate() {
            unpack(rows.row_words(row), job.answers_are_packed, answer);
        }
        reports.iter_mut().zip(self.out.reports()).for_each(|(slot, report)| *slot = summary(report));
        self.pace.record(count as u64, started.elapsed().as_secs_f64());
        Ok(())
    }

    fn pack_rows(&mut self, job: &Job, first: usize, count: usize) -> PyResult<()> {
        let check_count = self.decoder.problem().check_count();
        let variable_count = self.decoder.problem().variable_count();
        let not_binary = |what, row| invalid(format!("shot {}: {what} must hold only 0 and 1", first + row));
        let shot_bytes = job.shots.len() / job.count;
        self.syndromes.reset(count, check_count);
        for row in 0..count {
            let bytes = &job.shots[(first + row) * shot_bytes..][..shot_bytes];
            if job.shots_are_packed {
                words::from_bytes(self.syndromes.row_words_mut(row), bytes, check_count);
            } else if !pack(bytes, self.syndromes.row_words_mut(row)) {
                return Err(not_binary("a syndrome", row));
            }
        }
        let Some(erasures) = job.erasures else { return Ok(()) };
        self.erasures.reset(count, variable_count);
        for row in 0..count {
            if !pack(&erasures[(first + row) * variable_count..][..variable_count], self.erasures.row_words_mut(row)) {
                return Err(not_binary("erasures", row));
            }
        }
        Ok(())
    }
}

/// What the threads of a call share.
struct Progress<'a> {
    unclaimed: Unclaimed<'a>,
    /// The error of the earliest chunk that had one, with that chunk's first shot.
    error: Option<(usize, PyErr)>,
}

impl Progress<'_> {
    fn fail(&mut self, first: usize, error: PyErr) {
        if self.error.as_ref().is_none_or(|&(earliest, _)| first < earliest) {
            self.error = Some((first, error));
        }
    }
}

/// Decodes the job with `own` on this thread, and with each of `others` on a new one. Call it without the GIL.
pub(crate) fn run(job: &Job, unclaimed: Unclaimed, own: &Mutex<Worker>, others: &mut [Worker]) -> PyResult<()> {
    let threads = others.len() + 1;
    let progress = Mutex::new(Progress { unclaimed, error: None });
    // Returns whether there may be more to do.
    let decode_chunk = |worker: &mut Worker| {
        let chunk = {
            let mut progress = lock(&progress);
            if progress.error.is_some() { None } else { progress.unclaimed.claim(worker.chunk_shots(), threads) }
        };
        let Some(chunk) = chunk else { return false };
        let first = chunk.first;
        worker.decode(job, chunk).map_err(|error| lock(&progress).fail(first, error)).is_ok()
    };
    std::thread::scope(|scope| {
        for worker in others {
            // Where the system has no thread to give, those that run do the work.
            _ = std::thread::Builder::new().spawn_scoped(scope, || while decode_chunk(worker) {});
        }
        while decode_chunk(&mut lock(own)) {
            if let Err(signal) = Python::attach(|py| py.check_signals()) {
                lock(&progress).fail(0, signal);
            }
        }
    });
    let error = lock(&progress).error.take();
    error.map_or(Ok(()), |(_, error)| Err(error))
}
