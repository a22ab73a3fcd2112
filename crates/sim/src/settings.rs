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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stream {
    seed: u64,
    shard: u64,
}

impl Stream {
    /// What every [label](Self::label) starts with.
    pub(crate) const PREFIX: &str = "shots_of_seed_";

    /// Shard 0 of this seed.
    pub fn new(seed: u64) -> Self {
        Self { seed, shard: 0 }
    }

    /// The same seed's shard `I/N`. Shard N is shard 0, so a job array may count from 0 or from 1.
    pub fn with_shard(self, text: &str) -> Result<Self, Error> {
        let numbers = text.split_once('/').map(|(index, count)| (index.parse::<u64>(), count.parse::<u64>()));
        match numbers {
            Some((Ok(index), Ok(count @ 1..))) if index <= count => Ok(Self { shard: index % count, ..self }),
            _ => Err(Error::Syntax(format!("bad shard {text:?}: expected I/N with I from 0 to N, such as 3/10"))),
        }
    }

    /// The key under which result rows count this stream's shots. It is part of the file format.
    pub(crate) fn label(self) -> String {
        format!("{}{}_shard_{}", Self::PREFIX, self.seed, self.shard)
    }
}
