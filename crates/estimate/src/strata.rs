//! The rate from the strata alone, with no assumption on the shape of the spectrum.
//!
//! Each failure in stratum w stands for Poisson(w) / (its shots) of the rate. For such a weighted sum of counts, Fay and
//! Feuer's interval takes a gamma distribution, and for its upper end adds one more failure where it would weigh most. So
//! a stratum with too few shots widens the interval even if none of them failed.

use std::ops::Range;

use crate::evidence::{Evidence, Kind};
use crate::statistics::{Interval, Z, gamma_quantile, poisson};

/// The weights that can matter. The chance of any heavier one is at most that of the first beyond them.
pub(crate) fn weights(evidence: &Evidence, mean: f64) -> Range<usize> {
    const MARGIN: usize = 30;
    let heaviest_seen = evidence.strata().next_back().map_or(0, |(weight, _)| weight);
    let end = (2.0 * mean).min(mean + 12.0 * mean.sqrt()) as usize;
    let start = evidence.harmless_below();
    start..end.max(heaviest_seen).max(start) + MARGIN
}

pub(crate) fn interval(evidence: &Evidence, mean: f64) -> Interval {
    let weights = weights(evidence, mean);
    let (mut rate, mut deviation, mut heaviest_failure) = (0.0, 0.0f64, 0.0f64);
    let mut unsampled = 2.0 * poisson(weights.end, mean);
    for weight in weights {
        let (chance, tally) = (poisson(weight, mean), evidence.of(Kind::Stratum(weight)).tally);
        if tally.shots == 0 {
            unsampled += chance;
            continue;
        }
        let each = chance / tally.shots as f64;
        rate += each * tally.errors as f64;
        deviation = deviation.hypot(each * (tally.errors as f64).sqrt());
        heaviest_failure = heaviest_failure.max(each);
    }
    let high = gamma_quantile(rate + heaviest_failure, deviation.hypot(heaviest_failure), Z) + unsampled;
    Interval { rate: rate.min(1.0), low: gamma_quantile(rate, deviation, -Z).min(1.0), high: high.min(1.0) }
}
