//! The stabiliser stage: completes a list with the equally likely corrections that no member found.
//!
//! On a code, two classes often hold corrections of the same weight, and the class with more of them is the likelier.
//! Members find only some. A correction that covers half of a stabiliser has a match on the other half, so knowing the
//! stabilisers completes the count. With the stabiliser {1, 2, 3, 4}, the candidate {1, 2, 9} brings in {3, 4, 9},
//! which doubles the weight of its class.

mod search;

use std::sync::Arc;

use bp::Problem;
use gf2::{SparseMatrix, words};

use crate::poll::Poll;

/// The list grows around candidates within this many nats of the likeliest, unless one class is as far ahead.
const REACH: f64 = 4.0;
const MAX_NEIGHBOURS: usize = 128;
/// A neighbour may cost this many nats more, so that priors need not be exactly equal.
const TOLERANCE: f64 = 1.0;

#[derive(Clone, Debug)]
pub(crate) struct Stabilisers {
    supports: Arc<SparseMatrix>,
    by_variable: Arc<SparseMatrix>,
    /// The cost of each stabiliser, and whether it is that under the usual priors.
    costs: Vec<f64>,
    costs_are_usual: bool,
    /// For each stabiliser, what adding it would cost the correction at hand; between calls, the empty correction.
    changes: Vec<f64>,
    correction: Vec<u64>,
    neighbour: Vec<u64>,
}

impl Stabilisers {
    pub(crate) fn new(problem: &Problem) -> Self {
        let supports = search::find(problem);
        let zeros = vec![0; words::count(problem.variable_count())];
        Self {
            by_variable: Arc::new(supports.transpose()),
            supports: Arc::new(supports),
            costs: Vec::new(),
            costs_are_usual: false,
            changes: Vec::new(),
            correction: zeros.clone(),
            neighbour: zeros,
        }
    }

    /// Call it when the usual priors have changed.
    pub(crate) fn forget_costs(&mut self) {
        self.costs_are_usual = false;
    }

    /// Extends a closed poll around its likeliest candidates. `problem` has the shot's priors.
    pub(crate) fn run(&mut self, problem: &Problem, priors_are_usual: bool, poll: &mut Poll) {
        if poll.classes().leader().is_none_or(|leader| poll.classes().gap(leader) > REACH) {
            return;
        }
        if !(priors_are_usual && self.costs_are_usual) {
            self.weigh(problem);
            self.costs_are_usual = priors_are_usual;
        }
        let highest_cost = poll.classes().least_cost() + REACH;
        let longest = poll.list().len() + MAX_NEIGHBOURS;
        let mut next = 0;
        while poll.list().len() < longest
            && let Some(candidate) = poll.list().get(next)
        {
            if poll.classes().cost_of(next) <= highest_cost {
                self.correction.copy_from_slice(candidate.words());
                self.add_neighbours(problem, poll);
            }
            next += 1;
        }
    }

    fn weigh(&mut self, problem: &Problem) {
        let cost = |support: &[usize]| support.iter().map(|&variable| problem.llrs()[variable]).sum::<f64>();
        self.costs.clear();
        self.costs.extend(self.supports.rows().map(cost));
        self.changes.clone_from(&self.costs);
    }

    /// Adds each correction that is one stabiliser away from the one at hand, and costs about as much or less.
    fn add_neighbours(&mut self, problem: &Problem, poll: &mut Poll) {
        // A variable in both is taken away, not added, which changes the cost by twice its LLR.
        for variable in words::support(&self.correction) {
            for &stabiliser in self.by_variable.row(variable) {
                self.changes[stabiliser] -= 2.0 * problem.llrs()[variable];
            }
        }
        for &stabiliser in words::support(&self.correction).flat_map(|variable| self.by_variable.row(variable)) {
            let change = std::mem::replace(&mut self.changes[stabiliser], self.costs[stabiliser]);
            if change <= TOLERANCE {
                self.neighbour.copy_from_slice(&self.correction);
                self.supports.row(stabiliser).iter().for_each(|&variable| words::flip(&mut self.neighbour, variable));
                poll.add_derived(problem, &self.neighbour);
            }
        }
    }
}
