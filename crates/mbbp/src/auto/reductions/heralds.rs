//! Finds the *heralds*: checks that only tell whether a qubit was erased, which is how Stim writes heralded erasure.
//!
//! Such a check has equally likely faults, one for each Pauli that the erasure may leave. Their *effects*, on the other
//! checks and the observables, therefore form a group. The *blank* fault, the identity, has no effect:
//!
//! ```text
//! fault     checks            if H fires                      if it is quiet
//! I         H                 each of the four effects is     an effect takes two faults,
//! X         H  a              as likely, just as if two       so it is as likely as a rare
//! Z         H     b           variables, on a and on b,       fault of its own
//! Y         H  a  b           were erased
//! ```
//!
//! Both statements are exact, so a check that has this shape by chance loses nothing by being taken for a herald.

use bp::Problem;
use bp::decoding::ERASED;
use gf2::sets::sum;
use gf2::{SparseMatrix, words};

/// The Paulis on two qubits.
const MOST_FAULTS: usize = 16;
/// Sums of the same probabilities in another order differ by far less than this share.
const TOLERANCE: f64 = 1e-9;
/// The corners of a planar code have the shape of heralds. It takes more than those to repay priors for each shot.
const FEWEST_HERALDS: usize = 3;
const MOST_CHECKS_PER_HERALD: usize = 4;

#[derive(Debug)]
pub(super) struct Herald {
    pub(super) check: usize,
    /// In such an order that the effects add as the indices do under XOR. The blank fault is the first.
    pub(super) faults: Vec<usize>,
}

/// Heralds that share no fault, or `None` if there are too few.
pub(super) fn find(problem: &Problem) -> Option<Vec<Herald>> {
    let are_enough = |count: usize| count >= FEWEST_HERALDS && count * MOST_CHECKS_PER_HERALD >= problem.check_count();
    let may_be_herald = |check: &usize| {
        let faults = problem.graph().variables_of(*check);
        let is_private = |&fault: &usize| problem.graph().checks_of(fault).len() == 1;
        faults.len() <= MOST_FAULTS && faults.iter().any(is_private) && are_even(faults, problem.priors())
    };
    let candidates: Vec<_> = (0..problem.check_count()).filter(may_be_herald).collect();
    // Without observables, any fault on a single check would pass for a blank one.
    if !are_enough(candidates.len()) || problem.observables().row_count() == 0 {
        return None;
    }

    let columns = problem.graph().checks().vstack(problem.observables()).ok()?.transpose();
    let mut is_taken = vec![false; problem.variable_count()];
    let mut heralds = Vec::new();
    for check in candidates {
        let faults = problem.graph().variables_of(check);
        if faults.iter().any(|&fault| is_taken[fault]) {
            continue;
        }
        if let Some(herald) = Herald::new(check, faults, &columns) {
            faults.iter().for_each(|&fault| is_taken[fault] = true);
            heralds.push(herald);
        }
    }
    are_enough(heralds.len()).then_some(heralds)
}

impl Herald {
    /// `None` unless the effects of these faults form a group. `columns` has each fault's checks and observables.
    fn new(check: usize, faults: &[usize], columns: &SparseMatrix) -> Option<Self> {
        let effect = |fault: usize| sum(columns.row(fault), &[check]);
        let with_effect = |wanted: Vec<usize>| faults.iter().copied().find(|&fault| effect(fault) == wanted);
        // The lightest effects become the generators: X and Z, not Y.
        let mut lightest_first = faults.to_vec();
        lightest_first.sort_by_key(|&fault| columns.row(fault).len());

        let mut group = vec![with_effect(Vec::new())?];
        for generator in lightest_first {
            if group.iter().any(|&fault| effect(fault) == effect(generator)) {
                continue;
            }
            for index in 0..group.len() {
                group.push(with_effect(sum(&effect(group[index]), &effect(generator)))?);
            }
        }
        (group.len() == faults.len()).then_some(Self { check, faults: group })
    }

    /// The faults of whose effects all others are sums.
    pub(super) fn generators(&self) -> impl Iterator<Item = usize> {
        (0..self.faults.len().ilog2()).map(|bit| self.faults[1 << bit])
    }

    /// Whether it is still a herald under these priors.
    pub(super) fn suits(&self, priors: &[f64]) -> bool {
        are_even(&self.faults, priors)
    }

    /// The prior r with which each effect occurs independently while the herald is quiet.
    ///
    /// For n faults of prior q, an even number of which occur, any sum of checks that they touch has the mean sign
    /// 1 / cosh(½n·ln(1 − 2q)). Half of the effects flip that sum, so the mean is also (1 − 2r)^½n.
    pub(super) fn quiet_prior(&self, priors: &[f64]) -> f64 {
        let half = self.faults.len() as f64 / 2.0;
        let argument = half * (-2.0 * priors[self.faults[0]]).ln_1p();
        // In this form, a tiny prior does not round to 0.
        let ln_cosh = (2.0 * (argument / 2.0).sinh().powi(2)).ln_1p();
        -(-ln_cosh / half).exp_m1() / 2.0
    }

    /// Replaces its faults in a correction by the fewest that have the same effect and give its check this value.
    pub(super) fn settle(&self, has_fired: bool, correction: &mut [u64]) {
        let mut total = 0;
        for (index, &fault) in self.faults.iter().enumerate() {
            if words::get(correction, fault) {
                words::flip(correction, fault);
                total ^= index;
            }
        }
        words::flip(correction, self.faults[total]);
        if !has_fired {
            words::flip(correction, self.faults[0]);
        }
    }
}

/// Whether these faults, of which there is at least one, are equally likely, and neither impossible nor erased.
fn are_even(faults: &[usize], priors: &[f64]) -> bool {
    let first = priors[faults[0]];
    first > 0.0 && first < ERASED && faults.iter().all(|&fault| (priors[fault] - first).abs() <= TOLERANCE * first)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The probability of each total effect, over the subsets of faults whose size passes.
    fn totals(count: usize, prior: f64, passes: impl Fn(u32) -> bool) -> Vec<f64> {
        let mut totals = vec![0.0; count];
        for subset in (0..1u32 << count).filter(|subset| passes(subset.count_ones())) {
            let total = (0..count).filter(|index| subset >> index & 1 == 1).fold(0, |total, index| total ^ index);
            let size = subset.count_ones() as i32;
            totals[total] += prior.powi(size) * (1.0 - prior).powi(count as i32 - size);
        }
        let whole: f64 = totals.iter().sum();
        totals.iter().map(|total| total / whole).collect()
    }

    #[test]
    fn the_quiet_prior_gives_each_effect_the_probability_that_enumeration_does() {
        for count in [2, 4, 16] {
            for prior in [1e-9, 0.003, 0.1, 0.45] {
                let quiet = Herald { check: 0, faults: (0..count).collect() }.quiet_prior(&vec![prior; count]);
                let (found, expected) = (totals(count, quiet, |_| true), totals(count, prior, |size| size % 2 == 0));
                for (found, expected) in found.iter().zip(expected) {
                    assert!((found / expected - 1.0).abs() < 1e-9, "{count} {prior}: {found} {expected}");
                }
            }
        }
    }
}
