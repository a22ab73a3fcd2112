//! Gaussian elimination on sparse columns, which come one at a time.
//!
//! A column is reduced by its last row, so it only ever meets its neighbours, and in a banded matrix the work stays
//! local. Say that the columns a = {0}, b = {0, 1} and c = {1} come in that order. Then a is the pivot of row 0, and b
//! that of row 1. Adding b to c leaves {0}, and adding a leaves nothing, so c depends on the others.
//!
//! Each column has a *tag*, a word that is summed along with it and is never a pivot.

use std::ops::Range;

use crate::words;

const NO_PIVOT: u32 = u32::MAX;

/// The independent columns so far, reduced.
#[derive(Clone, Debug)]
pub struct SparseEchelon {
    /// For each row, the column that ends in it.
    pivots: Vec<u32>,
    columns: Vec<Column>,
    /// What the ranges of the columns refer to. After the last column's rows come those of the one under reduction.
    rows: Vec<u32>,
    summands: Vec<u32>,
    sum: Vec<u32>,
    is_used: Vec<bool>,
    solution: Vec<usize>,
}

/// A column as it came plus some earlier ones, its summands.
#[derive(Clone, Debug)]
struct Column {
    name: usize,
    /// Ascending.
    rows: Range<usize>,
    summands: Range<usize>,
    tag: u64,
}

/// What became of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Added {
    /// It is independent of the earlier ones, and now the pivot of this row.
    Pivot(usize),
    /// It is a sum of earlier ones.
    Dependent {
        /// The XOR of its tag and theirs.
        tag: u64,
    },
}

impl SparseEchelon {
    /// No columns yet, on this many rows, which must be fewer than 2³².
    pub fn new(row_count: usize) -> Self {
        Self {
            pivots: vec![NO_PIVOT; row_count],
            columns: Vec::new(),
            rows: Vec::new(),
            summands: Vec::new(),
            sum: Vec::new(),
            is_used: Vec::new(),
            solution: Vec::new(),
        }
    }

    /// Forgets all columns.
    pub fn clear(&mut self) {
        self.columns.drain(..).for_each(|column| self.pivots[self.rows[column.rows.end - 1] as usize] = NO_PIVOT);
        self.rows.clear();
        self.summands.clear();
    }

    /// Takes in a column, whose rows must be ascending. Panics if one is out of range.
    #[inline]
    pub fn add(&mut self, name: usize, rows: impl IntoIterator<Item = usize>, mut tag: u64) -> Added {
        let first_row = self.rows.len();
        let first_summand = self.summands.len();
        self.rows.extend(rows.into_iter().map(|row| row as u32));
        while let Some(&last) = self.rows[first_row..].last() {
            let pivot = self.pivots[last as usize];
            if pivot == NO_PIVOT {
                self.pivots[last as usize] = self.columns.len() as u32;
                let summands = first_summand..self.summands.len();
                self.columns.push(Column { name, rows: first_row..self.rows.len(), summands, tag });
                return Added::Pivot(last as usize);
            }
            tag ^= self.columns[pivot as usize].tag;
            self.summands.push(pivot);
            self.add_column(pivot as usize, first_row);
        }
        self.summands.truncate(first_summand);
        Added::Dependent { tag }
    }

    /// Adds a column to the one under reduction. Both end in the same row, so neither has a tail left over.
    #[inline]
    fn add_column(&mut self, column: usize, first_row: usize) {
        let other = &self.rows[self.columns[column].rows.clone()];
        let reduced = &self.rows[first_row..];
        if self.sum.len() < reduced.len() + other.len() {
            self.sum.resize(2 * (reduced.len() + other.len()), 0);
        }
        let (mut here, mut there, mut length) = (0, 0, 0);
        while let (Some(&a), Some(&b)) = (reduced.get(here), other.get(there)) {
            self.sum[length] = a.min(b);
            length += usize::from(a != b);
            here += usize::from(a <= b);
            there += usize::from(b <= a);
        }
        self.rows.truncate(first_row);
        self.rows.extend(&self.sum[..length]);
    }

    /// The names of columns whose sum is this packed vector, the latest first, if there are any. It uses up the vector.
    pub fn solve(&mut self, vector: &mut [u64]) -> Option<&[usize]> {
        self.is_used.clear();
        self.is_used.resize(self.columns.len(), false);
        for word in (0..vector.len()).rev() {
            while let Some(bit) = vector[word].checked_ilog2() {
                let pivot = *self.pivots.get(word * u64::BITS as usize + bit as usize)? as usize;
                for &row in &self.rows[self.columns.get(pivot)?.rows.clone()] {
                    words::flip(vector, row as usize);
                }
                self.is_used[pivot] = true;
            }
        }
        Some(self.expand())
    }

    /// The names of the columns whose sum is the newest pivot, the latest first.
    pub fn newest_pivot(&mut self) -> &[usize] {
        self.is_used.clear();
        self.is_used.extend((0..self.columns.len()).rev().map(|age| age == 0));
        self.expand()
    }

    /// Turns a sum of reduced columns, those that are used, into one of the columns as they came.
    fn expand(&mut self) -> &[usize] {
        self.solution.clear();
        for (index, column) in self.columns.iter().enumerate().rev() {
            if self.is_used[index] {
                for &earlier in &self.summands[column.summands.clone()] {
                    self.is_used[earlier as usize] ^= true;
                }
                self.solution.push(column.name);
            }
        }
        &self.solution
    }
}
