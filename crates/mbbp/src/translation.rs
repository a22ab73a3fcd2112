//! Lets a stage run on other variables than the problem's, such as the parts of its faults. The checks are the same.

use std::fmt::Debug;

use bp::decoding::ShotProblem;
use bp::{Batch, Problem};

/// How a stage's variables stand for those of the problem.
pub(crate) trait Translation: Debug + Send + Sync {
    /// The stage's priors, from the problem's.
    fn priors(&self, problem: &Problem) -> Vec<f64>;
    /// Adds the stage's variables whose priors a shot changes, with those priors, to an empty list.
    fn changes(&self, shot: &ShotProblem, changes: &mut Vec<(usize, f64)>);
    /// The problem's variable for one of the stage's.
    fn variable(&self, variable: usize, problem: &Problem) -> usize;

    /// Makes `lists` the changes of each of these shots, as [`Batch::with_changes`] takes them.
    fn changes_of_shots(
        &self,
        problem: &Problem,
        batch: &Batch,
        shots: &[usize],
        scratch: &mut ShotProblem,
        lists: &mut Vec<Vec<(usize, f64)>>,
    ) {
        lists.resize_with(shots.len(), Vec::new);
        for (&shot, changes) in shots.iter().zip(lists) {
            scratch.load(problem, &batch.shot(shot));
            changes.clear();
            self.changes(scratch, changes);
        }
    }
}

#[derive(Debug)]
pub(crate) struct SameVariables;

impl Translation for SameVariables {
    fn priors(&self, problem: &Problem) -> Vec<f64> {
        problem.priors().to_vec()
    }

    fn changes(&self, shot: &ShotProblem, changes: &mut Vec<(usize, f64)>) {
        changes.extend(shot.changed().iter().map(|&variable| (variable, shot.problem().priors()[variable])));
    }

    fn variable(&self, variable: usize, _: &Problem) -> usize {
        variable
    }
}
