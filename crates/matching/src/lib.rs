//! The lightest correction where each fault has at most two checks, as in a surface code. `auto` uses it as a second
//! opinion. The items of this crate may change in any release.
//!
//! Such faults are the edges of a graph, and one with a single check leads to its *boundary*. A correction is a set of
//! paths that join each violated check, or *defect*, to another or to the boundary. So this crate finds the shortest paths
//! between defects, and then pairs the defects by Edmonds's blossom algorithm.
//!
//! ```
//! use gf2::SparseMatrix;
//! use matching::Matching;
//! use tanner::TannerGraph;
//!
//! // A repetition code on six bits, with defects on the checks 1 and 3.
//! let graph = TannerGraph::new(SparseMatrix::from_rows(6, (0..5).map(|check| [check, check + 1]))?);
//! let faults = Matching::default().solve(&graph, &[1, 3], |_| Some(1));
//! assert_eq!(faults, Some(vec![2, 3]));
//! # Ok::<(), gf2::Error>(())
//! ```
#![forbid(unsafe_code)]

mod blossoms;
mod pairing;
mod paths;

use tanner::TannerGraph;

use crate::pairing::Edge;
use crate::paths::Paths;

/// A defect can be paired only with this many of its nearest, or with those that have it among theirs. That keeps the time
/// linear, and the lightest pairing almost never needs a further one.
const NEAREST: usize = 12;

/// The working memory.
#[derive(Clone, Debug, Default)]
pub struct Matching {
    paths: Paths,
}

impl Matching {
    /// The faults of a lightest correction for the `defects`, which are in ascending order, or `None` if it finds none.
    ///
    /// A fault without a cost, or with more than two checks, is left out. Like indexing, it panics if a defect is no
    /// check of the graph.
    pub fn solve(
        &mut self,
        graph: &TannerGraph,
        defects: &[usize],
        cost: impl Fn(usize) -> Option<u32>,
    ) -> Option<Vec<usize>> {
        let index_of =
            |check: Option<usize>| check.map_or(Some(None), |check| defects.binary_search(&check).ok().map(Some));
        let mut edges = vec![Vec::new(); defects.len()];
        for (from, &start) in defects.iter().enumerate() {
            let mut found = 0;
            self.paths.grow(graph, start, &cost, |check, length| {
                if let Some(to) = index_of(check).filter(|&to| to != Some(from)) {
                    edges[from].push(Edge { to, length });
                    to.into_iter().for_each(|to| edges[to].push(Edge { to: Some(from), length }));
                    found += 1;
                }
                found == NEAREST
            });
        }

        let mut faults = Vec::new();
        for (from, to) in pairing::lightest(&edges)? {
            let end = to.map(|to| defects[to]);
            self.paths.grow(graph, defects[from], &cost, |check, _| check == end);
            self.paths.trace(graph, end, &mut faults);
        }
        Some(gf2::sets::odd_entries(&mut faults).collect())
    }
}
