use std::hash::{Hash, Hasher};

use crate::{Error, Tally};

/// When a run stops, and which shots it takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Stop after this many shots.
    pub max_shots: Option<u64>,
    /// Stop at the shot that brings the failures to this number.
    pub max_errors: Option<u64>,
    /// The shots.
    pub stream: Stream,
    /// The number of threads, or 0 for one a core. It changes no count.
    pub threads: usize,
}

impl Settings {
    /// Sets [`max_shots`](Self::max_shots).
    pub fn with_max_shots(self, max_shots: u64) -> Self {
        Self { max_shots: Some(max_shots), ..self }
    }

    /// Sets [`max_errors`](Self::max_errors).
    pub fn with_max_errors(self, max_errors: u64) -> Self {
        Self { max_errors: Some(max_errors), ..self }
    }

    /// Sets [`stream`](Self::stream).
    pub fn with_stream(self, stream: Stream) -> Self {
        Self { stream, ..self }
    }

    /// Sets [`threads`](Self::threads).
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The limits on shots and on failures. With neither set, they are 1,000,000 and 100.
    pub fn limits(&self) -> (u64, u64) {
        match (self.max_shots, self.max_errors) {
            (None, None) => (1_000_000, 100),
            (shots, errors) => (shots.unwrap_or(u64::MAX), errors.unwrap_or(u64::MAX)),
        }
    }

    /// Whether a run that has come this far is over.
    pub fn is_reached_by(&self, tally: &Tally) -> bool {
        let (max_shots, max_errors) = self.limits();
        tally.shots >= max_shots || tally.errors >= max_errors
    }
}

/// An endless sequence of shots. Streams that differ in seed or shard are independent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stream {
    seed: u64,
    shard: u64,
    /// Whether it is job N of N. That changes no shot.
    is_last_job: bool,
}

impl PartialEq for Stream {
    fn eq(&self, other: &Self) -> bool {
        (self.seed, self.shard) == (other.seed, other.shard)
    }
}

impl Eq for Stream {}

impl Hash for Stream {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.seed, self.shard).hash(state);
    }
}

impl Stream {
    /// What every [label](Self::label) starts with.
    pub const PREFIX: &str = "shots_of_seed_";

    /// Shard 0 of this seed.
    pub fn new(seed: u64) -> Self {
        Self { seed, shard: 0, is_last_job: false }
    }

    /// The same seed's shard for job `I/N` of an array. That is shard I whatever N is, so the array may grow, and may
    /// count from 0 or from 1.
    pub fn with_job(self, text: &str) -> Result<Self, Error> {
        let numbers = text.split_once('/').map(|(index, count)| (index.parse::<u64>(), count.parse::<u64>()));
        match numbers {
            Some((Ok(shard), Ok(count @ 1..))) if shard <= count => {
                Ok(Self { shard, is_last_job: shard == count, ..self })
            }
            _ => Err(Error::Syntax(format!("bad shard {text:?}: expected I/N with I from 0 to N, such as 3/10"))),
        }
    }

    /// Like [`with_job`](Self::with_job), but `N/N` is shard 0, so arrays of different sizes may share a shard.
    pub fn with_shard(self, text: &str) -> Result<Self, Error> {
        self.with_job(text).map(|job| job.wrapped().unwrap_or(job))
    }

    /// For job N of N, shard 0.
    pub(crate) fn wrapped(self) -> Option<Self> {
        self.is_last_job.then(|| Self::new(self.seed))
    }

    /// The key under which result rows count this stream's shots. It is part of the file format.
    pub fn label(self) -> String {
        format!("{}{}_shard_{}", Self::PREFIX, self.seed, self.shard)
    }
}
