//! Reduces a problem to one without its [`Gauge`]. Variables that differ only by the gauge have become one.

use std::sync::Arc;

use bp::decoding::gauge::Gauge;
use bp::decoding::parts::Parts;
use bp::decoding::reduction::{Answers, Reduction, Shares, WholeShot};
use bp::decoding::{ERASED, ShotProblem};
use bp::{Error, Problem};
use gf2::words;

use super::guarded::Conditional;
use super::merged::merged_problem;

/// The gauge stays if eliminating it would add more than this many times the problem's entries.
const MOST_WORK: usize = 64;

#[derive(Clone, Debug)]
pub(in crate::auto) struct WithoutGauge {
    gauge: Arc<Gauge>,
    /// The variables of the piece.
    merged: Arc<Parts>,
    /// A shot's syndrome, with the checks added as the elimination added them.
    added: Vec<u64>,
}

impl WithoutGauge {
    /// `None` if there is no gauge, or if it cannot be eliminated cheaply.
    pub(in crate::auto) fn find(problem: &Problem) -> Option<Self> {
        let is_gauge = |variable: &usize| problem.priors()[*variable] == ERASED;
        let variables: Vec<_> = (0..problem.variable_count()).filter(is_gauge).collect();
        if variables.is_empty() {
            return None;
        }
        let entry_count = problem.graph().checks().entry_count() + problem.observables().entry_count();
        let gauge = Gauge::eliminate(problem.structure(), variables, MOST_WORK * entry_count).ok()??;
        let merged = Parts::distinct(&gauge.rows.transpose());
        let added = vec![0; words::count(problem.check_count())];
        Some(Self { gauge: Arc::new(gauge), merged: Arc::new(merged), added })
    }

    /// What is left of the problem.
    pub(in crate::auto) fn piece(&self, whole: &Problem) -> Result<Problem, Error> {
        merged_problem(&self.merged, self.gauge.kept_checks.len(), self.priors(0, whole))
    }

    fn add_checks(&mut self, syndrome: &[u64]) {
        self.added.copy_from_slice(syndrome);
        self.gauge.reduce(&mut self.added);
    }
}

impl Reduction for WithoutGauge {
    fn priors(&self, _: usize, whole: &Problem) -> Vec<f64> {
        self.merged.priors(whole)
    }

    fn reduce_priors(&self, priors: &ShotProblem, shares: &mut Shares) {
        self.merged.list_changes(priors, shares.changes(0));
    }

    fn reduce(&mut self, shot: &mut WholeShot, shares: &mut Shares) {
        self.add_checks(shot.syndrome);
        let syndrome = shares.syndrome(0);
        for (index, &check) in self.gauge.kept_checks.iter().enumerate() {
            words::flip_if(syndrome, index, words::get(&self.added, check));
        }
    }

    fn lift(&mut self, shot: &mut WholeShot, answers: &Answers) {
        let llrs = shot.priors.load().problem().llrs();
        for variable in answers.flipped(0) {
            words::flip(shot.correction, self.merged.lone_fault(variable, llrs));
        }
        self.add_checks(shot.syndrome);
        self.gauge.complete(&mut self.added, shot.correction);
        *shot.report = *answers.report(0);
        if self.gauge.holds_logical {
            shot.report.confidence = Some(0.0);
        }
    }
}

impl Conditional for WithoutGauge {
    fn accepts(&self, _: &Problem) -> bool {
        true
    }

    fn holds_for(&self, shot: &ShotProblem) -> bool {
        self.gauge.variables.iter().all(|&variable| shot.problem().priors()[variable] == ERASED)
    }

    fn clause(&self) -> String {
        format!("eliminates a gauge of size {}", self.gauge.variables.len())
    }
}
