//! Finds the short stabilisers of a problem: its light sets of variables that violate no check and flip no observable.

use bp::Problem;
use gf2::{SparseMatrix, words};
use smallvec::SmallVec;

/// The steps that the search starts with, and gains for each variable. The bound keeps the time linear.
const FIRST_STEPS: usize = 1_000_000;
const STEPS_PER_VARIABLE: usize = 5000;
const MAX_WEIGHT: usize = 10;
/// A check with more variables than this is not branched on. It would cost that many steps, and give a flood of sets.
const WIDEST_CHECK: usize = 64;

/// A few checks or variables. The search makes two such lists at each step, so they stay off the heap.
type Indices = SmallVec<[usize; 16]>;

/// The stabilisers no heavier than the checks, one to a row, as a CSS code's two types of checks are usually alike.
pub(super) fn find(problem: &Problem) -> SparseMatrix {
    let mut search = Search {
        problem,
        max_weight: problem.graph().checks().max_row_weight().min(MAX_WEIGHT),
        max_degree: problem.graph().variables().max_row_weight(),
        support: Vec::new(),
        is_banned: vec![false; problem.variable_count()],
        steps_left: FIRST_STEPS,
        found: SparseMatrix::zeros(0, problem.variable_count()),
    };
    for first in 0..problem.variable_count() {
        search.steps_left += STEPS_PER_VARIABLE;
        search.grow(first, &[]);
        search.is_banned[first] = true;
    }
    search.found
}

/// Grows a support by trying each variable of a violated check in turn.
struct Search<'a> {
    problem: &'a Problem,
    max_weight: usize,
    max_degree: usize,
    support: Vec<usize>,
    /// Variables in the support, and those whose every stabiliser with it has been found.
    is_banned: Vec<bool>,
    steps_left: usize,
    found: SparseMatrix,
}

impl Search<'_> {
    /// Tries the support with `variable` added. `violated` holds the checks that it violates without.
    fn grow(&mut self, variable: usize, violated: &[usize]) {
        let checks = self.problem.graph().checks_of(variable);
        let cancelled = checks.iter().filter(|check| violated.contains(check)).count();
        let violated_count = violated.len() + checks.len() - 2 * cancelled;
        let spare = self.max_weight.saturating_sub(self.support.len() + 1);
        self.steps_left = self.steps_left.saturating_sub(1);
        if self.steps_left == 0 || violated_count > spare * self.max_degree {
            return;
        }
        let still_violated = violated.iter().filter(|check| !checks.contains(check));
        let newly_violated = checks.iter().filter(|check| !violated.contains(check));
        let violated: Indices = still_violated.chain(newly_violated).copied().collect();

        self.support.push(variable);
        self.is_banned[variable] = true;
        let narrow = violated.iter().filter(|&&check| self.problem.graph().variables_of(check).len() <= WIDEST_CHECK);
        match narrow.min_by_key(|&&check| self.candidates(check).count()) {
            Some(&check) => self.branch(check, &violated),
            None if violated.is_empty() => self.keep_unless_logical(),
            None => {}
        }
        self.is_banned[variable] = false;
        self.support.pop();
    }

    fn candidates(&self, check: usize) -> impl Iterator<Item = usize> {
        self.problem.graph().variables_of(check).iter().copied().filter(|&variable| !self.is_banned[variable])
    }

    fn branch(&mut self, check: usize, violated: &[usize]) {
        let candidates: Indices = self.candidates(check).collect();
        for &candidate in &candidates {
            self.grow(candidate, violated);
            self.is_banned[candidate] = true;
        }
        candidates.into_iter().for_each(|candidate| self.is_banned[candidate] = false);
    }

    fn keep_unless_logical(&mut self) {
        let mut flips = vec![0; words::count(self.problem.observables().row_count())];
        self.support.iter().for_each(|&variable| self.problem.add_flips(variable, &mut flips));
        if words::is_zero(&flips) {
            self.found.push_row(&self.support).expect("the variables are the problem's");
        }
    }
}

#[cfg(test)]
mod tests {
    use codes::{Bicycle, Pauli};

    use super::*;

    #[test]
    fn a_very_wide_check_gives_no_flood() {
        let checks = SparseMatrix::from_rows(1000, std::iter::once(0..1000)).unwrap();
        assert_eq!(find(&Problem::uniform(checks, 0.01).unwrap()).row_count(), 0);
    }

    #[test]
    fn the_x_checks_are_recovered_from_the_z_checks() {
        for name in ["bb72", "bb144", "ub126a"] {
            let code = name.parse::<Bicycle>().unwrap().code();
            let problem = Problem::uniform(code.checks(Pauli::Z).clone(), 0.05).unwrap();
            let problem = problem.with_observables(code.logicals(Pauli::Z).to_sparse()).unwrap();
            let found = find(&problem);
            let (hx, span) = (code.checks(Pauli::X), code.checks(Pauli::X).to_dense().echelon());
            assert!(hx.rows().all(|check| found.rows().any(|row| row == check)), "{name}");
            assert!(found.to_dense().rows().all(|row| span.contains(&row).unwrap()), "{name}");
        }
    }
}
