use std::hash::{Hash, Hasher};

use crate::Error;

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
    pub const PREFIX: &str = results::Stream::PREFIX;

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
        results::Stream::from(self).label()
    }
}

impl From<Stream> for results::Stream {
    fn from(stream: Stream) -> Self {
        Self { seed: stream.seed, shard: stream.shard }
    }
}
