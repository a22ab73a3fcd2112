//! Gaussian elimination, one column at a time in any order.
//!
//! The sparse checks H are never copied. Only the row operations T are kept, by columns, so a column of T·H is the
//! sum of a few packed vectors. Columns that are never reached cost nothing, which suits wide matrices. Rows can be
//! added at any time, which lets a cluster grow.

use gf2::words;

#[derive(Clone, Debug, Default)]
pub(crate) struct Elimination {
    row_count: usize,
    /// The words in each vector. It leaves room for more rows.
    stride: usize,
    /// Vector j holds column j of T.
    transform: Vec<u64>,
    /// The rows that are not yet pivot rows.
    open: Vec<u64>,
    /// The pivot rows in the order found. T differs from the identity in these columns alone.
    pivot_rows: Vec<usize>,
    /// T times the syndrome. Once solved, it has a one on each row whose pivot flips.
    pub(crate) syndrome: Vec<u64>,
    column: Vec<u64>,
}

impl Elimination {
    pub(crate) fn new(row_count: usize) -> Self {
        let mut elimination = Self::default();
        elimination.add_rows(row_count);
        elimination
    }

    /// Starts over with the same rows and a zero syndrome.
    pub(crate) fn reset(&mut self) {
        for row in self.pivot_rows.drain(..) {
            let vector = &mut self.transform[row * self.stride..][..self.stride];
            vector.fill(0);
            words::flip(vector, row);
        }
        self.open.fill(u64::MAX);
        self.syndrome.fill(0);
    }

    /// Starts over with no rows.
    pub(crate) fn clear(&mut self) {
        self.row_count = 0;
        self.stride = 0;
        self.transform.clear();
        self.open.clear();
        self.pivot_rows.clear();
        self.syndrome.clear();
        self.column.clear();
    }

    /// Adds rows that no column so far touches, and returns the first.
    #[inline]
    pub(crate) fn add_rows(&mut self, count: usize) -> usize {
        let first = self.row_count;
        if words::count(first + count) > self.stride {
            self.widen(words::count(first + count).max(self.stride + self.stride / 2));
        }
        self.row_count += count;
        self.transform.resize(self.row_count * self.stride, 0);
        for row in first..self.row_count {
            words::flip(self.vector_mut(row), row);
        }
        first
    }

    fn widen(&mut self, stride: usize) {
        self.transform.resize(self.row_count * stride, 0);
        for row in (0..self.row_count).rev() {
            self.transform.copy_within(row * self.stride..(row + 1) * self.stride, row * stride);
            self.transform[row * stride + self.stride..(row + 1) * stride].fill(0);
        }
        self.stride = stride;
        self.open.resize(stride, u64::MAX);
        self.syndrome.resize(stride, 0);
        self.column.resize(stride, 0);
    }

    /// Appends the rows of `other`, with its pivots and its syndrome, and returns the first.
    pub(crate) fn absorb(&mut self, other: &Self) -> usize {
        let first = self.add_rows(other.row_count);
        for &row in &other.pivot_rows {
            self.pivot_rows.push(first + row);
            words::flip(&mut self.open, first + row);
            let vector = self.vector_mut(first + row);
            words::flip(vector, first + row);
            words::support(other.vector(row)).for_each(|bit| words::flip(vector, first + bit));
        }
        words::support(&other.syndrome).for_each(|row| words::flip(&mut self.syndrome, first + row));
        first
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivot_rows.len()
    }

    /// Writes the rows whose pivots must flip if these columns do. `rows_of` gives the rows of a column.
    #[inline]
    pub(crate) fn solve_with<R: IntoIterator<Item = usize>>(
        &self,
        columns: &[usize],
        rows_of: impl Fn(usize) -> R,
        target: &mut [u64],
    ) {
        let rows = columns.iter().flat_map(|&column| rows_of(column));
        match self.stride {
            1 => target.copy_from_slice(&self.short_sum::<1>(&self.syndrome, rows)),
            2 => target.copy_from_slice(&self.short_sum::<2>(&self.syndrome, rows)),
            _ => {
                target.copy_from_slice(&self.syndrome);
                rows.for_each(|row| words::xor(target, self.vector(row)));
            }
        }
    }

