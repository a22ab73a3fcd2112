//! What one block contributes to k and to the code's being connected.
//!
//! With m rows in each matrix and 2m qubits, k counts the sums of rows that vanish, in H_X and in H_Z. A sum vanishes
//! in \[A, B\] if it does in A and in B. So k is the dimension in which the *annihilators* of a and b meet, added over
//! both sides. Those are small, and are found once for each polynomial.

use gf2::{BitMatrix, BitVector, words};

use crate::groups::Table;

/// A multiplies from the left, and B from the right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    /// The column of a term's one in a row.
    #[inline]
    pub(super) fn column(self, table: &Table, term: usize, row: usize) -> usize {
        match self {
            Self::Left => table.mul(term, row),
            Self::Right => table.mul(row, term),
        }
    }
}

pub(super) struct Block {
    /// The sums of rows that vanish, and those of columns. Each basis is in echelon form, by the lowest bits of its
    /// vectors.
    annihilators: [BitMatrix; 2],
    /// The subgroup that its terms generate.
    span: BitVector,
}

impl Block {
    /// `None` if no code with this block has `least_k` logical qubits.
    pub(super) fn new(table: &Table, terms: &[usize], side: Side, least_k: usize) -> Option<Self> {
        let mut matrix = BitMatrix::zeros(table.order(), table.order());
        for row in 0..table.order() {
            terms.iter().for_each(|&term| matrix.flip(row, side.column(table, term, row)));
        }
        let of_columns = matrix.kernel();
        (2 * of_columns.row_count() >= least_k).then(|| {
            let annihilators = [matrix.transpose().kernel(), of_columns].map(|basis| basis.echelon().basis().clone());
            Self { annihilators, span: table.span(terms) }
        })
    }

    /// Whether the code is no direct sum: the two subgroups' product must be the whole group.
    pub(super) fn connects_with(&self, other: &Self) -> bool {
        let shared =
            self.span.words().iter().zip(other.span.words()).map(|(own, other)| (own & other).count_ones() as usize);
        self.span.weight() * other.span.weight() == self.span.len() * shared.sum::<usize>()
    }

    /// The k of the code, if it is at least `least_k`.
    pub(super) fn k_with(&self, other: &Self, least_k: usize, scratch: &mut Vec<u64>) -> Option<usize> {
        let [of_x, of_z] = [0, 1].map(|side| [&self.annihilators[side], &other.annihilators[side]]);
        let most_from_z = of_z[0].row_count().min(of_z[1].row_count());
        let from_x = shared_dimension(of_x, scratch);
        let k = (from_x + most_from_z >= least_k).then(|| from_x + shared_dimension(of_z, scratch))?;
        (k >= least_k).then_some(k)
    }
}

/// The number of vectors of the smaller basis that the larger one and the earlier ones span.
fn shared_dimension(mut bases: [&BitMatrix; 2], scratch: &mut Vec<u64>) -> usize {
    bases.sort_by_key(|basis| basis.row_count());
    let [small, large] = bases;
    let stride = words::count(small.column_count());
    scratch.clear();
    (0..small.row_count()).for_each(|row| scratch.extend_from_slice(small.row_words(row)));
    (0..large.row_count()).for_each(|row| eliminate(large.row_words(row), scratch));
    let mut shared = 0;
    for row in 0..small.row_count() {
        let (done, rest) = scratch.split_at_mut((row + 1) * stride);
        shared += usize::from(words::is_zero(&done[row * stride..]));
        eliminate(&done[row * stride..], rest);
    }
    shared
}

/// Adds a vector to each of some others that has its lowest bit.
#[inline]
fn eliminate(vector: &[u64], others: &mut [u64]) {
    let Some(lowest) = words::support(vector).next() else { return };
    for other in others.chunks_exact_mut(vector.len()) {
        let mask = u64::from(words::get(other, lowest)).wrapping_neg();
        other.iter_mut().zip(vector).for_each(|(own, word)| *own ^= word & mask);
    }
}
