//! Threads claim ranges of shots, and the caller counts the ranges in order. The size of a range follows the clock,
//! but the counts stop at an exact shot, so they depend on neither.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use crate::{Chunk, Counter, Error, Pace, Record, Settings, Tally, Task, Worker};

/// Ranges stop growing once those of all threads hold more than one in this many of the failures wanted, since most
/// of the last ones would be wasted.
const FAILURE_SHARE: u64 = 16;
/// The end of a run is shared evenly among the threads, but not in smaller ranges than this.
const SMALLEST_RANGE: u64 = 16;
const MAX_THREADS: usize = 4096;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Continues a task from the counts `start` until a limit is reached.
///
/// `progress` is called on this thread with the counts so far, at least ten times a second. If it breaks, the run
/// returns those counts at once.
pub fn run(
    task: &Task,
    settings: &Settings,
    start: Tally,
    progress: impl FnMut(&Tally) -> ControlFlow<()>,
) -> Result<Tally, Error> {
    run_with_failures(task, settings, start, progress, |_| {})
}

/// Like [`run`], and tells `on_failure` the index of each shot that it counts as failed, in order.
#[doc(hidden)]
pub fn run_with_failures(
    task: &Task,
    settings: &Settings,
    start: Tally,
    mut progress: impl FnMut(&Tally) -> ControlFlow<()>,
    on_failure: impl FnMut(u64),
) -> Result<Tally, Error> {
    let mut counter = Counter::default();
    counter.resume(start.into());
    run_into(&mut counter, task, settings, |record| progress(&record.tally), on_failure)?;
    Ok(counter.record().tally)
}

/// Goes on from what the counter holds.
pub(crate) fn run_into(
    counter: &mut Counter,
    task: &Task,
    settings: &Settings,
    progress: impl FnMut(&Record) -> ControlFlow<()>,
    on_failure: impl FnMut(u64),
) -> Result<(), Error> {
    bp::Error::require(settings.threads <= MAX_THREADS, "the number of threads", "at most 4096")?;
    let start = counter.record().tally;
    if settings.is_reached_by(&start) {
        return Ok(());
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads).build();
    let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
    let threads = pool.current_num_threads();
    let (sender, receiver) = mpsc::sync_channel(threads);
    let is_over = Arc::new(AtomicBool::new(false));
    let next = Arc::new(AtomicU64::new(start.shots));
    let crew = Crew { settings: *settings, next, is_over: is_over.clone(), threads: threads as u64, sender };
    let task = task.clone();
    pool.spawn(move || crew.report(crew.start(&task)));

    let outcome = count(receiver, settings, counter, progress, on_failure);
    is_over.store(true, Ordering::Relaxed);
    if settings.is_reached_by(&counter.record().tally) {
        // Wait for the threads to notice, so that they do not slow whatever is timed next.
        pool.broadcast(|_| {});
    }
    outcome
}

/// Adds up the ranges in order, as they come.
fn count(
    receiver: Receiver<Message>,
    settings: &Settings,
    counter: &mut Counter,
    mut progress: impl FnMut(&Record) -> ControlFlow<()>,
    mut on_failure: impl FnMut(u64),
) -> Result<(), Error> {
    let mut early = BTreeMap::new();
    while !settings.is_reached_by(&counter.record().tally) {
        match receiver.recv_timeout(PROGRESS_INTERVAL) {
            Ok(message) => early.extend([message?]),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        while let Some((first, chunk)) = early.remove_entry(&counter.record().tally.shots) {
            counter.absorb(&chunk, settings);
            let failures = chunk.failures.iter().map(|(place, _)| first + place);
            failures.take_while(|&shot| shot < counter.record().tally.shots).for_each(&mut on_failure);
        }
        if progress(counter.record()).is_break() {
            break;
        }
    }
    Ok(())
}

/// A range's first shot and its outcome.
type Message = Result<(u64, Chunk), Error>;

/// What the threads of a run share.
#[derive(Clone)]
struct Crew {
    settings: Settings,
    /// The first shot that no thread has claimed.
    next: Arc<AtomicU64>,
    is_over: Arc<AtomicBool>,
    threads: u64,
    sender: SyncSender<Message>,
}

impl Crew {
    /// Builds the decoder once, gives a fork of it to each other thread of the pool, and joins them in the work.
    fn start(&self, task: &Task) -> Result<(), Error> {
        let worker = Worker::new(task)?;
        task.require_memory_for_forks(self.threads as usize - 1)?;
        for _ in 1..self.threads {
            let (crew, fork) = (self.clone(), worker.fork()?);
            rayon::spawn(move || crew.report(crew.work(fork)));
        }
        self.work(worker)
    }

    fn report(&self, outcome: Result<(), Error>) {
        if let Err(error) = outcome {
            _ = self.sender.send(Err(error));
        }
    }

    fn work(&self, mut worker: Worker) -> Result<(), Error> {
        let (max_shots, max_errors) = self.settings.limits();
        let mut pace = Pace::local();
        loop {
            let fair_share = max_shots.saturating_sub(self.next.load(Ordering::Relaxed)) / self.threads;
            let size = pace.shots().min(fair_share).max(SMALLEST_RANGE);
            let first = self.next.fetch_add(size, Ordering::Relaxed);
            if first >= max_shots {
                return Ok(());
            }
            let indices = first..max_shots.min(first + size);
            let chunk = worker.run_until(self.settings.stream, indices, &|| self.is_over.load(Ordering::Relaxed))?;
            if chunk.failures.len() as u64 * FAILURE_SHARE * self.threads <= max_errors {
                pace.record(chunk.shots, chunk.seconds);
            }
            if self.sender.send(Ok((first, chunk))).is_err() {
                return Ok(());
            }
        }
    }
}
