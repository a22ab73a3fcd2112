//! Shots that NumPy saved: a row for each, with a number for each bit or with the bits packed into bytes.

use std::io::{Cursor, Read};

use gf2::words;

use super::Layout;
use crate::Error;
use crate::error::refuse;
use crate::npy::Array;

pub(super) struct ShotArray<'a> {
    array: Array<'a>,
    shot_count: usize,
    shots_read: usize,
    /// 8 if the bits are packed, and otherwise 1.
    bits_a_cell: usize,
    cells_a_shot: usize,
}

impl<'a> ShotArray<'a> {
    pub(super) fn new(reader: impl Read + 'a, layout: &Layout) -> Result<Self, Error> {
        let (array, width) = (Array::open_stream(reader)?, layout.width());
        let (shot_count, cells_a_shot) = array.rows_and_columns(width)?;
        let bits_a_cell = match cells_a_shot {
            cells if cells == width => 1,
            cells if cells == width.div_ceil(8) && array.holds_bytes() => 8,
            cells => refuse!(
                "expected rows of {width} bits, or of {} uint8 if they are packed, but the array's have {cells} entries{}",
                width.div_ceil(8),
                layout.hint(cells)
            ),
        };
        let array = if array.is_fortran { array.into_c_order(shot_count, cells_a_shot)? } else { array };
        Ok(Self { array, shot_count, shots_read: 0, bits_a_cell, cells_a_shot })
    }

    /// For an archive with one array.
    pub(super) fn from_archive(reader: impl Read, layout: &Layout) -> Result<Self, Error> {
        Self::new(Cursor::new(crate::matrix::npz::only_array(reader)?), layout)
    }

    /// Writes one shot to a zeroed row. Returns `false` at the end.
    pub(super) fn read(&mut self, layout: &Layout, row: &mut [u64]) -> Result<bool, Error> {
        if self.shots_read == self.shot_count {
            return self.array.require_end().map(|()| false);
        }
        self.shots_read += 1;
        for cell in 0..self.cells_a_shot {
            let value = self.array.next()?;
            if self.bits_a_cell == 1 && value != 0.0 && value != 1.0 {
                refuse!("shot {} must hold only 0 and 1, not {value}", self.shots_read);
            }
            for bit in words::support(&[value as u64]).map(|bit| cell * self.bits_a_cell + bit) {
                // `numpy.packbits` puts the first bit highest unless it is told otherwise, and this is how that shows.
                if bit >= layout.width() {
                    refuse!(
                        "shot {} has a one beyond its {} bits; pack the shots with bitorder=\"little\", as Stim does",
                        self.shots_read,
                        layout.width()
                    );
                }
                if bit < layout.kept() {
                    words::flip(row, bit);
                }
            }
        }
        Ok(true)
    }
}
