use crate::{BitMatrix, SparseMatrix, words};

/// Up to this many columns, adding a row word by word is cheaper than flipping its bits.
const MAX_DENSE_COLUMNS: usize = 256;

/// Rows that are added to packed vectors in hot loops: whole words while rows are short, bit by bit otherwise.
#[derive(Clone, Debug)]
pub struct PackedRows(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Word(Vec<u64>),
    Dense(BitMatrix),
    Sparse(SparseMatrix),
}

impl PackedRows {
    /// Stores the rows in the form that suits their length.
    pub fn new(rows: SparseMatrix) -> Self {
        Self(match rows.column_count() {
            1..=64 => Storage::Word(rows.rows().map(|row| row.iter().map(|column| 1 << column).sum()).collect()),
            0..=MAX_DENSE_COLUMNS => Storage::Dense(rows.to_dense()),
            _ => Storage::Sparse(rows),
        })
    }

    /// A row's words, which are built in `scratch` where they are not stored. `scratch` must be as long as a row.
    #[inline]
    pub fn row<'a>(&'a self, row: usize, scratch: &'a mut [u64]) -> &'a [u64] {
        if let Storage::Dense(rows) = &self.0 {
            return rows.row_words(row);
        }
        scratch.fill(0);
        self.add_to(row, scratch);
        scratch
    }

    /// Adds a row to `target`, which must be as long as a row.
    #[inline(always)]
    pub fn add_to(&self, row: usize, target: &mut [u64]) {
        match &self.0 {
            Storage::Word(rows) => target[0] ^= rows[row],
            Storage::Dense(rows) => words::xor(target, rows.row_words(row)),
            Storage::Sparse(rows) => rows.row(row).iter().for_each(|&column| words::flip(target, column)),
        }
    }
}
