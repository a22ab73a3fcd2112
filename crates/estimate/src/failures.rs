//! The likeliest errors that have been seen to fail. Their probability is a *floor* under the rate.

use std::collections::BTreeSet;

use bp::Problem;

use crate::faults::Faults;

/// Any more would seldom add much.
const MOST_KEPT: usize = 10_000;

/// An error, as the variables that differ from what is usual, ascending.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Failure {
    /// The bits of its cost. That is never negative, so they sort as it does.
    cost: u64,
    pub(crate) variables: Vec<usize>,
}

impl Failure {
    /// How much less likely it is than no error at all, in nats.
    pub(crate) fn cost(&self) -> f64 {
        f64::from_bits(self.cost)
    }
}

/// Likeliest first. What it holds does not depend on the order in which they came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Failures(BTreeSet<Failure>);

/// The chance that a variable differs from what is usual.
fn chance(prior: f64) -> f64 {
    prior.min(1.0 - prior)
}

fn cost(variables: &[usize], priors: &[f64]) -> f64 {
    let one = |&variable: &usize| ((1.0 - chance(priors[variable])) / chance(priors[variable])).ln();
    variables.iter().map(one).fold(0.0, |sum, cost| sum + cost)
}

impl Failures {
    /// A variable that is listed twice cancels.
    pub(crate) fn add(&mut self, mut variables: Vec<usize>, problem: &Problem) {
        let variables: Vec<_> = gf2::sets::odd_entries(&mut variables).collect();
        self.insert(Failure { cost: cost(&variables, problem.priors()).to_bits(), variables });
    }

    fn insert(&mut self, failure: Failure) {
        if !self.is_full() || self.0.last().is_some_and(|last| failure < *last) {
            self.0.insert(failure);
        }
        if self.0.len() > MOST_KEPT {
            self.0.pop_last();
        }
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        other.0.into_iter().for_each(|failure| self.insert(failure));
    }

    pub(crate) fn is_full(&self) -> bool {
        self.0.len() == MOST_KEPT
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &Failure> {
        self.0.iter()
    }

    /// Whether the lightest of them are made of faults that are this many times rarer than a random draw.
    pub(crate) fn has_rare_onset(&self, faults: &Faults, rarity: f64) -> bool {
        let draws = self.iter().map(|failure| faults.without_coins(&failure.variables));
        let Some(lightest) = draws.min_by_key(Vec::len).filter(|draws| !draws.is_empty()) else { return false };
        let own = lightest.iter().map(|&fault| faults.rates[fault].ln()).sum::<f64>() / lightest.len() as f64;
        let of_a_draw = |&fault: &usize| faults.rates[fault] / faults.mean * faults.rates[fault].ln();
        own + rarity.ln() < faults.possible.iter().map(of_a_draw).sum()
    }

    /// The probability that a shot is exactly one of them, under these priors.
    pub(crate) fn floor(&self, priors: &[f64]) -> f64 {
        let of_no_error: f64 = priors.iter().map(|&prior| (-chance(prior)).ln_1p()).sum();
        self.iter().map(|failure| (of_no_error - cost(&failure.variables, priors)).exp()).sum()
    }
}
