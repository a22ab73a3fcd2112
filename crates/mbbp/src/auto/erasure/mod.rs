//! The erasure stage: looks for a correction among the variables that a shot erases.
//!
//! An erased variable flips at no cost, so no correction is likelier than one inside the erasure, and finding one is
//! linear algebra. First comes *peeling*: a check with a single erased variable decides it, which may leave another
//! check with a single one. What cannot be peeled goes to [elimination](core).
//!
//! With v₀, v₁ and v₂ erased, and the checks v₀ + v₁ = 1, v₁ + v₂ = 1 and v₂ + v₃ = 0, the last gives v₂ = 0, the second
//! then v₁ = 1, and the first v₀ = 0.
//!
//! A shot whose syndrome is left unexplained has other faults too, and is handed on. If a logical operator lies inside
//! the erasure, two classes are exactly as likely, whichever stage settles the shot. Its confidence is then 0.

mod core;

use bp::decoding::{ERASED, ShotProblem};
use bp::{Batch, Decodings, Problem};
use gf2::words;

use self::core::Core;

#[derive(Clone, Debug)]
pub(super) struct Erasure {
    shot: ShotProblem,
    /// The variables whose usual prior is ½.
    always_erased: Vec<usize>,
    /// The shot's erased variables, and those of them that are not yet decided, packed.
    erased: Vec<usize>,
    undecided: Vec<u64>,
    /// For each check.
    checks: Vec<Check>,
    /// Checks that were left with one undecided variable.
    ready: Vec<usize>,
    residual: Vec<u64>,
    core: Core,
    ambiguous: Vec<usize>,
}

/// The undecided variables on a check: how many, and the XOR of their indices, which names the last one.
#[derive(Clone, Copy, Debug, Default)]
struct Check {
    count: u32,
    sum: u32,
}

impl Erasure {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            shot: ShotProblem::new(problem),
            always_erased: (0..problem.variable_count()).filter(|&v| problem.priors()[v] == ERASED).collect(),
            erased: Vec::new(),
            undecided: vec![0; words::count(problem.variable_count())],
            checks: vec![Check::default(); problem.check_count()],
            ready: Vec::new(),
            residual: vec![0; words::count(problem.check_count())],
            core: Core::new(problem),
            ambiguous: Vec::new(),
        }
    }

    /// Takes the shots that it settles out of `open`.
    pub(super) fn run(&mut self, problem: &Problem, batch: &Batch, open: &mut Vec<usize>, out: &mut Decodings) {
        self.ambiguous.clear();
        if !batch.has_priors() {
            return;
        }
        open.retain(|&index| {
            let shot = batch.shot(index);
            self.shot.load(problem, &shot);
            if !self.find_erased(problem) {
                return true;
            }
            let (correction, _) = out.shot_mut(index);
            self.residual.copy_from_slice(shot.syndrome());
            self.peel(problem, correction);
            if self.eliminate(problem, correction) {
                self.ambiguous.push(index);
            }
            // A variable likelier than not has a negative cost, so a free correction need not be the best.
            let is_settled = words::is_zero(&self.residual) && !self.shot.problem().has_likely_variables();
            if !is_settled {
                correction.fill(0);
            }
            !is_settled
        });
    }

    /// The shots of the last batch whose erasure holds a logical operator.
    pub(super) fn ambiguous(&self) -> &[usize] {
        &self.ambiguous
    }

    /// Returns whether the shot erases anything.
    fn find_erased(&mut self, usual: &Problem) -> bool {
        let priors = self.shot.problem().priors();
        self.erased.clear();
        self.erased.extend(self.shot.changed().iter().filter(|&&v| priors[v] == ERASED && usual.priors()[v] != ERASED));
        let erases = !self.erased.is_empty();
        self.erased.extend(self.always_erased.iter().filter(|&&variable| priors[variable] == ERASED));
        erases
    }

    fn peel(&mut self, problem: &Problem, correction: &mut [u64]) {
        let graph = problem.graph();
        for &variable in &self.erased {
            words::flip(&mut self.undecided, variable);
            for &check in graph.checks_of(variable) {
                self.checks[check].count += 1;
                self.checks[check].sum ^= variable as u32;
                if self.checks[check].count == 1 {
                    self.ready.push(check);
                }
            }
        }
        while let Some(check) = self.ready.pop() {
            if self.checks[check].count != 1 {
                continue;
            }
            let variable = self.checks[check].sum as usize;
            let flips = u64::from(words::get(&self.residual, check));
            words::flip(&mut self.undecided, variable);
            // Half of the erased variables flip, so a branch on that would be mispredicted.
            correction[variable / 64] ^= flips << (variable % 64);
            for &other in graph.checks_of(variable) {
                self.residual[other / 64] ^= flips << (other % 64);
                self.checks[other].count -= 1;
                self.checks[other].sum ^= variable as u32;
                if self.checks[other].count == 1 {
                    self.ready.push(other);
                }
            }
        }
    }

    /// Solves for what peeling left, one connected piece at a time. Returns whether any holds a logical operator.
    fn eliminate(&mut self, problem: &Problem, correction: &mut [u64]) -> bool {
        let mut is_ambiguous = false;
        for &variable in &self.erased {
            if words::get(&self.undecided, variable) {
                self.core.gather(problem, variable, &mut self.undecided);
                self.core.checks().iter().for_each(|&check| self.checks[check] = Check::default());
                is_ambiguous |= self.core.solve(problem, &mut self.residual, correction);
            }
        }
        is_ambiguous
    }
}
