//! Cuts a problem into slices, from the graph alone.
//!
//! A check's slice is its distance from one end of the graph, where a step goes through one variable. So the checks of
//! a variable lie in one slice or in two neighbouring ones, and a range of slices is a piece with a thin border.
//! Along a long circuit the slices advance as the rounds do, but a slice may hold checks of several rounds.

use tanner::TannerGraph;

use super::grouping::{Grouping, Source};

const UNSEEN: usize = usize::MAX;

/// Each connected component has slices of its own.
pub(super) fn find(graph: &TannerGraph) -> Grouping {
    // The check that is furthest from any other is at an end.
    let mut outward = Walk::new(graph);
    let mut back = Walk::new(graph);
    let mut count = 0;
    for check in 0..graph.check_count() {
        if outward.distances[check] == UNSEEN {
            let end = outward.visit_from(check, 0);
            let other_end = back.visit_from(end, count);
            count = back.distances[other_end] + 1;
        }
    }
    Grouping::new(back.distances, Source::Matrix)
}

/// A breadth-first search.
struct Walk<'a> {
    graph: &'a TannerGraph,
    distances: Vec<usize>,
    is_crossed: Vec<bool>,
    queue: Vec<usize>,
}

impl<'a> Walk<'a> {
    fn new(graph: &'a TannerGraph) -> Self {
        let distances = vec![UNSEEN; graph.check_count()];
        Self { graph, distances, is_crossed: vec![false; graph.variable_count()], queue: Vec::new() }
    }

    /// Visits the component of `start`, which gets this distance. Returns the last check.
    fn visit_from(&mut self, start: usize, distance: usize) -> usize {
        let graph = self.graph;
        self.distances[start] = distance;
        self.queue.clear();
        self.queue.push(start);
        let mut next = 0;
        while let Some(&check) = self.queue.get(next) {
            next += 1;
            for &variable in graph.variables_of(check) {
                if std::mem::replace(&mut self.is_crossed[variable], true) {
                    continue;
                }
                for &other in graph.checks_of(variable) {
                    if self.distances[other] == UNSEEN {
                        self.distances[other] = self.distances[check] + 1;
                        self.queue.push(other);
                    }
                }
            }
        }
        self.queue[next - 1]
    }
}

#[cfg(test)]
mod tests {
    use gf2::SparseMatrix;

    use super::*;

    #[test]
    fn a_shuffled_chain_is_sliced_from_one_end_and_a_second_component_follows() {
        let variables = SparseMatrix::from_rows(7, [[3, 0], [0, 4], [4, 1], [1, 6], [2, 5]]).unwrap();
        let slices = find(&TannerGraph::new(variables.transpose()));
        assert_eq!((slices.of_checks(), slices.count()), (&[3, 1, 6, 4, 2, 5, 0][..], 7));
    }
}
