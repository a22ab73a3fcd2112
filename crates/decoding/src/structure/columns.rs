//! The faults of a problem, sorted so that one can be found by its checks.

use gf2::SparseMatrix;
use resources::memory::{self, Shortage};
use tanner::TannerGraph;

/// What finding the sides or the tracks takes. A model may have a side for each check.
const BYTES_PER_CHECK: usize = 160;
const BYTES_PER_FAULT: usize = 64;
const BYTES_PER_ENTRY: usize = 8;

pub(super) struct Columns<'a> {
    graph: &'a TannerGraph,
    /// A row for each fault: its observables.
    flips: SparseMatrix,
    /// One fault of each effect that has a check, by its checks and then its observables.
    distinct: Vec<usize>,
    /// For each check, and one more, how many of those have an earlier first check.
    starts: Vec<usize>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(graph: &'a TannerGraph, observables: &SparseMatrix) -> Result<Self, Shortage> {
        let bytes = BYTES_PER_CHECK * graph.check_count()
            + BYTES_PER_FAULT * graph.variable_count()
            + BYTES_PER_ENTRY * observables.entry_count();
        memory::require(bytes, "the structure of the problem")?;
        let flips = observables.transpose();
        let effect = |fault: usize| (graph.checks_of(fault), flips.row(fault));
        let is_detected = |fault: &usize| !graph.checks_of(*fault).is_empty();
        let mut distinct: Vec<_> = (0..graph.variable_count()).filter(is_detected).collect();
        distinct.sort_by_key(|&fault| effect(fault));
        distinct.dedup_by_key(|fault| effect(*fault));
        let start_of = |check| distinct.partition_point(|&fault| graph.checks_of(fault)[0] < check);
        let starts = (0..=graph.check_count()).map(start_of).collect();
        Ok(Self { graph, flips, distinct, starts })
    }

    pub(super) fn check_count(&self) -> usize {
        self.graph.check_count()
    }

    pub(super) fn observable_count(&self) -> usize {
        self.flips.column_count()
    }

    pub(super) fn distinct(&self) -> &[usize] {
        &self.distinct
    }

    pub(super) fn checks_of(&self, fault: usize) -> &'a [usize] {
        self.graph.checks_of(fault)
    }

    pub(super) fn observables_of(&self, fault: usize) -> &[usize] {
        self.flips.row(fault)
    }

    /// The first fault with just these checks.
    pub(super) fn find(&self, checks: &[usize]) -> Option<usize> {
        let first = *checks.first()?;
        let candidates = &self.distinct[self.starts[first]..self.starts[first + 1]];
        let place = candidates.partition_point(|&fault| self.checks_of(fault) < checks);
        candidates.get(place).copied().filter(|&fault| self.checks_of(fault) == checks)
    }
}

/// For the transpose of a matrix, and all that a problem keeps for each column.
pub(crate) fn require_memory(matrix: &SparseMatrix) -> Result<(), Shortage> {
    memory::require(BYTES_PER_FAULT * matrix.column_count() + BYTES_PER_ENTRY * matrix.entry_count(), "the problem")
}
