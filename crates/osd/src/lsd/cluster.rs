//! One cluster: some checks, the variables taken so far, and an elimination on just those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bp::Problem;
use gf2::words;

use crate::Search;
use crate::elimination::Elimination;
use crate::search::place_of;

/// The key of a variable that is in a cluster. It sorts after every other.
pub(super) const TAKEN: u64 = u64::MAX;

/// The cluster that holds a check, and its row in that cluster's elimination.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub(super) cluster: usize,
    pub(super) row: usize,
}

pub(super) const NOWHERE: Place = Place { cluster: usize::MAX, row: 0 };

#[derive(Clone, Debug, Default)]
pub(super) struct Cluster {
    /// The check on each row. The first is the violated check that the cluster grew from.
    pub(super) checks: Vec<usize>,
    pub(super) variables: Vec<usize>,
    /// For each check that has a variable left, the key that its most suspect one had when it was last looked at.
    frontier: BinaryHeap<Reverse<(u64, usize)>>,
    elimination: Elimination,
    /// The variable that pivots on each row.
    pivots: Vec<usize>,
    /// The keys of the variables that depend on earlier ones.
    outside: Vec<u64>,
}

/// Memory for [`Cluster::write_solution`].
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    outside: Vec<usize>,
    best: Vec<usize>,
    trial: Vec<u64>,
}

impl Cluster {
    pub(super) fn clear(&mut self) {
        self.checks.clear();
        self.variables.clear();
        self.frontier.clear();
        self.elimination.clear();
        self.pivots.clear();
        self.outside.clear();
    }

    /// Whether its variables can produce its part of the syndrome.
    pub(super) fn is_valid(&self) -> bool {
        self.elimination.is_solved()
    }

    pub(super) fn nullity(&self) -> usize {
        self.outside.len()
    }

    /// Takes in a check that no cluster holds, and returns its row.
    #[inline]
    pub(super) fn add_check(&mut self, problem: &Problem, keys: &[u64], check: usize, is_violated: bool) -> usize {
        let row = self.elimination.add_rows(1);
        if is_violated {
            words::flip(&mut self.elimination.syndrome, row);
        }
        self.checks.push(check);
        self.pivots.push(0);
        self.look_at(problem, keys, check);
        row
    }

    /// Marks the most suspect variable on its checks as taken, and returns the key that it had.
    #[inline]
    pub(super) fn take_next(&mut self, problem: &Problem, keys: &mut [u64]) -> Option<u64> {
        loop {
            let Reverse((key, check)) = self.frontier.pop()?;
            // Another of the variable's checks may have offered it first.
            let is_free = std::mem::replace(&mut keys[place_of(key)], TAKEN) != TAKEN;
            self.look_at(problem, keys, check);
            if is_free {
                return Some(key);
            }
        }
    }

    /// Takes in a variable whose checks it holds.
    #[inline]
    pub(super) fn add_variable(&mut self, problem: &Problem, places: &[Place], key: u64) {
        let variable = place_of(key);
        self.variables.push(variable);
        match self.elimination.pivot_on(rows_of(problem, places, variable)) {
            Some(row) => self.pivots[row] = variable,
            None => self.outside.push(key),
        }
    }

    /// Takes in all of `other`, and returns the row of its first check.
    pub(super) fn absorb(&mut self, other: &Self) -> usize {
        self.checks.extend(&other.checks);
        self.variables.extend(&other.variables);
        self.frontier.extend(&other.frontier);
        self.pivots.extend(&other.pivots);
        self.outside.extend(&other.outside);
        self.elimination.absorb(&other.elimination)
    }

    /// Flips the variables of the lightest solution that the search finds. The cluster must be valid.
    pub(super) fn write_solution(
        &mut self,
        problem: &Problem,
        places: &[Place],
        search: Search,
        Scratch { outside, best, trial }: &mut Scratch,
        correction: &mut [u64],
    ) {
        self.outside.sort_unstable();
        outside.clear();
        outside.extend(self.outside.iter().map(|&key| place_of(key)));
        trial.resize(self.elimination.syndrome.len(), 0);
        let reduce = |chosen: &[usize], trial: &mut [u64]| {
            self.elimination.solve_with(chosen, |variable| rows_of(problem, places, variable), trial);
        };
        // As in `ldpc`, solutions are compared by their number of flips. An erased variable flips for free.
        let is_dear = |variable: &usize| problem.llrs()[*variable] != 0.0;
        let has_erased = search.order() > 0 && !self.variables.iter().all(is_dear);
        search.cheapest(outside, best, |chosen| {
            reduce(chosen, trial);
            if !has_erased {
                return (words::weight(trial) + chosen.len()) as f64;
            }
            let inside = words::support(trial).map(|row| self.pivots[row]);
            inside.chain(chosen.iter().copied()).filter(is_dear).count() as f64
        });
        reduce(best, trial);
        let inside = words::support(trial).map(|row| &self.pivots[row]);
        inside.chain(best.iter()).for_each(|&variable| words::flip(correction, variable));
    }

    #[inline]
    fn look_at(&mut self, problem: &Problem, keys: &[u64], check: usize) {
        let key = problem.graph().variables_of(check).iter().map(|&variable| keys[variable]).fold(TAKEN, u64::min);
        if key != TAKEN {
            self.frontier.push(Reverse((key, check)));
        }
    }
}

#[inline]
fn rows_of(problem: &Problem, places: &[Place], variable: usize) -> impl Iterator<Item = usize> {
    problem
        .graph()
        .checks_of(variable)
        .iter()
        .map(|&check| places[check])
        .filter(|&place| place != NOWHERE)
        .map(|place| place.row)
}
