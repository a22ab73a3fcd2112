use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use codes::Pauli;
use resources::Deadline;

/// How long and where to look. The default has no time limit and covers both types of operator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Return the bounds reached after this long.
    pub timeout: Option<Duration>,
    /// Return the bounds reached as soon as this flag is set.
    pub interrupt: Arc<AtomicBool>,
    /// Consider only operators of this type. The X and Z distances of a code may differ.
    pub pauli: Option<Pauli>,
    /// Stop as soon as an operator of at most this weight turns up: the code is then of no interest.
    pub reject_at: usize,
    /// Stop as soon as the lower bound reaches this.
    pub enough: usize,
    /// How many information sets [`upper_bound`](crate::upper_bound) tries.
    pub rounds: usize,
    /// The seed of the information sets.
    pub seed: u64,
    /// Whether [`of_model`](crate::of_model) also counts the lightest logical errors.
    pub count: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: None,
            interrupt: Arc::default(),
            pauli: None,
            reject_at: 0,
            enough: usize::MAX,
            rounds: 100,
            seed: 0,
            count: false,
        }
    }
}

impl Settings {
    /// Sets [`timeout`](Self::timeout).
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Sets [`interrupt`](Self::interrupt).
    pub fn with_interrupt(self, interrupt: Arc<AtomicBool>) -> Self {
        Self { interrupt, ..self }
    }

    /// Sets [`pauli`](Self::pauli).
    pub fn with_pauli(self, pauli: Pauli) -> Self {
        Self { pauli: Some(pauli), ..self }
    }

    /// Sets [`reject_at`](Self::reject_at).
    pub fn with_reject_at(self, reject_at: usize) -> Self {
        Self { reject_at, ..self }
    }

    /// Sets [`enough`](Self::enough).
    pub fn with_enough(self, enough: usize) -> Self {
        Self { enough, ..self }
    }

    /// Sets [`rounds`](Self::rounds).
    pub fn with_rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`count`](Self::count).
    pub fn with_count(self, count: bool) -> Self {
        Self { count, ..self }
    }

    /// For a search that starts now.
    pub(crate) fn deadline(&self) -> Deadline<'_> {
        Deadline::after(self.timeout).with_interrupt(&self.interrupt)
    }
}
