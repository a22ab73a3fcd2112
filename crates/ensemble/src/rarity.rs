//! How much more care a shot is worth for being unusual.
//!
//! A few runs of BP are alike, and can all miss the lightest correction. They do so on errors that are heavy, or that lie so
//! close together that their checks cancel, as in half of a logical operator. At low noise, such misses would set the failure
//! rate. But those errors are rare there, so a longer look at them costs next to nothing.
//!
//! Where 3 variables flip on average, a correction of weight 10 has the *rarity* 10·ln(10/3) − 10 + 3 = 5 nats: by
//! Chernoff's bound, at most one shot in e⁵ is that heavy. Such a shot gets twice the usual care. The rarity of its
//! cancelled edges, among corrections of its weight, is found in the same way and added. Edges cancel in pairs, so that counts
//! twice as much as Chernoff's bound would say. It should: BP is misled far more by closeness than by weight.

use bp::Problem;
use gf2::words;
use smallvec::{SmallVec, smallvec};

/// Up to this rarity, in nats, the care is the usual one. Each further step adds that once more, up to a factor.
const USUAL_RARITY: f64 = 3.5;
const RARITY_STEP: f64 = 1.5;
const MOST_CARE: f64 = 4.0;

/// The factor on the usual care, for a shot that seems to need this correction. `problem` has the shot's priors.
pub(crate) fn care(problem: &Problem, correction: &[u64]) -> f64 {
    let of_weight = rarity(words::weight(correction) as f64, problem.priors().iter().sum());
    let rarity = of_weight + rarity_of_cancelling(problem, correction);
    (1.0 + (rarity - USUAL_RARITY) / RARITY_STEP).clamp(1.0, MOST_CARE)
}

fn rarity_of_cancelling(problem: &Problem, correction: &[u64]) -> f64 {
    let graph = problem.graph();
    let mut syndrome: SmallVec<[u64; 64]> = smallvec![0; words::count(graph.check_count())];
    let mut edges = 0.0;
    for &check in words::support(correction).flat_map(|variable| graph.checks_of(variable)) {
        words::flip(&mut syndrome, check);
        edges += 1.0;
    }
    let cancelled = edges - words::weight(&syndrome) as f64;
    // The chance that two different edges of the graph end at one check.
    let meeting = 1.0 / graph.check_count() as f64 - 1.0 / graph.checks().entry_count() as f64;
    rarity(cancelled, meeting * edges * edges)
}

fn rarity(count: f64, mean: f64) -> f64 {
    if count > mean { count * (count / mean).ln() - count + mean } else { 0.0 }
}
