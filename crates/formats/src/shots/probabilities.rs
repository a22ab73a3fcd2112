use std::io::Read;

use crate::Error;
use crate::error::refuse;
use crate::npy::{self, Array};
use crate::text::{Lines, cell_value, cells, peek, probability, unpacked};

/// Reads a row of probabilities for each shot, from a table of text or an `.npy` array.
pub struct ProbabilityReader<'a> {
    input: Input<'a>,
    width: usize,
    shots_read: usize,
}

enum Input<'a> {
    Text(Lines<'a>),
    /// With its number of rows.
    Array(Array<'a>, usize),
}

impl<'a> ProbabilityReader<'a> {
    /// A reader of rows with this many numbers.
    pub fn new(reader: impl Read + 'a, width: usize) -> Result<Self, Error> {
        let (head, reader) = peek(unpacked(reader)?, npy::MAGIC.len() as u64)?;
        if !head.starts_with(npy::MAGIC) {
            return Ok(Self { input: Input::Text(Lines::new(reader)?), width, shots_read: 0 });
        }
        let array = Array::open_stream(reader)?;
        let (shot_count, found) = array.rows_and_columns(width)?;
        if found != width {
            refuse!("expected rows of {width} probabilities, but the array's have {found}");
        }
        let array = if array.is_fortran { array.into_c_order(shot_count, width)? } else { array };
        Ok(Self { input: Input::Array(array, shot_count), width, shots_read: 0 })
    }

    /// Appends the next row to `rows`. Returns `false` at the end of the input.
    pub fn read(&mut self, rows: &mut Vec<f64>) -> Result<bool, Error> {
        let (width, shot) = (self.width, self.shots_read + 1);
        let has_row = match &mut self.input {
            Input::Text(lines) => lines.parse(|lines| read_line(lines, width, rows))?,
            Input::Array(array, shot_count) if shot > *shot_count => array.require_end().map(|()| false)?,
            Input::Array(array, _) => {
                for _ in 0..width {
                    rows.push(
                        probability(array.next()?).map_err(|error| Error::invalid(format!("shot {shot}: {error}")))?,
                    );
                }
                true
            }
        };
        self.shots_read += usize::from(has_row);
        Ok(has_row)
    }
}

fn read_line(lines: &mut Lines, width: usize, rows: &mut Vec<f64>) -> Result<bool, Error> {
    let Some(line) = lines.next_content("#")? else { return Ok(false) };
    let cells = cells(line)?;
    if cells.len() != width {
        refuse!("expected a row of {width} probabilities, found {}", cells.len());
    }
    for cell in cells {
        rows.push(probability(cell_value(cell)?)?);
    }
    Ok(true)
}
