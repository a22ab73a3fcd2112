//! The erasure stage: looks for a correction among the variables that a shot erases.
//!
//! An erased variable flips at no cost, so no correction is likelier than one inside the erasure, and finding one is
//! linear algebra. First comes [peeling](Peeler), and what cannot be peeled goes to [elimination](core).
//!
//! A shot whose syndrome is left unexplained has other faults too, and is handed on. If a logical operator lies inside
//! the erasure, two classes are exactly as likely, whichever stage settles the shot. Its confidence is then 0.

mod core;

use bp::decoding::ERASED;
use bp::{Error, Problem, Shot};
use gf2::{BitVector, words};
use tanner::{Order, Peeler};

use self::core::Core;
use super::plan::Plan;
use super::stage::{Stage, Work};

#[derive(Clone, Debug)]
pub(super) struct ErasureStage {
    /// The variables whose usual prior is ½.
    always_erased: BitVector,
    /// The shot's erased variables that are not yet decided, packed.
    undecided: Vec<u64>,
    peeler: Peeler,
    residual: Vec<u64>,
    core: Core,
    /// The shots of the batch whose erasure holds a logical operator.
    ambiguous: Vec<usize>,
    next: Box<dyn Stage>,
}

/// What a shot's priors say.
struct Findings {
    /// It erases a variable that is not always erased.
    erases: bool,
    /// A variable may be likelier than not. That has a negative cost, so a free correction need not be the best.
    has_likely: bool,
}

impl Stage for ErasureStage {
    fn run(&mut self, work: &mut Work) -> Result<(), Error> {
        self.settle(work);
        self.next.run(work)?;
        for &shot in &self.ambiguous {
            let (_, report) = work.out.shot_mut(shot);
            report.confidence = Some(0.0);
        }
        Ok(())
    }

    fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.always_erased = always_erased(problem);
        self.next.set_priors(problem)
    }

    fn describe(&self, plan: &mut Plan) {
        self.next.describe(plan);
    }

    fn boxed_clone(&self) -> Box<dyn Stage> {
        Box::new(self.clone())
    }
}

fn always_erased(problem: &Problem) -> BitVector {
    problem.priors().iter().map(|&prior| prior == ERASED).collect()
}

impl ErasureStage {
    pub(super) fn new(problem: &Problem, next: Box<dyn Stage>) -> Self {
        Self {
            always_erased: always_erased(problem),
            undecided: vec![0; words::count(problem.variable_count())],
            peeler: Peeler::new(problem.check_count()),
            residual: vec![0; words::count(problem.check_count())],
            core: Core::new(problem),
            ambiguous: Vec::new(),
            next,
        }
    }

    /// Takes the shots that it settles out of `open`.
    fn settle(&mut self, work: &mut Work) {
        let Work { problem, batch, open, out, .. } = work;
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

    fn peel(&mut self, problem: &Problem, correction: &mut [u64]) {
        let graph = problem.graph();
        for variable in words::support(&self.undecided) {
            graph.checks_of(variable).iter().for_each(|&check| self.peeler.connect(variable, check));
        }
        self.peeler.peel(Order::OldestFirst, &mut self.residual, |variable, flips| {
            words::flip(&mut self.undecided, variable);
            words::flip_if(correction, variable, flips);
            graph.checks_of(variable).iter().copied()
        });
    }

    /// Solves for what peeling left, one connected piece at a time. Returns whether any holds a logical operator.
    fn eliminate(&mut self, problem: &Problem, correction: &mut [u64]) -> bool {
        let mut is_ambiguous = false;
        for word in 0..self.undecided.len() {
            while self.undecided[word] != 0 {
                let variable = word * 64 + self.undecided[word].trailing_zeros() as usize;
                self.core.gather(problem, variable, &mut self.undecided);
                self.peeler.clear(self.core.checks().iter().copied());
                is_ambiguous |= self.core.solve(problem, &mut self.residual, correction);
            }
        }
        is_ambiguous
    }
}
