//! From the faults of the failed shots to the shares and their intervals.
//!
//! A shot's *score* for a group is the derivative of the logarithm of its probability by that of the group's noise. A variable
//! with the prior p and the slope w adds (x − p) · w / (p (1 − p)), where x is 1 if it flipped. The mean score of the failures
//! is the sensitivity.

use crate::Share;
use sim::Z;

use crate::groups::Groups;

/// With fewer, the spread of the scores is itself unknown.
const FEWEST_FAILURES: f64 = 10.0;

/// Sums over the failures of one score without its constant part, of its square, and of its product with that of all groups.
#[derive(Clone, Copy, Default)]
struct Sums {
    plain: f64,
    square: f64,
    with_whole: f64,
}

impl Sums {
    fn add(&mut self, score: f64, whole: f64) {
        self.plain += score;
        self.square += score * score;
        self.with_whole += score * whole;
    }
}

pub(crate) struct Scores<'a> {
    groups: &'a Groups,
    priors: &'a [f64],
    failures: f64,
    of_groups: Vec<Sums>,
    whole: Sums,
}

impl<'a> Scores<'a> {
    pub(crate) fn new(groups: &'a Groups, priors: &'a [f64]) -> Self {
        Self {
            groups,
            priors,
            failures: 0.0,
            of_groups: vec![Sums::default(); groups.names.len()],
            whole: Sums::default(),
        }
    }

    /// What a flip of the variable adds to the score of each of its groups.
    fn terms(&self, variable: usize) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let variance = self.priors[variable] * (1.0 - self.priors[variable]);
        let slopes = self.groups.noises[variable].slopes.iter().filter(move |_| variance > 0.0);
        slopes.map(move |&(group, slope)| (group, slope / variance))
    }

    /// Counts a failure in which these variables flipped.
    pub(crate) fn add(&mut self, flipped: impl Iterator<Item = usize>) {
        let mut terms: Vec<_> = flipped.flat_map(|variable| self.terms(variable)).collect();
        terms.sort_by_key(|&(group, _)| group);
        let sum = |terms: &[(usize, f64)]| terms.iter().map(|(_, term)| term).sum();
        let whole = sum(&terms);
        terms.chunk_by(|a, b| a.0 == b.0).for_each(|own| self.of_groups[own[0].0].add(sum(own), whole));
        self.whole.add(whole, whole);
        self.failures += 1.0;
    }

    /// The exponent, and the shares with the greatest first. `None` unless the exponent is clearly above 0.
    pub(crate) fn shares(&self) -> Option<(f64, Vec<Share>)> {
        let mut usual = vec![0.0; self.of_groups.len()];
        for (variable, prior) in self.priors.iter().enumerate() {
            self.terms(variable).for_each(|(group, term)| usual[group] += prior * term);
        }
        let mean = |sum: f64| sum / self.failures;
        let whole_variance = mean(self.whole.square) - mean(self.whole.plain).powi(2);
        let exponent = mean(self.whole.plain) - usual.iter().sum::<f64>();
        if self.failures < FEWEST_FAILURES || exponent <= Z * mean(whole_variance.max(0.0)).sqrt() {
            return None;
        }
        let share = |((name, sums), usual): ((&String, &Sums), f64)| {
            let sensitivity = mean(sums.plain) - usual;
            let share = sensitivity / exponent;
            let variance = mean(sums.square) - mean(sums.plain).powi(2);
            let covariance = mean(sums.with_whole) - mean(sums.plain) * mean(self.whole.plain);
            // That of a ratio, to first order. One more fault is allowed for, so that a group never seen is not certain.
            let spread = (variance - 2.0 * share * covariance + share * share * whole_variance).max(0.0) + mean(1.0);
            let margin = Z * mean(spread).sqrt() / exponent;
            Share { name: name.clone(), share, interval: (share - margin, share + margin), sensitivity }
        };
        let mut shares: Vec<_> = self.groups.names.iter().zip(&self.of_groups).zip(usual).map(share).collect();
        shares.sort_by(|a, b| b.share.total_cmp(&a.share));
        Some((exponent, shares))
    }
}
