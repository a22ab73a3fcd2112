//! Threads claim ranges of shots, and the caller counts the ranges in order. The size of a range follows the clock,
//! but the counts stop at an exact shot, so they depend on neither.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::Duration;

use crate::{Chunk, Error, Settings, Tally, Task, Worker};

/// The last shots of a range leave lanes idle, so a range doubles until it takes the first of these times. One of
/// fewer than `FULL_LANES` shots goes on to the second.
const CHUNK_SECONDS: (f64, f64) = (0.4, 4.0);
const FULL_LANES: u64 = 512;
const CHUNK_SHOTS: (u64, u64) = (16, 1 << 16);
const MAX_THREADS: usize = 4096;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Continues a task from the counts `start` until a limit is reached.
///
/// `progress` is called on this thread with the counts so far, at least ten times a second. If it breaks, the run
/// returns those counts at once, and the threads finish their current ranges in the background.
pub fn run(
    task: &Task,
    settings: &Settings,
    start: Tally,
    mut progress: impl FnMut(&Tally) -> ControlFlow<()>,
) -> Result<Tally, Error> {
    bp::Error::require(settings.threads <= MAX_THREADS, "the number of threads", "at most 4096")?;
    let mut tally = start;
    if settings.is_reached_by(&tally) {
        return Ok(tally);
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads).build();
    let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
    // Dropping the receiver is what tells the threads to stop.
    let (sender, receiver) = mpsc::sync_channel(pool.current_num_threads());
    let (task, limits, next) = (task.clone(), *settings, AtomicU64::new(start.shots));
    pool.spawn_broadcast(move |thread| {
        if let Err(error) = work(&task, &limits, &next, thread.num_threads() as u64, &sender) {
            _ = sender.send(Err(error));
        }
    });
    let mut early = BTreeMap::new();
    while !settings.is_reached_by(&tally) {
        match receiver.recv_timeout(PROGRESS_INTERVAL) {
            Ok(message) => early.extend([message?]),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        while let Some(chunk) = early.remove(&tally.shots) {
            tally.absorb(&chunk, settings);
        }
        if progress(&tally).is_break() {
            return Ok(tally);
        }
    }
    // Wait for the threads, so that they do not slow whatever is timed next.
    drop(receiver);
    pool.broadcast(|_| {});
    Ok(tally)
}

type Message = Result<(u64, Chunk), Error>;

fn work(
    task: &Task,
    settings: &Settings,
    next: &AtomicU64,
    threads: u64,
    sender: &SyncSender<Message>,
) -> Result<(), Error> {
    let mut worker = Worker::new(task)?;
    let (max_shots, max_errors) = settings.limits();
    let mut size = CHUNK_SHOTS.0;
    loop {
        let fair_share = max_shots.saturating_sub(next.load(Ordering::Relaxed)) / threads;
        size = size.min(fair_share).max(CHUNK_SHOTS.0);
        let first = next.fetch_add(size, Ordering::Relaxed);
        if first >= max_shots {
            return Ok(());
        }
        let chunk = worker.run(settings.stream, first..max_shots.min(first + size))?;
        // A range that holds a good part of the failures wanted would mostly be wasted at the end.
        let seconds = if size < FULL_LANES { CHUNK_SECONDS.1 } else { CHUNK_SECONDS.0 };
        if chunk.seconds < seconds && chunk.failures.len() as u64 * 8 * threads <= max_errors {
            size = CHUNK_SHOTS.1.min(2 * size);
        }
        if sender.send(Ok((first, chunk))).is_err() {
            return Ok(());
        }
    }
}
