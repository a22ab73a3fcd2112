use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use sim::Noise;

/// How long to search, and on which circuits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The time for the whole search. The default is a minute.
    pub timeout: Duration,
    /// Return the best schedule so far as soon as this flag is set.
    pub interrupt: Arc<AtomicBool>,
    /// [`Noise::Circuit`], the default, or [`Noise::Si1000`].
    pub noise: Noise,
    /// The rounds of the circuits. The default is the code's distance, but at most 6.
    pub rounds: Option<u32>,
    /// The error rate at which failures are counted. The default is one at which they are common enough to compare.
    pub p: Option<f64>,
    /// The seed of the draws and the shots.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        let timeout = Duration::from_secs(60);
        Self { timeout, interrupt: Arc::default(), noise: Noise::Circuit, rounds: None, p: None, seed: 0 }
    }
}

impl Settings {
    /// Sets [`timeout`](Self::timeout).
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets [`interrupt`](Self::interrupt).
    pub fn with_interrupt(self, interrupt: Arc<AtomicBool>) -> Self {
        Self { interrupt, ..self }
    }
}
