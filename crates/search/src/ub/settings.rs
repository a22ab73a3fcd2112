use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::Error;

/// The most polynomials that a search will go through for one ring.
pub const MAX_POLYNOMIALS: u64 = 1_000_000_000;

/// What [`best_codes`](crate::best_codes) looks through.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The numbers of qubits. Odd ones are skipped.
    pub qubits: RangeInclusive<usize>,
    /// The row weight, which is twice the weight of a(x).
    pub weight: usize,
    /// The largest ℓ in b(x) = a(x)^(2^ℓ). By default every distinct b(x) is tried.
    pub max_power: u32,
    /// The time allowed to prove one code's distance, after which it keeps its bounds. The default is 10 s.
    pub timeout: Duration,
    /// Once this flag is set, the search returns the best codes of the n and k that it has finished.
    pub interrupt: Arc<AtomicBool>,
}

impl Settings {
    /// A search over these numbers of qubits at this row weight.
    pub fn new(qubits: RangeInclusive<usize>, weight: usize) -> Self {
        Self { qubits, weight, max_power: u32::MAX, timeout: Duration::from_secs(10), interrupt: Arc::default() }
    }

    /// Sets [`max_power`](Self::max_power).
    pub fn with_max_power(self, max_power: u32) -> Self {
        Self { max_power, ..self }
    }

    /// Sets [`timeout`](Self::timeout).
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets [`interrupt`](Self::interrupt).
    pub fn with_interrupt(self, interrupt: Arc<AtomicBool>) -> Self {
        Self { interrupt, ..self }
    }

    /// The ring sizes to search, once the settings are known to be within the limits.
    pub(crate) fn ring_sizes(&self) -> Result<RangeInclusive<usize>, Error> {
        let (&first, &last) = (self.qubits.start(), self.qubits.end());
        if self.weight % 2 == 1 || !(2..=2 * codes::MAX_TERMS).contains(&self.weight) {
            return Err(Error::Weight(self.weight));
        }
        if last > codes::MAX_QUBITS {
            return Err(codes::Error::TooLarge(last).into());
        }
        let sizes = first.max(self.weight).div_ceil(2)..=last / 2;
        if sizes.is_empty() {
            return Err(Error::NoSize(first, last));
        }
        let with_constant_term: f64 = (1..self.weight / 2).map(|term| (last / 2 - term) as f64 / term as f64).product();
        if with_constant_term > MAX_POLYNOMIALS as f64 {
            return Err(Error::TooManyPolynomials(last));
        }
        Ok(sizes)
    }
}
