use bp::{Problem, Report};
use gf2::words;

/// Whether a shot has failed: its correction is not solved, or it gets an observable wrong.
///
/// The correction is right if the observables of `variables` are just `flips`. Both are packed, and `flips` is left zero.
#[inline]
pub fn has_failed(problem: &Problem, report: &Report, variables: &[u64], flips: &mut [u64]) -> bool {
    add_flips(problem, variables, flips);
    let is_wrong = !words::is_zero(flips);
    if is_wrong {
        flips.fill(0);
    }
    is_wrong || !report.status.is_solved()
}

/// Adds the observables of some variables. Both are packed.
#[inline]
pub(crate) fn add_flips(problem: &Problem, variables: &[u64], flips: &mut [u64]) {
    if !words::is_zero(variables) {
        words::support(variables).for_each(|variable| problem.add_flips(variable, flips));
    }
}
