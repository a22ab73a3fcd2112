use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// How to learn. The work runs on the current `rayon` pool, whose size changes no result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Whether to add faults that the shots show and the model lacks. The default is yes.
    pub new_faults: bool,
    /// The seed of the swaps.
    pub seed: u64,
    /// Set it to give up, with [`decoding::Error::Interrupted`].
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { new_faults: true, seed: 0, interrupt: Arc::default() }
    }
}

impl Settings {
    /// Sets [`new_faults`](Self::new_faults).
    pub fn with_new_faults(self, new_faults: bool) -> Self {
        Self { new_faults, ..self }
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub(crate) fn check_interrupt(&self) -> Result<(), decoding::Error> {
        if self.is_interrupted() { Err(decoding::Error::Interrupted) } else { Ok(()) }
    }
}
