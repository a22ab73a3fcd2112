//! Gaussian elimination, one column at a time in any order.
//!
//! The sparse checks H are never copied. Only the row operations T are kept, by columns, so a column of T·H is the
//! sum of a few packed vectors. Columns that are never reached cost nothing, which suits wide matrices.

use gf2::{BitMatrix, words};

pub(crate) struct Elimination {
    /// Row j holds column j of T.
    transform: BitMatrix,
    /// The checks that are not yet pivot rows.
    open: Vec<u64>,
    /// The pivot rows in the order found. T differs from the identity in these columns alone.
    pivot_rows: Vec<usize>,
    pub(crate) syndrome: Vec<u64>,
    column: Vec<u64>,
}

impl Elimination {
    pub(crate) fn new(check_count: usize) -> Self {
        let zeros = vec![0; words::count(check_count)];
        let transform = BitMatrix::identity(check_count);
        Self { transform, open: zeros.clone(), pivot_rows: Vec::new(), syndrome: zeros.clone(), column: zeros }
    }

    /// Starts over with a zero syndrome.
    pub(crate) fn reset(&mut self) {
        for row in self.pivot_rows.drain(..) {
            self.transform.row_words_mut(row).fill(0);
            self.transform.flip(row, row);
        }
        self.open.fill(u64::MAX);
        self.syndrome.fill(0);
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivot_rows.len()
    }

    /// Adds the reduced form of the column with these checks to `target`.
    #[inline]
    pub(crate) fn add_column(&self, checks: &[usize], target: &mut [u64]) {
        checks.iter().for_each(|&check| words::xor(target, self.transform.row_words(check)));
    }

    /// Makes the column a pivot and returns its row, unless it depends on the pivots so far.
    pub(crate) fn pivot_on(&mut self, checks: &[usize]) -> Option<usize> {
        let column = &mut self.column[..];
        column.fill(0);
        checks.iter().for_each(|&check| words::xor(column, self.transform.row_words(check)));
        let word = column.iter().zip(&self.open).position(|(bits, open)| bits & open != 0)?;
        let row = word * 64 + (column[word] & self.open[word]).trailing_zeros() as usize;
        words::flip(&mut self.open, row);
        words::flip(column, row);
        self.pivot_rows.push(row);
        let eliminate = |vector: &mut [u64]| {
            let is_hit = words::get(vector, row);
            // For a short vector, a mispredicted branch costs more than the work that it would save.
            if let ([first, second], [a, b]) = (&mut *vector, &*column) {
                let mask = u64::from(is_hit).wrapping_neg();
                (*first, *second) = (*first ^ a & mask, *second ^ b & mask);
            } else if is_hit {
                words::xor(vector, column);
            }
        };
        self.pivot_rows.iter().for_each(|&changed| eliminate(self.transform.row_words_mut(changed)));
        eliminate(&mut self.syndrome);
        Some(row)
    }

    /// Whether the pivots so far can produce the syndrome. Later pivots then leave the solution as it is.
    pub(crate) fn is_solved(&self) -> bool {
        self.syndrome.iter().zip(&self.open).all(|(bits, open)| bits & open == 0)
    }
}
