//! The Tanner graph of one list of faults, with indices of its own, so that the work follows the list and not the problem.

use gf2::words;
use tanner::{Order, Peeler};

use crate::cost::Cost;
use crate::error::Error;
use crate::fault::Fault;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) checks: Vec<Check>,
    pub(crate) variables: Vec<Variable>,
    /// The checks of each variable in turn.
    pub(crate) edges: Vec<u32>,
    /// After peeling, the variables of each check in turn.
    pub(crate) edges_by_check: Vec<u32>,
    /// For each check of the problem, its index here.
    indices: Vec<u32>,
    peeler: Peeler,
    /// The checks that are violated, packed, until the peeling ends.
    residual: Vec<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Check {
    /// Its index in the problem.
    pub(crate) original: u32,
    /// These three are known after peeling. `left` counts its variables that are not taken.
    pub(crate) is_violated: bool,
    pub(crate) left: u32,
    pub(crate) edges: Edges,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    /// What the caller knows it by.
    pub(crate) name: u32,
    pub(crate) cost: Cost,
    pub(crate) tag: u64,
    /// Whether it was peeled or has its place in a plan.
    pub(crate) is_taken: bool,
    pub(crate) edges: Edges,
}

/// A range of edges that can be copied.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edges {
    start: u32,
    end: u32,
}

impl Edges {
    #[inline(always)]
    pub(crate) fn of(self, edges: &[u32]) -> &[u32] {
        &edges[self.start as usize..self.end as usize]
    }
}

impl Graph {
    pub(crate) fn new(check_count: usize) -> Self {
        Self {
            checks: Vec::new(),
            variables: Vec::new(),
            edges: Vec::new(),
            edges_by_check: Vec::new(),
            indices: vec![ABSENT; check_count],
            peeler: Peeler::new(check_count),
            residual: vec![0; words::count(check_count)],
        }
    }

    pub(crate) fn clear(&mut self) {
        self.peeler.clear(0..self.checks.len());
        self.residual[..words::count(self.checks.len())].fill(0);
        self.checks.drain(..).for_each(|check| self.indices[check.original as usize] = ABSENT);
        self.variables.clear();
        self.edges.clear();
    }

    #[inline]
    pub(crate) fn add(&mut self, fault: Fault, syndrome: &[u64]) -> Result<(), Error> {
        fault.validate(self.indices.len())?;
        let Fault { name, cost, tag, checks } = fault;
        let start = self.edges.len() as u32;
        for &original in checks {
            let index = &mut self.indices[original];
            if *index == ABSENT {
                *index = self.checks.len() as u32;
                words::flip_if(&mut self.residual, self.checks.len(), words::get(syndrome, original));
                self.checks.push(Check { original: original as u32, ..Check::default() });
            }
            self.peeler.connect(self.variables.len(), *index as usize);
            self.edges.push(*index);
        }
        let edges = Edges { start, end: self.edges.len() as u32 };
        self.variables.push(Variable { name: name as u32, cost, tag, is_taken: false, edges });
        Ok(())
    }

    /// Decides every variable that is the last on some check, and adds to `chosen` those that must flip.
    pub(crate) fn peel(&mut self, chosen: &mut Vec<usize>) {
        self.peeler.peel(Order::NewestFirst, &mut self.residual, |index, flips| {
            let variable = &mut self.variables[index];
            variable.is_taken = true;
            if flips {
                chosen.push(variable.name as usize);
            }
            variable.edges.of(&self.edges).iter().map(|&check| check as usize)
        });
        for (index, check) in self.checks.iter_mut().enumerate() {
            check.is_violated = words::get(&self.residual, index);
            check.left = self.peeler.undecided_on(index);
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
