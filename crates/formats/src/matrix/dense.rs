//! Dense text and `.npy`.

use gf2::SparseMatrix;

use super::{from_entries, is_one};
use crate::Error;
use crate::error::refuse;
use crate::limits::{self, MAX_ENTRIES, within};
use crate::npy::Array;
use crate::text::{Lines, cell_value, cells};

pub(super) fn from_text(lines: &mut Lines) -> Result<SparseMatrix, Error> {
    let mut matrix: Option<SparseMatrix> = None;
    while let Some(line) = lines.next_content("#")? {
        let row: Vec<bool> = match cells(line)?[..] {
            [] => continue,
            [digits] if digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) => {
                digits.bytes().map(|digit| digit == b'1').collect()
            }
            ref cells => cells.iter().map(|cell| is_one(cell_value(cell)?)).collect::<Result<_, _>>()?,
        };
        let matrix = matrix.get_or_insert_with(|| SparseMatrix::zeros(0, row.len()));
        if row.len() != matrix.column_count() {
            refuse!("this row has {} entries, but the first has {}", row.len(), matrix.column_count());
        }
        let (rows, columns) = limits::shape(matrix.row_count() as u64 + 1, row.len() as u64)?;
        within(rows as u64 * columns as u64, MAX_ENTRIES, "cells")?;
        matrix.push_row((0..columns).filter(|&column| row[column])).map_err(Error::invalid)?;
    }
    matrix.ok_or_else(|| Error::invalid("the file holds no matrix"))
}

pub(super) fn from_array(array: Array) -> Result<SparseMatrix, Error> {
    let [rows, columns] = array.shape[..] else {
        refuse!("a matrix has 2 dimensions, but the array has {}", array.shape.len())
    };
    let (rows, columns) = limits::shape(rows, columns)?;
    let (is_fortran, mut entries) = (array.is_fortran, Vec::new());
    array.for_each(|index, value| {
        if is_one(value)? {
            entries.push(if is_fortran { (index % rows, index / rows) } else { (index / columns, index % columns) });
        }
        Ok(())
    })?;
    from_entries((rows, columns), entries)
}
