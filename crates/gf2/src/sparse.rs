use std::borrow::Borrow;

use crate::error::{Error, require_index, require_length};
use crate::{BitVector, words};

/// A sparse matrix over GF(2): for each row, the ascending columns that hold a one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SparseMatrix {
    column_count: usize,
    row_starts: Vec<usize>,
    columns: Vec<usize>,
}

impl SparseMatrix {
    /// The zero matrix.
    pub fn zeros(row_count: usize, column_count: usize) -> Self {
        Self { column_count, row_starts: vec![0; row_count + 1], columns: Vec::new() }
    }

    /// The identity matrix.
    pub fn identity(size: usize) -> Self {
        Self::from_sorted_rows(size, (0..size).map(|index| [index]))
    }

    /// Builds a matrix from the columns of each row, in any order. A column given twice cancels.
    pub fn from_rows<R>(column_count: usize, rows: impl IntoIterator<Item = R>) -> Result<Self, Error>
    where
        R: IntoIterator<Item: Borrow<usize>>,
    {
        let mut matrix = Self::zeros(0, column_count);
        rows.into_iter().try_for_each(|row| matrix.push_row(row))?;
        Ok(matrix)
    }

    /// Builds a matrix from `(row, column)` pairs, in any order. A pair given twice cancels.
    pub fn from_entries(
        row_count: usize,
        column_count: usize,
        entries: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_unstable();
        if let Some(&(row, _)) = entries.last() {
            require_index(row, row_count)?;
        }
        let mut rest = entries.as_slice();
        let rows = (0..row_count).map(|row| {
            let here;
            (here, rest) = rest.split_at(rest.iter().take_while(|entry| entry.0 == row).count());
            here.iter().map(|entry| entry.1)
        });
        Self::from_rows(column_count, rows)
    }

    pub(crate) fn from_sorted_rows(column_count: usize, rows: impl Iterator<Item: IntoIterator<Item = usize>>) -> Self {
        let mut matrix = Self::zeros(0, column_count);
        for row in rows {
            matrix.columns.extend(row);
            matrix.row_starts.push(matrix.columns.len());
        }
        matrix
    }

    /// Appends a row, given by its columns in any order. A column given twice cancels.
    pub fn push_row(&mut self, row: impl IntoIterator<Item: Borrow<usize>>) -> Result<(), Error> {
        let start = self.columns.len();
        self.columns.extend(row.into_iter().map(|column| *column.borrow()));
        self.columns[start..].sort_unstable();
        if let Some(&largest) = self.columns[start..].last() {
            require_index(largest, self.column_count).inspect_err(|_| self.columns.truncate(start))?;
        }
        let mut end = start;
        for index in start..self.columns.len() {
            if end > start && self.columns[end - 1] == self.columns[index] {
                end -= 1;
            } else {
                self.columns[end] = self.columns[index];
                end += 1;
            }
        }
        self.columns.truncate(end);
        self.row_starts.push(end);
        Ok(())
    }

    /// The number of rows.
    #[inline]
    pub fn row_count(&self) -> usize {
        self.row_starts.len() - 1
    }

    /// The number of columns.
    #[inline]
    pub fn column_count(&self) -> usize {
        self.column_count
    }

    /// The number of ones.
    pub fn entry_count(&self) -> usize {
        self.columns.len()
    }

    /// The ascending columns of a row.
    #[inline]
    pub fn row(&self, row: usize) -> &[usize] {
        &self.columns[self.row_starts[row]..self.row_starts[row + 1]]
    }

    /// The rows in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[usize]> + Clone + '_ {
        (0..self.row_count()).map(|row| self.row(row))
    }

    /// The weight of the heaviest row.
    pub fn max_row_weight(&self) -> usize {
        self.rows().map(<[usize]>::len).max().unwrap_or(0)
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        let mut row_starts = vec![0; self.column_count + 1];
        self.columns.iter().for_each(|&column| row_starts[column + 1] += 1);
        (0..self.column_count).for_each(|column| row_starts[column + 1] += row_starts[column]);
        let mut next = row_starts.clone();
        let mut columns = vec![0; self.columns.len()];
        for (index, row) in self.rows().enumerate() {
            for &column in row {
                columns[next[column]] = index;
                next[column] += 1;
            }
        }
        Self { column_count: self.row_count(), row_starts, columns }
    }

    /// `[self, right]`, side by side.
    pub fn hstack(&self, right: &Self) -> Result<Self, Error> {
        require_length(self.row_count(), right.row_count())?;
        let shift = self.column_count;
        let rows = self.rows().zip(right.rows());
        let rows = rows.map(|(left, right)| left.iter().copied().chain(right.iter().map(move |column| column + shift)));
        Ok(Self::from_sorted_rows(shift + right.column_count, rows))
    }

    /// `[self; below]`, one above the other.
    pub fn vstack(&self, below: &Self) -> Result<Self, Error> {
        require_length(self.column_count, below.column_count)?;
        Ok(Self::from_sorted_rows(self.column_count, self.rows().chain(below.rows()).map(|row| row.iter().copied())))
    }

    /// The matrix with `self` and `other` on its diagonal.
    pub fn direct_sum(&self, other: &Self) -> Self {
        let shifted = self.rows().map(|row| (row, 0)).chain(other.rows().map(|row| (row, self.column_count)));
        let rows = shifted.map(|(row, shift)| row.iter().map(move |column| column + shift));
        Self::from_sorted_rows(self.column_count + other.column_count, rows)
    }

    /// The Kronecker product.
    pub fn kron(&self, right: &Self) -> Self {
        let width = right.column_count;
        let pairs = self.rows().flat_map(|outer| right.rows().map(move |inner| (outer, inner)));
        let rows = pairs.map(|(outer, inner)| outer.iter().flat_map(move |a| inner.iter().map(move |b| a * width + b)));
        Self::from_sorted_rows(self.column_count * width, rows)
    }

    /// The matrix product.
    pub fn mul(&self, right: &Self) -> Result<Self, Error> {
        require_length(self.column_count, right.row_count())?;
        Self::from_rows(right.column_count, self.rows().map(|row| row.iter().flat_map(|&inner| right.row(inner))))
    }

    /// The product with a column vector.
    pub fn mul_vector(&self, vector: &BitVector) -> Result<BitVector, Error> {
        require_length(self.column_count, vector.len())?;
        let bits = vector.words();
        Ok(self.rows().map(|row| row.iter().fold(false, |sum, &column| sum ^ words::get(bits, column))).collect())
    }
}
