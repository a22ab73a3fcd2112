//! How much more care a shot is worth for being unusually heavy.
//!
//! A few runs of BP are alike, and can all miss the lightest correction. At low noise, such misses on heavy errors would
//! set the failure rate. But those errors are rare there, so a longer look at them costs next to nothing.
//!
//! Where 3 variables flip on average, a correction of weight 10 has the *rarity* 10·ln(10/3) − 10 + 3 = 5 nats: by
//! Chernoff's bound, at most one shot in e⁵ is that heavy. Such a shot gets twice the usual care.

use bp::Problem;
use gf2::words;

/// Up to this rarity, in nats, the care is the usual one. Each further step adds that once more, up to a factor.
const USUAL_RARITY: f64 = 3.5;
const RARITY_STEP: f64 = 1.5;
const MOST_CARE: f64 = 4.0;

/// The factor on the usual care, for a shot that seems to need this correction. `problem` has the shot's priors.
pub(crate) fn care(problem: &Problem, correction: &[u64]) -> f64 {
    let (weight, mean) = (words::weight(correction) as f64, problem.priors().iter().sum::<f64>());
    let rarity = if weight > mean { weight * (weight / mean).ln() - weight + mean } else { 0.0 };
    (1.0 + (rarity - USUAL_RARITY) / RARITY_STEP).clamp(1.0, MOST_CARE)
}
