//! MacKay's alist: the sizes, the largest weights, every weight, then the matrix by columns and again by rows.
//!
//! The weights say how many indices each list has. So the file is read as one stream of numbers, and neither zero
//! padding nor the blank line of an empty list matters.

use std::io::{self, Write};

use gf2::SparseMatrix;

use crate::Error;
use crate::error::refuse;
use crate::limits::{self, MAX_ENTRIES, within};
use crate::text::{Lines, integer};

struct Numbers<'a, 'b> {
    lines: &'a mut Lines<'b>,
    line: std::vec::IntoIter<u64>,
}

impl Numbers<'_, '_> {
    fn try_next(&mut self) -> Result<Option<u64>, Error> {
        while self.line.len() == 0 {
            let Some(line) = self.lines.next_content("#")? else { return Ok(None) };
            self.line = line.split_whitespace().map(integer).collect::<Result<Vec<_>, _>>()?.into_iter();
        }
        Ok(self.line.next())
    }

    fn take(&mut self, count: usize) -> Result<Vec<u64>, Error> {
        (0..count).map(|_| self.try_next()?.ok_or_else(cut_short)).collect()
    }

    fn next_index(&mut self) -> Result<Option<u64>, Error> {
        loop {
            match self.try_next()? {
                Some(0) => {}
                other => return Ok(other),
            }
        }
    }

    fn lists(&mut self, weights: &[u64], len: usize) -> Result<SparseMatrix, Error> {
        let entries =
            within(weights.iter().fold(0, |sum, &weight| weight.saturating_add(sum)), MAX_ENTRIES, "entries")?;
        // It grows by doubling, and is then transposed.
        resources::memory::require(3 * size_of::<usize>() * (entries + weights.len()), "the matrix")?;
        let mut matrix = SparseMatrix::zeros(0, len);
        for &weight in weights {
            let list = (0..weight).map(|_| match self.next_index()?.ok_or_else(cut_short)? {
                index if index <= len as u64 => Ok(index as usize - 1),
                index => refuse!("the alist's index {index} is outside 1 to {len}"),
            });
            matrix.push_row(list.collect::<Result<Vec<_>, _>>()?).map_err(Error::invalid)?;
        }
        Ok(matrix)
    }
}

fn cut_short() -> Error {
    Error::invalid("the alist is cut short")
}

pub(super) fn read(lines: &mut Lines) -> Result<SparseMatrix, Error> {
    let mut numbers = Numbers { lines, line: Vec::new().into_iter() };
    let sizes = numbers.take(2)?;
    let (rows, columns) = limits::shape(sizes[1], sizes[0])?;
    numbers.take(2)?;
    let (column_weights, row_weights) = (numbers.take(columns)?, numbers.take(rows)?);
    let by_columns = numbers.lists(&column_weights, rows)?.transpose();
    let by_rows = numbers.lists(&row_weights, columns)?;
    if numbers.next_index()?.is_some() {
        refuse!("the alist has more indices than its weights declare");
    }
    if let Some(row) = (0..rows).find(|&row| by_rows.row(row) != by_columns.row(row)) {
        refuse!("the two halves of the alist disagree about row {}", row + 1);
    }
    Ok(by_rows)
}

/// Writes an alist in MacKay's order, columns first, padded with zeros.
pub fn write(mut writer: impl Write, matrix: &SparseMatrix) -> io::Result<()> {
    let mut line = |numbers: &mut dyn Iterator<Item = usize>| {
        writeln!(writer, "{}", numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(" "))
    };
    let halves = [&matrix.transpose(), matrix];
    line(&mut halves.iter().map(|half| half.row_count()))?;
    line(&mut halves.iter().map(|half| half.max_row_weight()))?;
    halves.iter().try_for_each(|half| line(&mut half.rows().map(<[usize]>::len)))?;
    for half in halves {
        let width = half.max_row_weight();
        half.rows().try_for_each(|list| {
            line(&mut list.iter().map(|index| index + 1).chain(std::iter::repeat(0)).take(width))
        })?;
    }
    Ok(())
}
