//! The order in which rows or columns are visited.

use std::ops::Range;

use gf2::SparseMatrix;

/// Consecutive visits to lists of one length, so that a loop can specialise on the length once.
#[derive(Clone)]
pub(super) struct Run {
    pub(super) degree: usize,
    /// The places of its lists, and of their edges, in the order of the visits.
    pub(super) lists: Range<usize>,
    pub(super) edges: Range<usize>,
}

impl Run {
    /// `FIXED` where a loop was specialised on it, and the degree where `FIXED` is 0. Never 0, for `chunks_exact`.
    #[inline(always)]
    pub(super) fn chunk<const FIXED: usize>(&self) -> usize {
        if FIXED == 0 { self.degree.max(1) } else { FIXED }
    }
}

/// The runs of these rows of `matrix`, in this order.
pub(super) fn runs(matrix: &SparseMatrix, order: impl IntoIterator<Item = usize>) -> Vec<Run> {
    let (mut runs, mut edge) = (Vec::<Run>::new(), 0);
    for (list, degree) in order.into_iter().map(|row| matrix.row(row).len()).enumerate() {
        match runs.last_mut() {
            Some(run) if run.degree == degree => (run.lists.end, run.edges.end) = (list + 1, edge + degree),
            _ => runs.push(Run { degree, lists: list..list + 1, edges: edge..edge + degree }),
        }
        edge += degree;
    }
    runs
}

/// The entries of these rows of `matrix`, end to end.
pub(super) fn entries(matrix: &SparseMatrix, order: impl IntoIterator<Item = usize>) -> impl Iterator<Item = usize> {
    order.into_iter().flat_map(|row| matrix.row(row)).copied()
}

/// The rows in index order, except that nearby rows which cannot affect each other come together, so that the CPU
/// overlaps their work. Rows that share a column keep their order, so the result is that of index order.
pub(super) fn independent_order(matrix: &SparseMatrix) -> Vec<usize> {
    // Moving rows further than this would cost more in cache misses.
    const WINDOW: usize = 512;
    let mut column_levels = vec![0; matrix.column_count()];
    let key = |(index, row): (usize, &[usize])| {
        let level = row.iter().map(|&column| column_levels[column]).fold(index / WINDOW * WINDOW, usize::max) + 1;
        row.iter().for_each(|&column| column_levels[column] = level);
        (level, row.len(), index)
    };
    let mut keys: Vec<_> = matrix.rows().enumerate().map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key.2).collect()
}
