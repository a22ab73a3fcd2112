//! Gaussian elimination on one connected piece of what peeling leaves.
//!
//! Each variable becomes a vector of three blocks: its checks, its observables, and a one that names it. Adding
//! vectors adds all three. So a sum that violates no check shows in its second block whether it is a logical operator,
//! and a sum that matches the syndrome shows in its third which variables to flip.

use bp::Problem;
use gf2::words;

/// A piece with more variables or checks than this is left to the other stages: its vectors would take gigabytes.
const MAX_SIZE: usize = osd::MAX_CHECKS;
const NONE: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(super) struct Core {
    variables: Vec<usize>,
    checks: Vec<usize>,
    /// For each check of the problem, its place in `checks`.
    places: Vec<usize>,
    /// The independent vectors, end to end, and for each place the one whose lowest check it is.
    basis: Vec<u64>,
    pivots: Vec<usize>,
    vector: Vec<u64>,
}

impl Core {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            variables: Vec::new(),
            checks: Vec::new(),
            places: vec![NONE; problem.check_count()],
            basis: Vec::new(),
            pivots: Vec::new(),
            vector: Vec::new(),
        }
    }

    pub(super) fn checks(&self) -> &[usize] {
        &self.checks
    }

    /// Takes the piece that holds `start` out of `undecided`.
    pub(super) fn gather(&mut self, problem: &Problem, start: usize, undecided: &mut [u64]) {
        self.checks.drain(..).for_each(|check| self.places[check] = NONE);
        self.variables.clear();
        self.variables.push(start);
        words::flip(undecided, start);
        let mut next = 0;
        while let Some(&variable) = self.variables.get(next) {
            next += 1;
            for &check in problem.graph().checks_of(variable) {
                if self.places[check] != NONE {
                    continue;
                }
                self.places[check] = self.checks.len();
                self.checks.push(check);
                for &other in problem.graph().variables_of(check) {
                    if words::get(undecided, other) {
                        words::flip(undecided, other);
                        self.variables.push(other);
                    }
                }
            }
        }
    }

    /// If the piece can explain its checks of `residual`, clears them and flips the variables that do so in
    /// `correction`. Returns whether the piece holds a logical operator.
    pub(super) fn solve(&mut self, problem: &Problem, residual: &mut [u64], correction: &mut [u64]) -> bool {
        if self.variables.len().max(self.checks.len()) > MAX_SIZE {
            return false;
        }
        let flips_start = words::count(self.checks.len());
        let names_start = flips_start + words::count(problem.observables().row_count());
        self.vector.resize(names_start + words::count(self.variables.len()), 0);
        self.basis.clear();
        self.pivots.clear();
        self.pivots.resize(self.checks.len(), NONE);

        let mut is_ambiguous = false;
        for index in 0..self.variables.len() {
            let variable = self.variables[index];
            self.vector.fill(0);
            problem
                .graph()
                .checks_of(variable)
                .iter()
                .for_each(|&check| words::flip(&mut self.vector, self.places[check]));
            if names_start > flips_start {
                problem.add_flips(variable, &mut self.vector[flips_start..names_start]);
            }
            words::flip(&mut self.vector[names_start..], index);
            match self.reduce(flips_start) {
                Some(place) => {
                    self.pivots[place] = self.basis.len();
                    self.basis.extend_from_slice(&self.vector);
                }
                // Without observables, any two corrections count as different classes.
                None => {
                    is_ambiguous |=
                        names_start == flips_start || !words::is_zero(&self.vector[flips_start..names_start])
                }
            }
        }

        self.vector.fill(0);
        for (place, _) in self.checks.iter().enumerate().filter(|&(_, &check)| words::get(residual, check)) {
            words::flip(&mut self.vector, place);
        }
        if self.reduce(flips_start).is_none() {
            for index in words::support(&self.vector[names_start..]) {
                words::flip(correction, self.variables[index]);
                problem.graph().checks_of(self.variables[index]).iter().for_each(|&check| words::flip(residual, check));
            }
        }
        is_ambiguous
    }

    /// Adds basis vectors to the one at hand until it violates no check, or else returns the place that has no pivot.
    fn reduce(&mut self, check_words: usize) -> Option<usize> {
        loop {
            let place = words::support(&self.vector[..check_words]).next()?;
            match self.pivots[place] {
                NONE => return Some(place),
                start => words::xor(&mut self.vector, &self.basis[start..]),
            }
        }
    }
}
