use statrs::distribution::{Binomial, DiscreteCDF};

/// McNemar's exact test for two decoders on the same shots, from the shots on which only the one fails and only the other.
///
/// It is the chance of so uneven a split, either way, if both failed equally often.
///
/// ```
/// assert!((fit::paired_p_value(0, 6) - 2.0 / 64.0).abs() < 1e-12);
/// assert_eq!(fit::paired_p_value(4, 4), 1.0);
/// ```
pub fn paired_p_value(only_one: u64, only_other: u64) -> f64 {
    let fair = Binomial::new(0.5, only_one.saturating_add(only_other));
    fair.map_or(1.0, |law| (2.0 * law.cdf(only_one.min(only_other))).min(1.0))
}
