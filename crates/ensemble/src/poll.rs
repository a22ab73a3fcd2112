//! One shot's list, its votes, and the rule that closes it.

use bp::Problem;

use crate::rarity;
use lists::Classes;
use lists::List;

/// A poll closes at the first of these. The first two grow with the [`rarity`] of the favourite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// How many more members must have found the heaviest class than all others together.
    pub(crate) lead: usize,
    /// The members that may converge.
    pub(crate) candidates: usize,
    /// The members that may run.
    pub(crate) members: usize,
}

impl Limits {
    pub(crate) fn scaled(self, effort: f64) -> Self {
        let scale = |count| lists::scaled(count, effort);
        Self { lead: scale(self.lead), candidates: scale(self.candidates), members: scale(self.members) }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Poll {
    list: List,
    classes: Classes,
    /// The votes of each class.
    votes: Vec<usize>,
    /// The members counted, and those of them that converged.
    members: usize,
    converged: usize,
    iterations: u32,
}

impl Poll {
    pub(crate) fn open(&mut self, problem: &Problem) {
        self.list.clear(problem.variable_count());
        self.classes.clear();
        self.votes.clear();
        self.members = 0;
        self.converged = 0;
        self.iterations = 0;
    }

    pub(crate) fn list(&self) -> &List {
        &self.list
    }

    pub(crate) fn classes(&self) -> &Classes {
        &self.classes
    }

    /// The sum over the members counted.
    pub(crate) fn iterations(&self) -> u32 {
        self.iterations
    }

    /// The likeliest candidate of the heaviest class.
    pub(crate) fn favourite(&self) -> Option<&[u64]> {
        let leader = self.classes.leader()?;
        Some(self.list.get(self.classes.likeliest(leader))?.words())
    }

    /// The members that found the heaviest class.
    pub(crate) fn votes_for_leader(&self) -> usize {
        self.classes.leader().map_or(0, |leader| self.votes[leader])
    }

    pub(crate) fn is_closed(&self, problem: &Problem, limits: &Limits) -> bool {
        let for_leader = self.votes_for_leader();
        let for_others = self.converged - for_leader;
        let has_enough =
            |limits: &Limits| for_leader >= for_others + limits.lead || self.converged >= limits.candidates;
        let care = || self.favourite().map_or(1.0, |favourite| rarity::care(problem, favourite));
        self.members >= limits.members || (has_enough(limits) && has_enough(&limits.scaled(care())))
    }

    /// Counts the next member. If it converged, its candidate votes for its class.
    pub(crate) fn count(&mut self, problem: &Problem, iterations: u32, candidate: Option<&[u64]>) {
        if let Some(candidate) = candidate {
            let class = self.enter(problem, candidate, 1);
            self.votes[class] += 1;
            self.converged += 1;
        }
        self.members += 1;
        self.iterations = self.iterations.saturating_add(iterations);
    }

    /// Adds a correction that no member found. It adds to the weight of its class, but not to its votes.
    pub(crate) fn add_derived(&mut self, problem: &Problem, correction: &[u64]) {
        self.enter(problem, correction, 0);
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
