use std::fmt;

use crate::error::{Error, require_length};
use crate::{BitVector, SparseMatrix, words};

/// A dense matrix over GF(2). Each row is packed into whole words, so it also serves as a batch of vectors.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct BitMatrix {
    row_count: usize,
    column_count: usize,
    words: Vec<u64>,
}

impl BitMatrix {
    /// The zero matrix.
    pub fn zeros(row_count: usize, column_count: usize) -> Self {
        Self { row_count, column_count, words: vec![0; row_count * words::count(column_count)] }
    }

    /// The identity matrix.
    pub fn identity(size: usize) -> Self {
        let mut matrix = Self::zeros(size, size);
        (0..size).for_each(|index| matrix.flip(index, index));
        matrix
    }

    /// Stacks vectors of length `column_count`.
    pub fn from_rows<'a>(column_count: usize, rows: impl IntoIterator<Item = &'a BitVector>) -> Result<Self, Error> {
        let mut matrix = Self::zeros(0, column_count);
        rows.into_iter().try_for_each(|row| matrix.push_row(row))?;
        Ok(matrix)
    }

    /// Turns this into a zero matrix of the given shape, and keeps its allocation.
    pub fn reset(&mut self, row_count: usize, column_count: usize) {
        self.row_count = row_count;
        self.column_count = column_count;
        self.words.clear();
        self.words.resize(row_count * words::count(column_count), 0);
    }

    /// Appends a row.
    pub fn push_row(&mut self, row: &BitVector) -> Result<(), Error> {
        require_length(self.column_count, row.len())?;
        self.push_words(row.words());
        Ok(())
    }

    /// Appends a packed row with zeros past the last column. Panics if it has the wrong number of words.
    #[inline]
    pub fn push_words(&mut self, row: &[u64]) {
        assert_eq!(row.len(), words::count(self.column_count), "the words in a row");
        self.words.extend_from_slice(row);
        self.row_count += 1;
    }

    /// The number of rows.
    #[inline]
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// The number of columns.
    #[inline]
    pub fn column_count(&self) -> usize {
        self.column_count
    }

    /// Reads an entry.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> bool {
        assert!(column < self.column_count, "column {column} of {}", self.column_count);
        words::get(self.row_words(row), column)
    }

    /// Writes an entry.
    #[inline]
    pub fn set(&mut self, row: usize, column: usize, value: bool) {
        if self.get(row, column) != value {
            self.flip(row, column);
        }
    }

    /// Inverts an entry.
    #[inline]
    pub fn flip(&mut self, row: usize, column: usize) {
        assert!(column < self.column_count, "column {column} of {}", self.column_count);
        words::flip(self.row_words_mut(row), column);
    }

    /// A copy of a row.
    pub fn row(&self, row: usize) -> BitVector {
        BitVector::from_words(self.column_count, self.row_words(row))
    }

    /// Copies of the rows, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = BitVector> + '_ {
        (0..self.row_count).map(|row| self.row(row))
    }

    /// The packed entries of a row, with zeros past the last column. See [`words`].
    #[inline]
    pub fn row_words(&self, row: usize) -> &[u64] {
        let stride = words::count(self.column_count);
        &self.words[row * stride..][..stride]
    }

    /// The packed entries of a row. The caller must leave the bits past the last column zero.
    #[inline]
    pub fn row_words_mut(&mut self, row: usize) -> &mut [u64] {
        let stride = words::count(self.column_count);
        &mut self.words[row * stride..][..stride]
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        let mut transpose = Self::zeros(self.column_count, self.row_count);
        for row in 0..self.row_count {
            words::support(self.row_words(row)).for_each(|column| transpose.flip(column, row));
        }
        transpose
    }

    /// The matrix product.
    pub fn mul(&self, right: &Self) -> Result<Self, Error> {
        require_length(self.column_count, right.row_count)?;
        let mut product = Self::zeros(self.row_count, right.column_count);
        for row in 0..self.row_count {
            for inner in words::support(self.row_words(row)) {
                words::xor(product.row_words_mut(row), right.row_words(inner));
            }
        }
        Ok(product)
    }

    /// The product with a column vector.
    pub fn mul_vector(&self, vector: &BitVector) -> Result<BitVector, Error> {
        require_length(self.column_count, vector.len())?;
        Ok((0..self.row_count).map(|row| words::dot(self.row_words(row), vector.words())).collect())
    }

    /// Whether every entry is zero.
    pub fn is_zero(&self) -> bool {
        words::is_zero(&self.words)
    }

    /// The same matrix as lists of columns.
    pub fn to_sparse(&self) -> SparseMatrix {
        SparseMatrix::from_sorted_rows(
            self.column_count,
            (0..self.row_count).map(|row| words::support(self.row_words(row))),
        )
    }
}

impl SparseMatrix {
    /// The same matrix, bit-packed.
    pub fn to_dense(&self) -> BitMatrix {
        let mut dense = BitMatrix::zeros(self.row_count(), self.column_count());
        for (index, row) in self.rows().enumerate() {
            row.iter().for_each(|&column| dense.flip(index, column));
        }
        dense
    }
}

impl fmt::Debug for BitMatrix {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "BitMatrix {}×{}", self.row_count, self.column_count)?;
        self.rows().try_for_each(|row| write!(formatter, "\n{row}"))
    }
}

impl From<&BitVector> for BitMatrix {
    /// The matrix with this one row.
    fn from(row: &BitVector) -> Self {
        Self { row_count: 1, column_count: row.len(), words: row.words().to_vec() }
    }
}
