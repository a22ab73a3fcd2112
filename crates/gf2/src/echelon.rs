use crate::SparseMatrix;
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

/// All that is found by elimination.
impl BitMatrix {
    /// The reduced echelon form, which answers further questions about the row space.
    pub fn echelon(&self) -> Echelon {
        Echelon::of(self)
    }

    /// The dimension of the row space.
    pub fn rank(&self) -> usize {
        self.echelon().rank()
    }

    /// A basis of the vectors that this matrix maps to zero, one to a row.
    pub fn kernel(&self) -> Self {
        self.echelon().kernel()
    }

    /// Some `x` with `self · x = target`, or `None` if there is none.
    pub fn solve(&self, target: &BitVector) -> Result<Option<BitVector>, Error> {
        require_length(self.row_count(), target.len())?;
        let last = self.column_count();
        let mut augmented = Self::zeros(self.row_count(), last + 1);
        for row in 0..self.row_count() {
            words::xor(augmented.row_words_mut(row), self.row_words(row));
            augmented.set(row, last, target.get(row));
        }
        let echelon = augmented.echelon();
        if echelon.pivots().contains(&last) {
            return Ok(None);
        }
        let chosen = echelon.pivots().iter().enumerate().filter(|&(row, _)| echelon.basis().get(row, last));
        BitVector::from_support(last, chosen.map(|(_, &pivot)| pivot)).map(Some)
    }

    /// The inverse, or `None` if the matrix is singular or not square.
    pub fn inverse(&self) -> Option<Self> {
        let size = self.row_count();
        if size != self.column_count() {
            return None;
        }
        let augmented = self.to_sparse().hstack(&SparseMatrix::identity(size)).ok()?;
        let echelon = augmented.to_dense().echelon();
        let mut inverse = Self::zeros(size, size);
        for (row, &pivot) in echelon.pivots().iter().enumerate() {
            if pivot >= size {
                return None;
            }
            for column in words::support(echelon.basis().row_words(row)).skip(1) {
                inverse.flip(pivot, column.checked_sub(size)?);
            }
        }
        Some(inverse)
    }
}
