//! Arithmetic on the probabilities of independent faults.

/// The probability that just one of two independent faults occurs.
#[inline]
pub fn either(first: f64, second: f64) -> f64 {
    first + second * (1.0 - 2.0 * first)
}
