//! Finds pivots that need no elimination at all.
//!
//! A column that is in just one of the remaining rows is that row's pivot, and the row is then taken out. Where there is
//! no such column, the one in the fewest rows is made so by *deferring* the others. In a sparse matrix few are deferred.
//!
//! That makes it a search by least degree, and not the peeling of `tanner`, which stops at such a place.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gf2::SparseMatrix;

/// Rows with their pivots, such that no row holds the pivot of an earlier one.
pub(super) fn peel(matrix: &SparseMatrix) -> Vec<(usize, usize)> {
    let rows_of = matrix.transpose();
    let mut degrees: Vec<_> = rows_of.rows().map(<[_]>::len).collect();
    let mut queue: BinaryHeap<_> =
        degrees.iter().enumerate().map(|(column, &degree)| Reverse((degree, column))).collect();
    let mut remains = vec![true; matrix.row_count()];
    let mut peeled = Vec::new();
    while let Some(Reverse((degree, column))) = queue.pop() {
        if degree == 0 || degree != degrees[column] {
            continue;
        }
        let rows: Vec<_> = rows_of.row(column).iter().copied().filter(|&row| remains[row]).collect();
        peeled.push((rows[0], column));
        for row in rows {
            remains[row] = false;
            for &other in matrix.row(row) {
                degrees[other] -= 1;
                queue.push(Reverse((degrees[other], other)));
            }
        }
    }
    peeled
}
