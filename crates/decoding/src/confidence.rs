//! The confidence in several independent decisions together.

/// The log of the odds that both are right. Two decisions that are each at least as likely as not give at least 0.
#[inline]
pub fn of_both(first: f64, second: f64) -> f64 {
    let lower = first.min(second);
    if first.max(second) == f64::INFINITY {
        return lower;
    }
    let [first, second] = [first, second].map(|confidence| (-confidence).exp());
    let against = first + second + first * second;
    (-against.ln()).clamp(lower.min(0.0), lower)
}
