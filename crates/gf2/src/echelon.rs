use crate::error::{Error, require_length};
use crate::{BitMatrix, BitVector, words};

/// A row space in reduced echelon form, which can grow one vector at a time.
///
/// Each basis row has its first one at its pivot, and no other basis row has a one there. Rows stay in the order in
/// which they were found, so the pivots need not ascend.
#[derive(Clone, Debug)]
pub struct Echelon {
    basis: BitMatrix,
    pivots: Vec<usize>,
}

impl Echelon {
    /// The zero subspace of the vectors of length `len`.
    pub fn new(len: usize) -> Self {
        Self { basis: BitMatrix::zeros(0, len), pivots: Vec::new() }
    }

    pub(crate) fn of(matrix: &BitMatrix) -> Self {
        let mut echelon = Self::new(matrix.column_count());
        let mut scratch = vec![0; words::count(matrix.column_count())];
        for row in 0..matrix.row_count() {
            scratch.copy_from_slice(matrix.row_words(row));
            echelon.insert_words(&mut scratch);
        }
        echelon
    }

    /// The dimension of the space.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The basis, one vector to a row.
    pub fn basis(&self) -> &BitMatrix {
        &self.basis
    }

    /// The pivot column of each basis row.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// Adds a vector to the space, and tells whether the space grew.
    pub fn insert(&mut self, vector: &BitVector) -> Result<bool, Error> {
        require_length(self.basis.column_count(), vector.len())?;
        Ok(self.insert_words(vector.clone().words_mut()))
    }

    /// The one vector that differs from `vector` by a member of the space and is zero at every pivot.
    pub fn reduce(&self, vector: &BitVector) -> Result<BitVector, Error> {
        require_length(self.basis.column_count(), vector.len())?;
        let mut remainder = vector.clone();
        self.reduce_words(remainder.words_mut());
        Ok(remainder)
    }

    /// Whether `vector` lies in the space.
    pub fn contains(&self, vector: &BitVector) -> Result<bool, Error> {
        Ok(self.reduce(vector)?.is_zero())
    }

    /// A basis of the vectors orthogonal to the space, one to a row.
    pub fn kernel(&self) -> BitMatrix {
        let len = self.basis.column_count();
        let mut is_free = vec![true; len];
        self.pivots.iter().for_each(|&pivot| is_free[pivot] = false);
        let mut kernel = BitMatrix::zeros(len - self.rank(), len);
        for (index, free) in (0..len).filter(|&column| is_free[column]).enumerate() {
            kernel.flip(index, free);
            for (row, &pivot) in self.pivots.iter().enumerate() {
                kernel.set(index, pivot, self.basis.get(row, free));
            }
        }
        kernel
    }

    fn reduce_words(&self, vector: &mut [u64]) {
        for (row, &pivot) in self.pivots.iter().enumerate() {
            if words::get(vector, pivot) {
                words::xor(vector, self.basis.row_words(row));
            }
        }
    }

    fn insert_words(&mut self, vector: &mut [u64]) -> bool {
        self.reduce_words(vector);
        let Some(pivot) = words::support(vector).next() else {
            return false;
        };
        for row in 0..self.rank() {
            if self.basis.get(row, pivot) {
                words::xor(self.basis.row_words_mut(row), vector);
            }
        }
        self.basis.push_words(vector);
        self.pivots.push(pivot);
        true
    }
}
