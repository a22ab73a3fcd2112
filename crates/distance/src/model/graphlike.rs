//! Where no fault has more than two detectors, faults are edges and logicals are cycles. A fault with one detector leads
//! to the *boundary*, which is one more node.
//!
//! A breadth-first tree from any node of a shortest logical closes it with one further edge. That logical holds an edge
//! that flips an observable, so one end of each such edge is tried as the root.

use gf2::sets::sum;
use resources::Deadline;

use super::faults::Faults;

/// How the tree reached a node.
#[derive(Clone, Copy)]
struct Visit {
    depth: usize,
    /// `None` at the root.
    edge: Option<usize>,
    /// The observables that the path flips.
    flips: u64,
}

/// A lightest logical, given any `logical`. It is `None` unless the faults are edges and there was time.
pub(super) fn lightest(faults: &Faults, logical: &[usize], deadline: &Deadline) -> Option<Vec<usize>> {
    if faults.detectors_of.max_row_weight() > 2 {
        return None;
    }
    let boundary_edges = (0..faults.len()).filter(|&fault| faults.detectors_of.row(fault).len() == 1).collect();
    let mut graph =
        Graph { faults, boundary_edges, visits: vec![None; faults.detector_count() + 1], flips: Vec::new() };
    let mut observables: Vec<_> = faults.observables_of.rows().flatten().copied().collect();
    observables.sort_unstable();
    observables.dedup();

    let mut best = logical.to_vec();
    for group in observables.chunks(u64::BITS as usize) {
        let bits = |flipped: &[usize]| {
            flipped.iter().filter_map(|one| group.binary_search(one).ok()).map(|bit| 1 << bit).sum()
        };
        graph.flips = faults.observables_of.rows().map(bits).collect();
        let mut roots: Vec<_> =
            (0..faults.len()).filter(|&edge| graph.flips[edge] != 0).map(|edge| graph.ends(edge)[1]).collect();
        roots.sort_unstable();
        roots.dedup();
        for (tried, &root) in roots.iter().rev().enumerate() {
            if tried > 0 && deadline.has_passed() {
                return None;
            }
            graph.improve(root, &mut best);
        }
    }
    Some(best)
}

struct Graph<'a> {
    faults: &'a Faults,
    boundary_edges: Vec<usize>,
    /// For each node. The boundary is the last.
    visits: Vec<Option<Visit>>,
    /// For each edge.
    flips: Vec<u64>,
}

impl Graph<'_> {
    fn ends(&self, edge: usize) -> [usize; 2] {
        let detectors = self.faults.detectors_of.row(edge);
        [detectors[0], detectors.get(1).copied().unwrap_or(self.faults.detector_count())]
    }

    fn across(&self, edge: usize, node: usize) -> usize {
        let [a, b] = self.ends(edge);
        if a == node { b } else { a }
    }

    fn improve(&mut self, root: usize, best: &mut Vec<usize>) {
        self.visits[root] = Some(Visit { depth: 0, edge: None, flips: 0 });
        let mut queue = vec![root];
        for next in 0.. {
            let Some((node, here)) = queue.get(next).and_then(|&node| Some((node, self.visits[node]?))) else { break };
            if 2 * here.depth + 1 >= best.len() {
                break;
            }
            let is_boundary = node == self.faults.detector_count();
            for &edge in if is_boundary { &self.boundary_edges } else { self.faults.faults_of.row(node) } {
                let (other, flips) = (self.across(edge, node), here.flips ^ self.flips[edge]);
                match self.visits[other] {
                    None => {
                        self.visits[other] = Some(Visit { depth: here.depth + 1, edge: Some(edge), flips });
                        queue.push(other);
                    }
                    Some(there) if there.flips != flips && here.depth + there.depth + 1 < best.len() => {
                        *best = sum(&sum(&self.path(node), &self.path(other)), &[edge]);
                    }
                    Some(_) => {}
                }
            }
        }
        queue.into_iter().for_each(|node| self.visits[node] = None);
    }

    /// The edges from a node to the root, ascending.
    fn path(&self, mut node: usize) -> Vec<usize> {
        let mut edges = Vec::new();
        while let Some(edge) = self.visits[node].and_then(|visit| visit.edge) {
            edges.push(edge);
            node = self.across(edge, node);
        }
        edges.sort_unstable();
        edges
    }
}
