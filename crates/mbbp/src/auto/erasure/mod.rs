//! The erasure stage: looks for a correction among the variables that a shot erases.
//!
//! An erased variable flips at no cost, so no correction is likelier than one inside the erasure, and finding one is
//! linear algebra. First comes *peeling*: a check with a single erased variable decides it, which may leave another
//! check with a single one. What cannot be peeled goes to [elimination](core).
//!
//! With v₀, v₁ and v₂ erased, and the checks v₀ + v₁ = 1, v₁ + v₂ = 1 and v₂ + v₃ = 0, the last gives v₂ = 0, the
//! second then v₁ = 1, and the first v₀ = 0.
//!
//! A shot whose syndrome is left unexplained has other faults too, and is handed on. If a logical operator lies inside
//! the erasure, two classes are exactly as likely, whichever stage settles the shot. Its confidence is then 0.

mod core;

use bp::decoding::ERASED;
use bp::{Batch, Decodings, Problem, Shot};
use gf2::{BitVector, words};

use self::core::Core;

#[derive(Clone, Debug)]
pub(super) struct Erasure {
    /// The variables whose usual prior is ½.
    always_erased: BitVector,
    /// The shot's erased variables that are not yet decided, packed.
    undecided: Vec<u64>,
    /// For each check.
    checks: Vec<Check>,
    /// Room for a queue of the checks that were left with one undecided variable.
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

/// What a shot's priors say.
struct Findings {
    /// It erases a variable that is not always erased.
    erases: bool,
    /// A variable may be likelier than not. That has a negative cost, so a free correction need not be the best.
    has_likely: bool,
}

impl Erasure {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            always_erased: problem.priors().iter().map(|&prior| prior == ERASED).collect(),
            undecided: vec![0; words::count(problem.variable_count())],
            checks: vec![Check::default(); problem.check_count()],
            ready: vec![0; problem.check_count() + 1],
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
            let findings = self.find_erased(problem, &shot);
            if !findings.erases {
                return true;
            }
            let (correction, _) = out.shot_mut(index);
            self.residual.copy_from_slice(shot.syndrome());
            self.peel(problem, correction);
            if self.eliminate(problem, correction) {
                self.ambiguous.push(index);
            }
            let is_settled = words::is_zero(&self.residual) && !findings.has_likely;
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

    fn find_erased(&mut self, problem: &Problem, shot: &Shot) -> Findings {
        let mut findings = Findings { erases: false, has_likely: problem.has_likely_variables() };
        self.undecided.copy_from_slice(self.always_erased.words());
        shot.for_each_prior(|variable, prior| {
            if (prior == ERASED) != words::get(&self.undecided, variable) {
                words::flip(&mut self.undecided, variable);
            }
            findings.has_likely |= prior > ERASED;
        });
        findings.erases = self.undecided.iter().zip(self.always_erased.words()).any(|(now, always)| now & !always != 0);
        findings
    }

    /// Whether a check becomes ready, or a variable flips, is as good as random. A branch on either would often be
    /// mispredicted, so a check is always written to the queue and only sometimes kept, and a flip may be one of zero.
    fn peel(&mut self, problem: &Problem, correction: &mut [u64]) {
        let graph = problem.graph();
        let (checks, ready, residual) = (&mut self.checks[..], &mut self.ready[..], &mut self.residual[..]);
        let mut queued = 0;
        for variable in words::support(&self.undecided) {
            for &check in graph.checks_of(variable) {
                checks[check].count += 1;
                checks[check].sum ^= variable as u32;
                ready[queued] = check;
                queued += usize::from(checks[check].count == 1);
            }
        }
        // So far the queue holds every check that was touched.
        let touched = std::mem::take(&mut queued);
        for place in 0..touched {
            ready[queued] = ready[place];
            queued += usize::from(checks[ready[place]].count == 1);
        }

        let mut next = 0;
        while next < queued {
            let check = ready[next];
            next += 1;
            if checks[check].count == 0 {
                continue;
            }
            let variable = checks[check].sum as usize;
            let flip = u64::from(words::get(residual, check));
            words::flip(&mut self.undecided, variable);
            correction[variable / 64] ^= flip << (variable % 64);
            for &other in graph.checks_of(variable) {
                residual[other / 64] ^= flip << (other % 64);
                checks[other].count -= 1;
                checks[other].sum ^= variable as u32;
                ready[queued] = other;
                queued += usize::from(checks[other].count == 1);
            }
        }
    }

    /// Solves for what peeling left, one connected piece at a time. Returns whether any holds a logical operator.
    fn eliminate(&mut self, problem: &Problem, correction: &mut [u64]) -> bool {
        let mut is_ambiguous = false;
        for word in 0..self.undecided.len() {
            while self.undecided[word] != 0 {
                let variable = word * 64 + self.undecided[word].trailing_zeros() as usize;
                self.core.gather(problem, variable, &mut self.undecided);
                self.core.checks().iter().for_each(|&check| self.checks[check] = Check::default());
                is_ambiguous |= self.core.solve(problem, &mut self.residual, correction);
            }
        }
        is_ambiguous
    }
}
