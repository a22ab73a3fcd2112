//! Dense text, JSON and `.npy`.

use gf2::SparseMatrix;
use gf2::memory::Growth;
use serde_json::Value;

use super::{from_entries, is_one};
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

/// What pandas writes around a table's cells.
#[derive(Clone, Copy)]
struct Frame {
    has_header: bool,
    /// The character after each row's label, if rows have labels.
    index_separator: Option<char>,
}

impl Frame {
    /// From the first line. A header starts with an empty cell if there is an index, and otherwise shows by counting its
    /// columns. Two columns would count `0,1`, and that is taken for a row.
    fn of(line: &str) -> Self {
        let line = line.strip_prefix("\"\"").unwrap_or(line);
        let index_separator = line.chars().next().filter(|first| [',', ';', '\t'].contains(first));
        let counts =
            |cells: Vec<&str>| cells.len() > 2 && (0..).zip(cells).all(|(place, cell)| cell.parse() == Ok(place));
        let is_numbered = cells(line.trim_start_matches([',', ';'])).is_ok_and(counts);
        // A row of a matrix may have a stray separator or an indent before it, but no header holds only 0 and 1.
        let is_named =
            cells(line.trim_start_matches([',', ';'])).is_ok_and(|cells| cells.iter().all(|cell| bit(cell).is_err()));
        let is_short = matches!(line.trim_end(), ",0" | ",0,1");
        let has_header = is_numbered || (index_separator.is_some() && (is_short || is_named));
        Self { has_header, index_separator: index_separator.filter(|_| has_header) }
    }
}

pub(super) fn from_text(lines: &mut Lines) -> Result<SparseMatrix, Error> {
    let (mut rows, mut frame) = (Rows::new(), None);
    while lines.next_content("#")?.is_some() {
        let line = lines.untrimmed();
        if line.starts_with("sep=") {
            continue;
        }
        let is_first = frame.is_none();
        let Frame { has_header, index_separator } = *frame.get_or_insert_with(|| Frame::of(line));
        if is_first && has_header {
            continue;
        }
        let unlabelled =
            index_separator.and_then(|separator| line.split_once(separator)).map_or(line, |(_, rest)| rest);
        let row: Vec<bool> = match cells(unlabelled.trim())?[..] {
            [] => continue,
            [digits] if digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) => {
                digits.bytes().map(|digit| digit == b'1').collect()
            }
            ref cells => cells.iter().map(|cell| bit(cell)).collect::<Result<_, _>>()?,
        };
        rows.push(&row)?;
    }
    rows.finish()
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
