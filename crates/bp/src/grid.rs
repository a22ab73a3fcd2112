//! Lays a graph out so that one syndrome fills a vector: a lane is a check, or a variable.
//!
//! Checks come in *groups* of as many as there are lanes. A group has a vector for the first edge of each of its checks,
//! one for the second, and so on. The variables are laid out likewise. Between the two halves of an iteration, values
//! move from one layout to the other. With two lanes, c₀ on v₀ and v₁, and c₁ on v₀, v₁ and v₂:
//!
//! ```text
//! the checks' vectors     hear          the variables' vectors     hear
//! 0  [c₀, c₁]             [v₀, v₀]      0  [v₀, v₁]                [c₀ in vector 0, c₀ in vector 1]
//! 1                       [v₁, v₁]      1                          [c₁ in vector 0, c₁ in vector 1]
//! 2                       [–,  v₂]      2  [v₂, –]                 [c₁ in vector 2, –]
//! ```
//!
//! A *place* counts lanes from the start of a layout: c₁ in vector 2 is place 5.

use std::ops::Range;

use tanner::TannerGraph;

pub(crate) struct Grid {
    /// For each check, its lane among those of all groups. They are sorted by weight, so that few lanes stay empty.
    pub(crate) ranks: Vec<usize>,
    /// The vectors of each group. Variables keep their order.
    pub(crate) check_groups: Vec<Range<usize>>,
    pub(crate) variable_groups: Vec<Range<usize>>,
}

/// What each place hears, if it has an edge.
pub(crate) struct Wiring {
    /// For each place of the checks, a variable.
    pub(crate) to_checks: Vec<Option<usize>>,
    /// For each place of the variables, a place of the checks.
    pub(crate) to_variables: Vec<Option<usize>>,
}

impl Grid {
    pub(crate) fn new(graph: &TannerGraph, lane_count: usize) -> (Self, Wiring) {
        let mut by_weight: Vec<_> = (0..graph.check_count()).collect();
        by_weight.sort_by_key(|&check| graph.variables_of(check).len());
        let mut ranks = vec![0; by_weight.len()];
        by_weight.iter().enumerate().for_each(|(rank, &check)| ranks[check] = rank);
        let check_groups = groups(by_weight.iter().map(|&check| graph.variables_of(check).len()), lane_count);
        let variable_groups = groups(graph.variables().rows().map(<[usize]>::len), lane_count);

        let place = |groups: &[Range<usize>], rank: usize, position: usize| {
            (groups[rank / lane_count].start + position) * lane_count + rank % lane_count
        };
        let empty = |groups: &[Range<usize>]| vec![None; groups.last().map_or(0, |last| last.end * lane_count)];
        let mut wiring = Wiring { to_checks: empty(&check_groups), to_variables: empty(&variable_groups) };
        let mut edges_so_far = vec![0; graph.variable_count()];
        for (check, variables) in graph.checks().rows().enumerate() {
            for (position, &variable) in variables.iter().enumerate() {
                let at_check = place(&check_groups, ranks[check], position);
                wiring.to_checks[at_check] = Some(variable);
                wiring.to_variables[place(&variable_groups, variable, edges_so_far[variable])] = Some(at_check);
                edges_so_far[variable] += 1;
            }
        }
        (Self { ranks, check_groups, variable_groups }, wiring)
    }

    /// A lane set for each group, with these checks.
    #[inline(always)]
    pub(crate) fn mark(&self, checks: impl Iterator<Item = usize>, lane_count: usize, sets: &mut Vec<u32>) {
        sets.clear();
        sets.resize(self.check_groups.len(), 0);
        // A packed syndrome may have bits beyond the last check.
        for &rank in checks.filter_map(|check| self.ranks.get(check)) {
            sets[rank / lane_count] |= 1 << (rank % lane_count);
        }
    }
}

/// A group takes as many vectors as its heaviest member has edges.
fn groups(weights: impl Iterator<Item = usize>, lane_count: usize) -> Vec<Range<usize>> {
    let weights: Vec<_> = weights.collect();
    let mut end = 0;
    let vectors = |weights: &[usize]| {
        let start = end;
        end += weights.iter().max().unwrap_or(&0);
        start..end
    };
    weights.chunks(lane_count).map(vectors).collect()
}
