//! Tells the failures that a better search would have avoided from those that no decoder could.
//!
//! The simulator knows which faults it drew. If they are far likelier than the decoder's answer, the decoder has *missed*
//! them. If they are not, the answer was about as good as the truth, and the failure is the code's.
//!
//! Say that three faults of prior 0.01 occur, and the answer has four in another class. Each costs 4.6 nats, so the truth
//! is 4.6 nats ahead, and the failure is missed. An answer with three would have been a fair tie.

use bp::decoding::ShotProblem;
use bp::{Problem, Report, Shot};
use gf2::words;

use crate::Experiment;

/// The truth must be this many nats likelier, or 20 times. A smaller lead may be outweighed by the answer's class.
const MISSED_BY: f64 = 3.0;

pub(crate) struct Audit {
    shot: ShotProblem,
    faults: Vec<u64>,
}

impl Audit {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self { shot: ShotProblem::new(problem), faults: Vec::new() }
    }

    /// For a shot that has failed. `difference` holds the variables in which the packed answer differs from the faults.
    pub(crate) fn is_missed(
        &mut self,
        experiment: &Experiment,
        shot: &Shot,
        report: &Report,
        answer: &[u64],
        difference: &[u64],
    ) -> bool {
        // An answer without the syndrome cannot have happened at all.
        if !report.status.is_solved() {
            return true;
        }
        self.faults.clear();
        self.faults.extend(answer);
        words::xor(&mut self.faults, difference);
        self.shot.load(experiment.problem(), shot);
        let problem = self.shot.problem();
        let cost = |variables| {
            if experiment.has_y_errors() { cost_as_paulis(problem, variables) } else { problem.cost(variables) }
        };
        cost(answer) - cost(&self.faults) > MISSED_BY
    }
}

/// For a problem of the X, then the Z, then the Y errors. An X and a Z on one qubit are the same as a Y, and cost as much.
fn cost_as_paulis(problem: &Problem, variables: &[u64]) -> f64 {
    let qubit_count = problem.variable_count() / 3;
    let cost_of = |qubit: usize| {
        let [x, z, y] = [0, 1, 2].map(|pauli| pauli * qubit_count + qubit);
        let has = |variable| words::get(variables, variable);
        match (has(x) != has(y), has(z) != has(y)) {
            (false, false) => 0.0,
            (true, false) => problem.llrs()[x],
            (false, true) => problem.llrs()[z],
            (true, true) => problem.llrs()[y],
        }
    };
    (0..qubit_count).map(cost_of).sum()
}
