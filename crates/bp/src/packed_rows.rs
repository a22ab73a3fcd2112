use gf2::{BitMatrix, SparseMatrix, words};

/// Rows that are added to packed vectors in hot loops: whole words while rows are short, bit by bit otherwise.
#[derive(Debug)]
pub(crate) enum PackedRows {
    Dense(BitMatrix),
    Sparse(SparseMatrix),
}

impl PackedRows {
    pub(crate) fn new(rows: SparseMatrix) -> Self {
        if rows.column_count() <= 256 { Self::Dense(rows.to_dense()) } else { Self::Sparse(rows) }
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

    #[inline]
    pub(crate) fn add_to(&self, row: usize, target: &mut [u64]) {
        match self {
            Self::Dense(rows) => words::xor(target, rows.row_words(row)),
            Self::Sparse(rows) => rows.row(row).iter().for_each(|&column| words::flip(target, column)),
        }
    }
}
