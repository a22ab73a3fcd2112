//! One shot's list, and the rule that closes it.
//!
//! Members are counted strictly in order, so the result does not depend on how they were spread over the lanes.

use bp::Problem;

use super::splice::Splicer;
use super::stabilisers::Stabilisers;
use crate::List;
use crate::rules::Classes;

/// Stabilisers extend the list around candidates within this many nats of the likeliest, by at most this many.
const NEIGHBOUR_REACH: f64 = 4.0;
const MAX_NEIGHBOURS: usize = 128;

/// A poll closes at the first of these limits.
#[derive(Clone, Copy)]
pub(super) struct Quorum {
    /// How many more members must have found the heaviest class than all others together.
    pub(super) lead: usize,
    /// The members that may converge, and that may run.
    pub(super) candidates: usize,
    pub(super) members: usize,
}

#[derive(Default)]
pub(super) struct Poll {
    pub(super) list: List,
    classes: Classes,
    /// The votes of each class.
    votes: Vec<usize>,
    converged: usize,
    pub(super) members: usize,
    pub(super) iterations: u32,
    has_winner: bool,
}

impl Poll {
    pub(super) fn open(&mut self, problem: &Problem) {
        self.list.clear(problem.variable_count());
        self.classes.clear();
        self.votes.clear();
        (self.converged, self.members, self.iterations, self.has_winner) = (0, 0, 0, false);
    }

    pub(super) fn is_closed(&self, quorum: &Quorum) -> bool {
        self.has_winner || self.converged >= quorum.candidates || self.members >= quorum.members
    }

    /// Counts the next member, with its candidate if it converged.
    pub(super) fn count(
        &mut self,
        problem: &Problem,
        quorum: &Quorum,
        iterations: u32,
        candidate: Option<&mut [u64]>,
        splicer: Option<&mut Splicer>,
    ) {
        if let Some(candidate) = candidate {
            if let Some(splicer) = splicer.filter(|_| self.list.position(candidate).is_none()) {
                self.splice_with_leader(problem, candidate, splicer);
            }
            let class = self.enter(problem, candidate, 1);
            self.votes[class] += 1;
            self.converged += 1;
            self.has_winner = 2 * self.votes[self.classes.leader().0] >= self.converged + quorum.lead;
        }
        self.members += 1;
        self.iterations = self.iterations.saturating_add(iterations);
    }

    /// Extends the list around its likeliest candidates, unless one class is far ahead.
    pub(super) fn add_neighbours(&mut self, problem: &Problem, stabilisers: &mut Stabilisers, correction: &mut [u64]) {
        if self.classes.leader().1 > NEIGHBOUR_REACH {
            return;
        }
        let bar = self.classes.costs().fold(f64::INFINITY, f64::min) + NEIGHBOUR_REACH;
        let (limit, mut next) = (self.list.len() + MAX_NEIGHBOURS, 0);
        while let Some(candidate) = self.list.get(next).filter(|_| self.list.len() < limit) {
            if self.classes.costs().nth(next).is_some_and(|cost| cost <= bar) {
                correction.copy_from_slice(candidate.words());
                stabilisers.for_each_neighbour(problem, correction, |neighbour| _ = self.enter(problem, neighbour, 0));
            }
            next += 1;
        }
    }

    fn splice_with_leader(&mut self, problem: &Problem, candidate: &mut [u64], splicer: &mut Splicer) {
        let Some(leader) = self.classes.choice().and_then(|choice| self.list.get(choice.index)) else { return };
        if let Some(improved) = splicer.splice(problem, candidate, leader.words()) {
            self.enter(problem, improved, 0);
        }
    }

    /// Puts a correction on the list, and returns its class.
    fn enter(&mut self, problem: &Problem, correction: &[u64], multiplicity: usize) -> usize {
        let known = self.list.len();
        let place = self.list.push(self.members, correction, multiplicity);
        if place == known {
            self.classes.add(problem, correction);
        }
        let class = self.classes.class_of(place);
        self.votes.resize(self.votes.len().max(class + 1), 0);
        class
    }
}
