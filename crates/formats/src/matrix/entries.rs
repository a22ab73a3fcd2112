//! What the readers share: from numbers to a matrix.

use gf2::SparseMatrix;

use crate::Error;
use crate::error::refuse;

pub(super) fn is_odd(value: f64) -> Result<bool, Error> {
    if value.fract() != 0.0 || value.abs() >= 2f64.powi(53) {
        refuse!("the entry {value} is not a whole number that can be taken modulo 2");
    }
    Ok(value % 2.0 != 0.0)
}

pub(super) fn is_one(value: f64) -> Result<bool, Error> {
    if value != 0.0 && value != 1.0 {
        refuse!("a dense matrix must hold only 0 and 1, not {value}");
    }
    Ok(value == 1.0)
}

pub(super) fn from_entries(
    (rows, columns): (usize, usize),
    entries: Vec<(usize, usize)>,
) -> Result<SparseMatrix, Error> {
    // Both of its vectors grow by doubling.
    resources::memory::require(2 * size_of::<usize>() * (rows + entries.len()), "the matrix")?;
    SparseMatrix::from_entries(rows, columns, entries).map_err(Error::invalid)
}
