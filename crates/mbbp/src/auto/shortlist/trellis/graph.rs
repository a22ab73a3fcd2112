//! The Tanner graph of one shortlist, with indices of its own, so that the work follows the list and not the problem.

use std::ops::Range;

use bp::Problem;
use gf2::words;

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub(super) checks: Vec<Check>,
    pub(super) variables: Vec<Variable>,
    /// The checks of each variable in turn.
    edges: Vec<usize>,
    /// After peeling, the variables of each check in turn.
    edges_by_check: Vec<usize>,
    /// For each check of the problem, its index here.
    indices: Vec<Option<u32>>,
    ready: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Check {
    /// Its index in the problem.
    pub(super) original: usize,
    pub(super) is_violated: bool,
    /// How many of its variables are not taken, and until the peeling ends the XOR of their indices.
    pub(super) left: usize,
    sum: usize,
    edges: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// Its index in the problem.
    pub(super) original: usize,
    pub(super) cost: f64,
    pub(super) tag: u64,
    /// Whether it was peeled or has its place in a plan.
    pub(super) is_taken: bool,
    edges: Range<usize>,
}

impl Graph {
    pub(super) fn new(check_count: usize) -> Self {
        Self {
            checks: Vec::new(),
            variables: Vec::new(),
            edges: Vec::new(),
            edges_by_check: Vec::new(),
            indices: vec![None; check_count],
            ready: Vec::new(),
        }
    }

    pub(super) fn checks_of(&self, variable: usize) -> &[usize] {
        &self.edges[self.variables[variable].edges.clone()]
    }

    /// Those that the peeling left.
    pub(super) fn variables_of(&self, check: usize) -> &[usize] {
        &self.edges_by_check[self.checks[check].edges.clone()]
    }

    pub(super) fn load(&mut self, problem: &Problem, tags: &[u64], syndrome: &[u64], shortlist: &[usize]) {
        self.checks.drain(..).for_each(|check| self.indices[check.original] = None);
        self.variables.clear();
        self.edges.clear();
        for original in words::support(syndrome) {
            let check = self.index_of(original);
            self.checks[check].is_violated = true;
        }
        for (variable, &original) in shortlist.iter().enumerate() {
            let first_edge = self.edges.len();
            for &original_check in problem.graph().checks_of(original) {
                let check = self.index_of(original_check);
                self.checks[check].left += 1;
                self.checks[check].sum ^= variable;
                self.edges.push(check);
            }
            let cost = problem.llrs()[original];
            let edges = first_edge..self.edges.len();
            self.variables.push(Variable { original, cost, tag: tags[original], is_taken: false, edges });
        }
    }

    fn index_of(&mut self, original: usize) -> usize {
        let index = self.indices[original].get_or_insert_with(|| {
            self.checks.push(Check { original, ..Check::default() });
            self.checks.len() as u32 - 1
        });
        *index as usize
    }

    /// Decides every variable that is the last on some check, and flips in `correction` those that must flip.
    /// `None` if that leaves a violated check without a variable.
    pub(super) fn peel(&mut self, correction: &mut [u64]) -> Option<()> {
        self.ready.extend((0..self.checks.len()).filter(|&check| self.checks[check].left == 1));
        while let Some(check) = self.ready.pop() {
            let Check { left: 1, sum: index, is_violated: flips, .. } = self.checks[check] else { continue };
            let variable = &mut self.variables[index];
            variable.is_taken = true;
            if flips {
                words::flip(correction, variable.original);
            }
            for &neighbour in &self.edges[variable.edges.clone()] {
                let check = &mut self.checks[neighbour];
                check.left -= 1;
                check.sum ^= index;
                check.is_violated ^= flips;
                if check.left == 1 {
                    self.ready.push(neighbour);
                }
            }
        }
        self.index_by_check();
        self.checks.iter().all(|check| check.left > 0 || !check.is_violated).then_some(())
    }

    fn index_by_check(&mut self) {
        let mut edge_count = 0;
        for check in &mut self.checks {
            check.edges = edge_count..edge_count;
            edge_count += check.left;
        }
        self.edges_by_check.resize(edge_count, 0);
        for (index, variable) in self.variables.iter().enumerate().filter(|(_, variable)| !variable.is_taken) {
            for &check in &self.edges[variable.edges.clone()] {
                let edges = &mut self.checks[check].edges;
                self.edges_by_check[edges.end] = index;
                edges.end += 1;
            }
        }
    }
}
