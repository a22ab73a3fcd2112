//! One shot of `b8`, `r8` or `ptb64`, written to a zeroed row.

use std::io::{BufRead, ErrorKind, Read};

use gf2::words;

use super::{Format, Layout};
use crate::Error;
use crate::error::refuse;
use crate::text::Source;

pub(super) struct Binary<'a> {
    source: Source<'a>,
    /// The current shot of `b8`, or the current 64 shots of `ptb64`.
    record: Vec<u8>,
    shots_read: usize,
}

impl<'a> Binary<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self { source, record: Vec::new(), shots_read: 0 }
    }

    pub(super) fn is_drained(&self, format: Format) -> bool {
        self.source.buffer().is_empty() && !self.is_within_group(format)
    }

    fn is_within_group(&self, format: Format) -> bool {
        format == Format::Ptb64 && !self.shots_read.is_multiple_of(64)
    }

    /// Returns `false` at the end of the input.
    pub(super) fn read(&mut self, format: Format, layout: &Layout, row: &mut [u64]) -> Result<bool, Error> {
        if !self.is_within_group(format) && self.source.fill_buf()?.is_empty() {
            return Ok(false);
        }
        match format {
            Format::R8 => self.runs(layout, row)?,
            Format::Ptb64 => self.transposed(layout, row)?,
            _ => self.packed(layout, row)?,
        }
        self.shots_read += 1;
        Ok(true)
    }

    fn read_record(&mut self, len: usize, layout: &Layout) -> Result<(), Error> {
        if len == 0 {
            refuse!("a shot has no bits, so the input should be empty");
        }
        self.record.resize(len, 0);
        match self.source.read_exact(&mut self.record) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                refuse!("the input ends inside shot {}, which should have {} bits", self.shots_read + 1, layout.width())
            }
            other => Ok(other?),
        }
    }

    fn packed(&mut self, layout: &Layout, row: &mut [u64]) -> Result<(), Error> {
        self.read_record(layout.width().div_ceil(8), layout)?;
        words::from_bytes(row, &self.record, layout.kept());
        Ok(())
    }

    fn transposed(&mut self, layout: &Layout, row: &mut [u64]) -> Result<(), Error> {
        let place = self.shots_read % 64;
        if place == 0 {
            self.read_record(8 * layout.width(), layout)?;
        }
        for (detector, shots) in self.record.as_chunks::<8>().0[..layout.kept()].iter().enumerate() {
            row[detector / 64] |= (u64::from_le_bytes(*shots) >> place & 1) << (detector % 64);
        }
        Ok(())
    }

    fn runs(&mut self, layout: &Layout, row: &mut [u64]) -> Result<(), Error> {
        let mut position = 0;
        loop {
            self.read_record(1, layout)?;
            position += usize::from(self.record[0]);
            if position > layout.width() {
                refuse!("shot {} runs past its {} bits", self.shots_read + 1, layout.width());
            }
            if self.record[0] == u8::MAX {
                continue;
            }
            if position == layout.width() {
                return Ok(());
            }
            if position < layout.kept() {
                words::flip(row, position);
            }
            position += 1;
        }
    }
}
