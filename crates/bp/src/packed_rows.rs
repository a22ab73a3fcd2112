use gf2::{BitMatrix, SparseMatrix, words};

/// Rows that are added to packed vectors in hot loops: whole words while rows are short, bit by bit otherwise.
#[derive(Debug)]
pub(crate) enum PackedRows {
    Word(Vec<u64>),
    Dense(BitMatrix),
    Sparse(SparseMatrix),
}

impl PackedRows {
    pub(crate) fn new(rows: SparseMatrix) -> Self {
        match rows.column_count() {
            1..=64 => Self::Word(rows.rows().map(|row| row.iter().map(|column| 1 << column).sum()).collect()),
            0..=256 => Self::Dense(rows.to_dense()),
            _ => Self::Sparse(rows),
        }
    }

    /// A row's words, which are built in `scratch` where they are not stored.
    #[inline]
    pub(crate) fn row<'a>(&'a self, row: usize, scratch: &'a mut [u64]) -> &'a [u64] {
        if let Self::Dense(rows) = self {
            return rows.row_words(row);
        }
        scratch.fill(0);
        self.add_to(row, scratch);
        scratch
    }

    #[inline(always)]
    pub(crate) fn add_to(&self, row: usize, target: &mut [u64]) {
        match self {
            Self::Word(rows) => target[0] ^= rows[row],
            Self::Dense(rows) => words::xor(target, rows.row_words(row)),
            Self::Sparse(rows) => rows.row(row).iter().for_each(|&column| words::flip(target, column)),
        }
    }
}
