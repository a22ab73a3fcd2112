//! The two ends of what can be known about a variable.

/// The prior of an erased variable: nothing is known about it.
pub const ERASED: f64 = 0.5;

/// The log-likelihood ratio that stands for a prior of 0. It exceeds that of the smallest positive `f64`.
pub const CERTAIN: f64 = 750.0;