    /// Makes the column with these rows a pivot and returns its row, unless it depends on the pivots so far.
    #[inline]
    pub(crate) fn pivot_on(&mut self, rows: impl IntoIterator<Item = usize>) -> Option<usize> {
        match self.stride {
            1 => self.pivot_on_short::<1>(rows),
            2 => self.pivot_on_short::<2>(rows),
            3 => self.pivot_on_short::<3>(rows),
            _ => self.pivot_on_long(rows),
        }
    }

    fn pivot_on_long(&mut self, rows: impl IntoIterator<Item = usize>) -> Option<usize> {
        let stride = self.stride;
        let column = &mut self.column[..];
        column.fill(0);
        rows.into_iter().for_each(|row| words::xor(column, &self.transform[row * stride..][..stride]));
        let row = take_open_row(column, &mut self.open, &mut self.pivot_rows)?;
        let eliminate = |vector: &mut [u64]| {
            if words::get(vector, row) {
                words::xor(vector, column);
            }
        };
        self.pivot_rows.iter().for_each(|&changed| eliminate(&mut self.transform[changed * stride..][..stride]));
        eliminate(&mut self.syndrome);
        Some(row)
    }

    /// Vectors of a few words stay in registers, and a mispredicted branch costs more than the work that it would
    /// save. So this adds the column or zero to each.
    #[inline]
    fn pivot_on_short<const WORDS: usize>(&mut self, rows: impl IntoIterator<Item = usize>) -> Option<usize> {
        let mut column = self.short_sum::<WORDS>(&[0; WORDS], rows);
        let row = take_open_row(&mut column, &mut self.open, &mut self.pivot_rows)?;
        let eliminate = |vector: &mut [u64; WORDS]| {
            let mask = u64::from(words::get(vector, row)).wrapping_neg();
            *vector = std::array::from_fn(|word| vector[word] ^ (column[word] & mask));
        };
        let (vectors, _) = self.transform.as_chunks_mut();
        self.pivot_rows.iter().for_each(|&changed| eliminate(&mut vectors[changed]));
        self.syndrome.first_chunk_mut().into_iter().for_each(eliminate);
        Some(row)
    }

    /// `start` plus the vectors of these rows, where the stride is `WORDS`.
    #[inline(always)]
    fn short_sum<const WORDS: usize>(&self, start: &[u64], rows: impl IntoIterator<Item = usize>) -> [u64; WORDS] {
        let (vectors, _) = self.transform.as_chunks::<WORDS>();
        let start = std::array::from_fn(|word| start[word]);
        rows.into_iter().fold(start, |sum, row| std::array::from_fn(|word| sum[word] ^ vectors[row][word]))
    }

    /// Whether the pivots so far can produce the syndrome. Later pivots then leave the solution as it is.
    pub(crate) fn is_solved(&self) -> bool {
        self.syndrome.iter().zip(&self.open).all(|(bits, open)| bits & open == 0)
    }

    #[inline]
    fn vector(&self, row: usize) -> &[u64] {
        &self.transform[row * self.stride..][..self.stride]
    }

    #[inline]
    fn vector_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.transform[row * self.stride..][..self.stride]
    }
}

/// Makes the first open row of a reduced column a pivot row, and clears it in the column.
#[inline(always)]
fn take_open_row(column: &mut [u64], open: &mut [u64], pivot_rows: &mut Vec<usize>) -> Option<usize> {
    let word = column.iter().zip(open.iter()).position(|(bits, open)| bits & open != 0)?;
    let row = word * 64 + (column[word] & open[word]).trailing_zeros() as usize;
    words::flip(open, row);
    words::flip(column, row);
    pivot_rows.push(row);
    Some(row)
}
