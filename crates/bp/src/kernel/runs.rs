//! The order in which rows or columns are visited.

use std::ops::Range;
use std::sync::Arc;

use gf2::SparseMatrix;

use crate::Schedule;
use crate::engine::Plan;

/// In place of a fixed `DEGREE`: the loop is not specialised, and takes its length from the run.
pub(super) const ANY_DEGREE: usize = 0;

/// Consecutive visits to lists of one length, so that a loop can specialise on the length once.
///
/// Rows of the weights 6, 6, 6, 4 make two runs: lists 0..3 with edges 0..18, and lists 3..4 with edges 18..22.
#[derive(Clone)]
pub(super) struct Run {
    pub(super) degree: usize,
    /// The places of its lists, and of their edges, in the order of the visits.
    pub(super) lists: Range<usize>,
    pub(super) edges: Range<usize>,
}

impl Run {
    /// The length of its lists, as a constant where `DEGREE` is one. Never 0, which `chunks_exact` refuses.
    #[inline(always)]
    pub(super) fn chunk<const DEGREE: usize>(&self) -> usize {
        if DEGREE == ANY_DEGREE { self.degree.max(1) } else { DEGREE }
    }
}

/// The runs of these rows of `matrix`, in this order.
pub(super) fn runs(matrix: &SparseMatrix, order: impl IntoIterator<Item = usize>) -> Arc<[Run]> {
    runs_by_kind(matrix, order, |_| ()).into_iter().map(|(run, ())| run).collect()
}

/// The same, where the rows of a run must also be of one `kind`.
pub(super) fn runs_by_kind<K: PartialEq>(
    matrix: &SparseMatrix,
    order: impl IntoIterator<Item = usize>,
    kind: impl Fn(usize) -> K,
) -> Vec<(Run, K)> {
    let mut runs = Vec::<(Run, K)>::new();
    let mut edge = 0;
    for (list, row) in order.into_iter().enumerate() {
        let degree = matrix.row(row).len();
        match runs.last_mut() {
            Some((run, known)) if run.degree == degree && *known == kind(row) => {
                run.lists.end += 1;
                run.edges.end += degree;
            }
            _ => runs.push((Run { degree, lists: list..list + 1, edges: edge..edge + degree }, kind(row))),
        }
        edge += degree;
    }
    runs
}

/// The entries of these rows of `matrix`, end to end.
pub(super) fn entries(matrix: &SparseMatrix, order: impl IntoIterator<Item = usize>) -> impl Iterator<Item = usize> {
    order.into_iter().flat_map(|row| matrix.row(row)).copied()
}

/// The order in which the parallel and the layered schedules visit the checks.
pub(super) fn row_order(plan: &Plan) -> Vec<usize> {
    match plan.schedule {
        Schedule::Coloured => plan.schedule.check_order(plan.problem.graph()),
        _ => independent_order(plan.problem.graph().checks(), |_| ()),
    }
}

/// The rows in index order, except that nearby rows which cannot affect each other come together, so that the CPU
/// overlaps their work. Rows that share a column keep their order, so the result is that of index order.
///
/// Rows of one length and one `kind` stand side by side where they can, which makes for long runs.
pub(crate) fn independent_order<K: Ord>(matrix: &SparseMatrix, kind: impl Fn(usize) -> K) -> Vec<usize> {
    // Moving rows further than this would cost more in cache misses.
    const WINDOW: usize = 512;
    // After this many rows that are alike, no later row moves in among them.
    const LONG_RUN: usize = 24;
    let shape = |row: usize| (matrix.row(row).len(), kind(row));
    // A row's level is one above that of every earlier row with which it shares a column.
    let mut column_levels = vec![0; matrix.column_count()];
    let mut levels = Vec::with_capacity(matrix.row_count());
    let (mut window_start, mut run_start) = (0, 0);
    for (index, row) in matrix.rows().enumerate() {
        let ends_run = shape(index) != shape(run_start);
        if index - window_start == WINDOW || (ends_run && index - run_start >= LONG_RUN) {
            window_start = index;
        }
        if ends_run {
            run_start = index;
        }
        let level = row.iter().map(|&column| column_levels[column]).fold(window_start, usize::max) + 1;
        row.iter().for_each(|&column| column_levels[column] = level);
        levels.push(level);
    }
    let mut order: Vec<_> = (0..matrix.row_count()).collect();
    order.sort_by_key(|&row| (levels[row], shape(row)));
    order
}
