//! The Tanner graph of one shortlist, with indices of its own, so that the work follows the list and not the problem.

use gf2::words;

use super::Entry;
use crate::auto::shortlist::cost::Cost;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub(super) checks: Vec<Check>,
    pub(super) variables: Vec<Variable>,
    /// The checks of each variable in turn.
    pub(super) edges: Vec<u32>,
    /// After peeling, the variables of each check in turn.
    pub(super) edges_by_check: Vec<u32>,
    /// For each check of the problem, its index here.
    indices: Vec<u32>,
    ready: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Check {
    /// Its index in the problem.
    pub(super) original: u32,
    pub(super) is_violated: bool,
    /// How many of its variables are not taken, and until the peeling ends the XOR of their indices.
    pub(super) left: u32,
    sum: u32,
    pub(super) edges: Edges,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    /// What the caller knows it by.
    pub(super) name: u32,
    pub(super) cost: Cost,
    pub(super) tag: u64,
    /// Whether it was peeled or has its place in a plan.
    pub(super) is_taken: bool,
    pub(super) edges: Edges,
}

/// A range of edges that can be copied.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edges {
    start: u32,
    end: u32,
}

impl Edges {
    #[inline(always)]
    pub(super) fn of(self, edges: &[u32]) -> &[u32] {
        &edges[self.start as usize..self.end as usize]
    }
}

impl Graph {
    pub(super) fn new(check_count: usize) -> Self {
        Self {
            checks: Vec::new(),
            variables: Vec::new(),
            edges: Vec::new(),
            edges_by_check: Vec::new(),
            indices: vec![ABSENT; check_count],
            ready: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.checks.drain(..).for_each(|check| self.indices[check.original as usize] = ABSENT);
        self.variables.clear();
        self.edges.clear();
    }

    #[inline]
    pub(super) fn add(&mut self, Entry { name, cost, tag, checks }: Entry, syndrome: &[u64]) {
        let start = self.edges.len() as u32;
        for &original in checks {
            let index = &mut self.indices[original];
            if *index == ABSENT {
                *index = self.checks.len() as u32;
                let is_violated = words::get(syndrome, original);
                self.checks.push(Check { original: original as u32, is_violated, ..Check::default() });
            }
            let check = &mut self.checks[*index as usize];
            check.left += 1;
            check.sum ^= self.variables.len() as u32;
            self.edges.push(*index);
        }
        let edges = Edges { start, end: self.edges.len() as u32 };
        self.variables.push(Variable { name: name as u32, cost, tag, is_taken: false, edges });
    }

    /// Decides every variable that is the last on some check, and adds to `chosen` those that must flip.
    pub(super) fn peel(&mut self, chosen: &mut Vec<usize>) {
        self.ready.extend((0..self.checks.len() as u32).filter(|&check| self.checks[check as usize].left == 1));
        while let Some(check) = self.ready.pop() {
            let Check { left: 1, sum: index, is_violated: flips, .. } = self.checks[check as usize] else { continue };
            let variable = &mut self.variables[index as usize];
            variable.is_taken = true;
            if flips {
                chosen.push(variable.name as usize);
            }
            for &neighbour in variable.edges.of(&self.edges) {
                let check = &mut self.checks[neighbour as usize];
                check.left -= 1;
                check.sum ^= index;
                check.is_violated ^= flips;
                if check.left == 1 {
                    self.ready.push(neighbour);
                }
            }
        }
        self.index_by_check();
    }

    fn index_by_check(&mut self) {
        let mut edge_count = 0;
        for check in &mut self.checks {
            check.edges = Edges { start: edge_count, end: edge_count };
            edge_count += check.left;
        }
        self.edges_by_check.resize(edge_count as usize, 0);
        for (index, variable) in self.variables.iter().enumerate().filter(|(_, variable)| !variable.is_taken) {
            for &check in variable.edges.of(&self.edges) {
                let edges = &mut self.checks[check as usize].edges;
                self.edges_by_check[edges.end as usize] = index as u32;
                edges.end += 1;
            }
        }
    }
}
