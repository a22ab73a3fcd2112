//! The short stabilisers of a problem, and the equally likely corrections that they lead to.
//!
//! On a code, two classes often hold corrections of the same weight, and the class with more of them is the likelier.
//! Members find only some. A correction that covers half of a stabiliser has a twin on the other half, so knowing the
//! stabilisers completes the count. A problem does not list them, but they are its light sets of variables that
//! violate no check and flip no observable.

use bp::Problem;
use gf2::{SparseMatrix, words};

/// The steps that the search starts with, and gains for each variable. The bound keeps the time linear.
const STEPS: (usize, usize) = (1_000_000, 5000);
const MAX_WEIGHT: usize = 10;
/// A neighbour may cost this many nats more, so that priors need not be exactly equal.
const TOLERANCE: f64 = 1.0;

pub(super) struct Stabilisers {
    supports: SparseMatrix,
    by_variable: SparseMatrix,
    /// For each stabiliser, what adding it would cost the correction at hand; between calls, the empty correction.
    changes: Vec<f64>,
    costs: Vec<f64>,
    neighbour: Vec<u64>,
}

impl Stabilisers {
    /// Looks for stabilisers no heavier than the checks, as a CSS code's two types of checks are usually alike.
    pub(super) fn find(problem: &Problem) -> Self {
        let mut search = Search {
            problem,
            max_weight: problem.graph().checks().max_row_weight().min(MAX_WEIGHT),
            max_degree: problem.graph().variables().max_row_weight(),
            support: Vec::new(),
            is_banned: vec![false; problem.variable_count()],
            steps_left: STEPS.0,
            found: SparseMatrix::zeros(0, problem.variable_count()),
        };
        for first in 0..problem.variable_count() {
            search.steps_left += STEPS.1;
            search.grow(first, &[]);
            search.is_banned[first] = true;
        }
        let cost = |support: &[usize]| support.iter().map(|&variable| problem.llrs()[variable]).sum();
        let costs: Vec<f64> = search.found.rows().map(cost).collect();
        Self {
            by_variable: search.found.transpose(),
            supports: search.found,
            changes: costs.clone(),
            costs,
            neighbour: vec![0; words::count(problem.variable_count())],
        }
    }

    /// Calls `visit` with each correction that is one stabiliser away and costs about as much or less.
    pub(super) fn for_each_neighbour(&mut self, problem: &Problem, correction: &[u64], mut visit: impl FnMut(&[u64])) {
        for variable in words::support(correction) {
            self.by_variable
                .row(variable)
                .iter()
                .for_each(|&touched| self.changes[touched] -= 2.0 * problem.llrs()[variable]);
        }
        for &touched in words::support(correction).flat_map(|variable| self.by_variable.row(variable)) {
            if std::mem::replace(&mut self.changes[touched], self.costs[touched]) <= TOLERANCE {
                self.neighbour.copy_from_slice(correction);
                self.supports.row(touched).iter().for_each(|&variable| words::flip(&mut self.neighbour, variable));
                visit(&self.neighbour);
            }
        }
    }
}

/// Grows a support by trying each variable of a violated check in turn.
struct Search<'a> {
    problem: &'a Problem,
    max_weight: usize,
    max_degree: usize,
    support: Vec<usize>,
    is_banned: Vec<bool>,
    steps_left: usize,
    found: SparseMatrix,
}

impl Search<'_> {
    fn grow(&mut self, variable: usize, violated: &[usize]) {
        let graph = self.problem.graph();
        let checks = graph.checks_of(variable);
        let cancelled = checks.iter().filter(|check| violated.contains(check)).count();
        let spare = self.max_weight.saturating_sub(self.support.len() + 1);
        self.steps_left = self.steps_left.saturating_sub(1);
        if self.steps_left == 0 || violated.len() + checks.len() - 2 * cancelled > spare * self.max_degree {
            return;
        }
        let remaining = violated.iter().filter(|check| !checks.contains(check));
        let violated: Vec<_> =
            remaining.chain(checks.iter().filter(|check| !violated.contains(check))).copied().collect();
        self.support.push(variable);
        self.is_banned[variable] = true;
        let candidate_count =
            |&&check: &&usize| graph.variables_of(check).iter().filter(|&&other| !self.is_banned[other]).count();
        if let Some(&check) = violated.iter().min_by_key(candidate_count) {
            let candidates: Vec<_> =
                graph.variables_of(check).iter().filter(|&&other| !self.is_banned[other]).collect();
            for &&candidate in &candidates {
                self.grow(candidate, &violated);
                self.is_banned[candidate] = true;
            }
            candidates.into_iter().for_each(|&candidate| self.is_banned[candidate] = false);
        } else {
            let mut flips = vec![0; words::count(self.problem.observables().row_count())];
            self.support.iter().for_each(|&variable| self.problem.add_flips(variable, &mut flips));
            if words::is_zero(&flips) {
                self.found.push_row(&self.support).expect("the variables are the problem's");
            }
        }
        self.is_banned[variable] = false;
        self.support.pop();
    }
}

#[cfg(test)]
mod tests {
    use codes::{Bicycle, Pauli};

    use super::*;

    #[test]
    fn the_x_checks_are_recovered_from_the_z_checks() {
        for name in ["bb72", "bb144", "ub126a"] {
            let code = name.parse::<Bicycle>().unwrap().code();
            let problem = Problem::uniform(code.checks(Pauli::Z).clone(), 0.05).unwrap();
            let problem = problem.with_observables(code.logicals(Pauli::Z).to_sparse()).unwrap();
            let found = Stabilisers::find(&problem).supports;
            let (hx, span) = (code.checks(Pauli::X), code.checks(Pauli::X).to_dense().echelon());
            assert!(hx.rows().all(|check| found.rows().any(|row| row == check)), "{name}");
            assert!(found.to_dense().rows().all(|row| span.contains(&row).unwrap()), "{name}");
        }
    }
}
