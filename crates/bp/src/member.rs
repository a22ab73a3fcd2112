use crate::Error;

/// One variation on plain belief propagation. The default varies nothing.
///
/// A decoder that [relays](crate::Lanes::relay) from leg to leg has one of these for each leg. Memory and jitter work
/// under every schedule but the serial one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Member {
    /// Checks whose messages count twice in each posterior. Under the parallel and the serial schedule this is
    /// exactly BP on the matrix with those rows repeated.
    pub repeated_rows: Vec<usize>,
    /// The interval in (−1, 1) from which each variable draws its memory strength γ. In each iteration its prior
    /// becomes (1 − γ)·prior + γ·(its last posterior), as in Relay-BP (arXiv:2506.01779).
    pub memory: (f64, f64),
    /// Each prior LLR is scaled by a factor drawn from 1 ± `jitter`, with `jitter` in \[0, 1).
    pub jitter: f64,
    /// The seed of those draws.
    pub seed: u64,
}

impl Member {
    /// The member that repeats these rows and varies nothing else.
    pub fn repeating(rows: Vec<usize>) -> Self {
        Self { repeated_rows: rows, ..Self::default() }
    }

    /// Sets [`memory`](Self::memory).
    pub fn with_memory(self, low: f64, high: f64) -> Self {
        Self { memory: (low, high), ..self }
    }

    /// Sets [`jitter`](Self::jitter).
    pub fn with_jitter(self, jitter: f64) -> Self {
        Self { jitter, ..self }
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks that the memory and the jitter are in range.
    pub fn validate(&self) -> Result<(), Error> {
        let (low, high) = self.memory;
        Error::require(-1.0 < low && low <= high && high < 1.0, "memory", "an interval within (-1, 1)")?;
        Error::require((0.0..1.0).contains(&self.jitter), "jitter", "in [0, 1)")
    }

    pub(crate) fn varies_priors(&self) -> bool {
        self.memory != (0.0, 0.0) || self.jitter != 0.0
    }
}
