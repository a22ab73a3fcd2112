use crate::{Chunk, Stream, Tally};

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

impl Tally {
    /// Counts the chunk that comes next in the stream, up to the shot that reaches a limit.
    pub fn absorb(&mut self, chunk: &Chunk, settings: &Settings) {
        if settings.is_reached_by(self) {
            return;
        }
        let (max_shots, max_errors) = settings.limits();
        let mut taken = chunk.shots.min(max_shots - self.shots);
        for &(place, is_unconverged) in &chunk.failures {
            if place < taken {
                self.errors += 1;
                self.unconverged += u64::from(is_unconverged);
                taken = if self.errors == max_errors { place + 1 } else { taken };
            }
        }
        let count_taken = |places: &[u64]| places.iter().filter(|&&place| place < taken).count() as u64;
        self.discards += count_taken(&chunk.discards);
        if let Some(misses) = &chunk.misses {
            self.audited += taken;
            self.missed += count_taken(misses);
        }
        self.shots += taken;
        self.seconds += chunk.seconds * taken as f64 / chunk.shots.max(1) as f64;
    }
}
