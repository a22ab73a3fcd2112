//! Numbers for the edges of a graph.

use std::ops::Range;

use gf2::SparseMatrix;

/// Where each row's edges start if they are numbered row by row, and at the end their number.
pub(crate) fn row_starts(checks: &SparseMatrix) -> Vec<usize> {
    let ends = checks.rows().scan(0, |end, row| {
        *end += row.len();
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}

/// The edges, numbered row by row.
pub(crate) struct Edges {
    row_starts: Vec<usize>,
    by_variable: SparseMatrix,
}

impl Edges {
    pub(crate) fn new(checks: &SparseMatrix) -> Self {
        let variables =
            SparseMatrix::from_rows(checks.column_count(), checks.rows().flatten().map(|variable| [variable]));
        Self { row_starts: row_starts(checks), by_variable: variables.expect("columns are in range").transpose() }
    }

    #[inline(always)]
    pub(crate) fn of_check(&self, check: usize) -> Range<usize> {
        self.row_starts[check]..self.row_starts[check + 1]
    }

    /// In the order of its checks.
    #[inline(always)]
    pub(crate) fn of_variable(&self, variable: usize) -> &[usize] {
        self.by_variable.row(variable)
    }
}
