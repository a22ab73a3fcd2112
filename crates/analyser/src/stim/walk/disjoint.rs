//! Turns cases that exclude each other into independent faults, where that can be done exactly.
//!
//! Take any *parity*: a sum of some detectors and observables. Cases that flip it with the total probability s shrink its
//! mean sign by 1 − 2s, and independent faults shrink it by the product of their 1 − 2q. Two channels are the same if these
//! agree for every parity. In logarithms the equations are linear, and a Walsh–Hadamard transform solves them. The answer
//! is of use if no q is negative.
//!
//! With the cases A, B and A + B at 0.1 each, every parity shrinks by 0.6 = (1 − 2q)², so q = 0.113 for each. With A and
//! B alone, A + B would need a negative q, to undo the shots in which both strike.

use super::tracker::Target;

/// What a case flips, and its probability.
pub(super) type Case = (Vec<Target>, f64);

/// The most independent effects among a channel's cases. The transform's size doubles with each.
const MAX_RANK: usize = 6;
/// A probability below this share of the whole channel's is a rounding error.
const ROUNDING: f64 = 1e-12;

/// Sum k holds the sets whose bits are set in k.
pub(super) fn all_sums(sets: &[Vec<Target>]) -> Vec<Vec<Target>> {
    let mut sums = vec![Vec::new()];
    for set in sets {
        for earlier in 0..sums.len() {
            sums.push(gf2::sets::sum(&sums[earlier], set));
        }
    }
    sums
}

/// Independent faults with exactly the effect of these cases, if there are any.
pub(super) fn as_independent(cases: &[Case]) -> Option<Vec<Case>> {
    let (mut basis, mut effects) = (Vec::new(), vec![Vec::new()]);
    for (effect, _) in cases {
        if !effects.contains(effect) {
            basis.push(effect.clone());
            effects = (basis.len() <= MAX_RANK).then(|| all_sums(&basis))?;
        }
    }
    let chance_of = |effect| cases.iter().filter(|(own, _)| own == effect).map(|(_, p)| p).sum();
    let chances: Vec<f64> = effects.iter().map(chance_of).collect();
    // One effect is one fault, however likely.
    let priors = if basis.len() > 1 { solve(&chances)? } else { chances };
    Some(effects.into_iter().zip(priors).collect())
}

/// The prior of each effect, from the chance of each.
fn solve(chances: &[f64]) -> Option<Vec<f64>> {
    let (count, tolerance) = (chances.len(), ROUNDING * chances.iter().sum::<f64>());
    let flips = |effect: usize, parity: usize| (effect & parity).count_ones() % 2 == 1;
    let log_shrinking = |parity| {
        let flipped: f64 = (0..count).filter(|&effect| flips(effect, parity)).map(|effect| chances[effect]).sum();
        (flipped < 0.5).then(|| (-2.0 * flipped).ln_1p())
    };
    let logs = (0..count).map(log_shrinking).collect::<Option<Vec<_>>>()?;
    let prior = |effect| {
        let signed = |parity: usize| if flips(effect, parity) { logs[parity] } else { -logs[parity] };
        let log = 2.0 * (0..count).map(signed).sum::<f64>() / count as f64;
        match -log.exp_m1() / 2.0 {
            _ if effect == 0 => Some(0.0),
            prior if prior < -tolerance => None,
            prior => Some(if chances[effect] > 0.0 { prior.max(0.0) } else { 0.0 }),
        }
    };
    (0..count).map(prior).collect()
}

/// The chance that two of these cases strike together if they are taken for independent faults, to second order.
pub(super) fn overlap(cases: &[Case]) -> f64 {
    let (mut pairs, mut earlier) = (0.0, 0.0);
    for (_, p) in cases {
        pairs += earlier * p;
        earlier += p;
    }
    pairs
}
