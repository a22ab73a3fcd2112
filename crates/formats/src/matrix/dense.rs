//! Dense text, JSON and `.npy`.

use gf2::SparseMatrix;
use resources::memory::Growth;
use serde_json::Value;

use super::entries::{from_entries, is_one};
use crate::Error;
use crate::error::refuse;
use crate::limits::{self, MAX_ENTRIES, within};
use crate::npy::Array;
use crate::text::{Lines, cell_value, cells};

/// A matrix that comes a row at a time.
struct Rows {
    matrix: Option<SparseMatrix>,
    growth: Growth,
}

impl Rows {
    fn new() -> Self {
        Self { matrix: None, growth: Growth::new("the matrix") }
    }

    fn push(&mut self, row: &[bool]) -> Result<(), Error> {
        let matrix = self.matrix.get_or_insert_with(|| SparseMatrix::zeros(0, row.len()));
        if row.len() != matrix.column_count() {
            refuse!("this row has {} entries, but the first has {}", row.len(), matrix.column_count());
        }
        let (rows, columns) = limits::shape(matrix.row_count() as u64 + 1, row.len() as u64)?;
        within(rows as u64 * columns as u64, MAX_ENTRIES, "cells")?;
        let ones: Vec<_> = (0..columns).filter(|&column| row[column]).collect();
        self.growth.add(size_of_val(&ones[..]))?;
        matrix.push_row(ones).map_err(Error::invalid)
    }

    fn finish(self) -> Result<SparseMatrix, Error> {
        self.matrix.ok_or_else(|| Error::invalid("the file holds no matrix"))
    }
}

/// The line that pandas writes above a table.
#[derive(Clone, Copy)]
struct Header {
    /// If its first cell is empty or a name, each row starts with a label. This many cells then follow it.
    columns_after_index: Option<usize>,
}

impl Header {
    /// A row of a matrix may have an indent or a stray separator before it, so a header must show by its cells. They count
    /// up to 2 or beyond, or follow an empty cell and are names.
    fn of(line: &str) -> Option<Self> {
        let line = line.strip_prefix("\"\"").unwrap_or(line);
        let unindented = line.trim_start_matches([',', ';', '\t', ' ']);
        let cells = cells(unindented).ok()?;
        let is_name =
            |cell: &&str| cell.contains(char::is_alphabetic) && bit(cell).is_err() && cell_value(cell).is_err();
        let counts_from = |cells: &[&str], first: usize| {
            (first..).zip(cells).all(|(place, cell)| cell_value(cell).ok() == Some(place as f64))
        };
        let is_numbered = |cells: &[&str]| (0..2).any(|first| first + cells.len() > 2 && counts_from(cells, first));

        let columns_after_index = match &cells[..] {
            [] => return None,
            [name, columns @ ..] if is_name(name) && is_numbered(columns) => Some(columns.len()),
            columns if is_numbered(columns) => (unindented != line).then_some(columns.len()),
            columns if line.starts_with([',', ';']) && counts_from(columns, 0) => Some(columns.len()),
            columns if line.starts_with([',', ';', '\t']) && columns.iter().all(is_name) => Some(columns.len()),
            _ => return None,
        };
        Some(Self { columns_after_index })
    }
}

pub(super) fn from_text(lines: &mut Lines) -> Result<SparseMatrix, Error> {
    let (mut rows, mut is_first, mut columns_after_index) = (Rows::new(), true, None);
    while lines.next_content("#")?.is_some() {
        let line = lines.untrimmed();
        if line.starts_with("sep=") {
            continue;
        }
        if let Some(header) = std::mem::take(&mut is_first).then(|| Header::of(line)).flatten() {
            columns_after_index = header.columns_after_index;
            continue;
        }
        let row: Vec<bool> = match (&cells(line.trim())?[..], columns_after_index) {
            ([], _) => continue,
            ([_, cells @ ..], Some(columns)) => {
                if cells.len() != columns {
                    refuse!("this row has {} entries after its label, but the header has {columns}", cells.len());
                }
                bits(cells)?
            }
            ([digits], None) if digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) => {
                digits.bytes().map(|digit| digit == b'1').collect()
            }
            (cells, None) => bits(cells)?,
        };
        rows.push(&row)?;
    }
    rows.finish()
}

fn bits(cells: &[&str]) -> Result<Vec<bool>, Error> {
    cells.iter().map(|cell| bit(cell)).collect()
}

/// pandas and spreadsheets write booleans as words.
fn bit(cell: &str) -> Result<bool, Error> {
    match cell {
        "True" | "TRUE" | "true" => Ok(true),
        "False" | "FALSE" | "false" => Ok(false),
        _ => is_one(cell_value(cell)?),
    }
}

/// A list of rows, each a list of zeros and ones.
pub(super) fn from_json(json: &Value) -> Result<SparseMatrix, Error> {
    let mut rows = Rows::new();
    for (index, row) in json.as_array().into_iter().flatten().enumerate() {
        let bit = |cell: &Value| cell.as_bool().or_else(|| is_one(cell.as_f64()?).ok());
        let Some(bits) = row.as_array().and_then(|cells| cells.iter().map(bit).collect::<Option<Vec<_>>>()) else {
            refuse!("row {index} of the JSON list must be a list of 0 and 1, with an entry for each column")
        };
        rows.push(&bits).map_err(|error| match error {
            Error::Invalid { reason, .. } => Error::invalid(format!("row {index} of the JSON list: {reason}")),
            other => other,
        })?;
    }
    rows.finish()
}

pub(super) fn from_array(array: Array) -> Result<SparseMatrix, Error> {
    let [rows, columns] = array.shape[..] else {
        refuse!("a matrix has 2 dimensions, but the array has {}", array.shape.len())
    };
    let (rows, columns) = limits::shape(rows, columns)?;
    let (is_fortran, mut entries, mut growth) = (array.is_fortran, Vec::new(), Growth::new("the matrix"));
    array.for_each(|index, value| {
        if is_one(value)? {
            growth.add(2 * size_of::<(usize, usize)>())?;
            entries.push(if is_fortran { (index % rows, index / rows) } else { (index / columns, index % columns) });
        }
        Ok(())
    })?;
    from_entries((rows, columns), entries)
}
