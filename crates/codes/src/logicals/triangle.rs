//! A triangular basis of a sparse matrix's rows: first the [peeled](super::peeling) rows, which stay sparse, and then a
//! dense *core* of all others over the columns that are left.

use gf2::{BitMatrix, SparseMatrix, words};

use super::peeling::peel;

/// Sparse rows act on this many vectors at once, with a word for each column and a bit for each vector.
const BUNDLE: usize = u64::BITS as usize;

#[derive(Debug)]
pub(super) struct Triangle {
    matrix: SparseMatrix,
    /// Each row with its pivot.
    peeled: Vec<(usize, usize)>,
    /// The columns of the core, ascending.
    core_columns: Vec<usize>,
    /// For each of those, the core's row whose first one is there, from that one's word on and without zeros at its end.
    core: Vec<Vec<u64>>,
}

impl Triangle {
    pub(super) fn new(matrix: SparseMatrix, peels: bool) -> Self {
        let peeled = if peels { peel(&matrix) } else { Vec::new() };
        let (mut is_deferred, mut is_in_core) = (vec![true; matrix.row_count()], vec![false; matrix.column_count()]);
        matrix.rows().flatten().for_each(|&column| is_in_core[column] = true);
        for &(row, pivot) in &peeled {
            is_deferred[row] = false;
            is_in_core[pivot] = false;
        }
        let core_columns: Vec<_> = (0..is_in_core.len()).filter(|&column| is_in_core[column]).collect();
        let deferred: Vec<_> = (0..is_deferred.len()).filter(|&row| is_deferred[row]).collect();
        let mut triangle = Self { core: vec![Vec::new(); core_columns.len()], matrix, peeled, core_columns };
        for rows in deferred.chunks(BUNDLE) {
            let mut reduced = triangle.without_peeled_pivots(rows);
            (0..rows.len()).for_each(|row| triangle.insert(reduced.row_words_mut(row)));
        }
        triangle
    }

    /// These rows over the core's columns, once peeled rows have cleared their pivots.
    fn without_peeled_pivots(&self, rows: &[usize]) -> BitMatrix {
        let mut columns = vec![0u64; self.matrix.column_count()];
        for (bit, &row) in rows.iter().enumerate() {
            self.matrix.row(row).iter().for_each(|&column| columns[column] |= 1 << bit);
        }
        for &(row, pivot) in &self.peeled {
            let holders = columns[pivot];
            self.matrix.row(row).iter().for_each(|&column| columns[column] ^= holders);
        }
        let mut reduced = BitMatrix::zeros(rows.len(), self.core_columns.len());
        for (place, &column) in self.core_columns.iter().enumerate() {
            words::support(&[columns[column]]).for_each(|row| reduced.flip(row, place));
        }
        reduced
    }

    fn insert(&mut self, row: &mut [u64]) {
        for word in 0..row.len() {
            while row[word] != 0 {
                let known = &mut self.core[64 * word + row[word].trailing_zeros() as usize];
                if known.is_empty() {
                    let end = row.iter().rposition(|&bits| bits != 0).unwrap_or(word) + 1;
                    return known.extend_from_slice(&row[word..end]);
                }
                words::xor(&mut row[word..], known);
            }
        }
    }

    pub(super) fn pivots(&self) -> impl Iterator<Item = usize> {
        let of_core = self.core_columns.iter().zip(&self.core).filter(|(_, row)| !row.is_empty());
        self.peeled.iter().map(|&(_, pivot)| pivot).chain(of_core.map(|(&column, _)| column))
    }

    /// For each of these columns, none of them a pivot, the vector on it and on pivots that is orthogonal to all rows.
    pub(super) fn extend(&self, free: &[usize]) -> BitMatrix {
        let mut vectors = BitMatrix::zeros(free.len(), self.matrix.column_count());
        for (index, &column) in free.iter().enumerate() {
            vectors.flip(index, column);
            self.solve_core(column, |pivot| vectors.flip(index, pivot));
        }
        for first in (0..free.len()).step_by(BUNDLE).filter(|_| !self.peeled.is_empty()) {
            let mut columns = vec![0u64; self.matrix.column_count()];
            for index in first..free.len().min(first + BUNDLE) {
                words::support(vectors.row_words(index)).for_each(|column| columns[column] |= 1 << (index - first));
            }
            for &(row, pivot) in self.peeled.iter().rev() {
                columns[pivot] = self.matrix.row(row).iter().fold(0, |sum, &column| sum ^ columns[column]);
                words::support(&[columns[pivot]]).for_each(|bit| vectors.flip(first + bit, pivot));
            }
        }
        vectors
    }

    /// Tells `set` the pivots of the core that go with this column.
    fn solve_core(&self, column: usize, mut set: impl FnMut(usize)) {
        let Ok(start) = self.core_columns.binary_search(&column) else { return };
        let mut vector = vec![0; words::count(start + 1)];
        words::flip(&mut vector, start);
        for place in (0..start).rev() {
            if words::dot(&self.core[place], &vector[place / 64..]) {
                words::flip(&mut vector, place);
                set(self.core_columns[place]);
            }
        }
    }
}
