use std::io::Write;

use gf2::{BitMatrix, words};

use super::Format;
use crate::Error;
use crate::error::refuse;

/// Writes shots a batch at a time.
pub struct Writer<W> {
    writer: W,
    format: Format,
    prefix: char,
    buffer: Vec<u8>,
    /// The unfinished 64 shots of `ptb64`.
    group: Vec<u64>,
    shots_written: usize,
}

impl<W: Write> Writer<W> {
    /// A writer of this format. `dets` names each bit with `prefix`: `D`, `L` or `M`.
    pub fn new(writer: W, format: Format, prefix: char) -> Self {
        Self { writer, format, prefix, buffer: Vec::new(), group: Vec::new(), shots_written: 0 }
    }

    /// Writes each row as a shot, and flushes.
    pub fn write(&mut self, shots: &BitMatrix) -> Result<(), Error> {
        for shot in 0..shots.row_count() {
            self.encode(shots.row_words(shot), shots.column_count())?;
            self.shots_written += 1;
            if self.buffer.len() >= 1 << 16 || shot + 1 == shots.row_count() {
                self.writer.write_all(&self.buffer)?;
                self.buffer.clear();
            }
        }
        Ok(self.writer.flush()?)
    }

    /// Returns the inner writer, or an error if `ptb64` has an unfinished group.
    pub fn finish(self) -> Result<W, Error> {
        if self.format == Format::Ptb64 && !self.shots_written.is_multiple_of(64) {
            refuse!("ptb64 holds a multiple of 64 shots, not {}", self.shots_written);
        }
        Ok(self.writer)
    }

    fn encode(&mut self, shot: &[u64], width: usize) -> std::io::Result<()> {
        let buffer = &mut self.buffer;
        match self.format {
            Format::Text01 => {
                let start = buffer.len();
                buffer.resize(start + width, b'0');
                words::support(shot).for_each(|bit| buffer[start + bit] = b'1');
                buffer.push(b'\n');
            }
            Format::B8 => buffer.extend(words::to_bytes(shot, width)),
            Format::Dets => {
                buffer.extend(b"shot");
                words::support(shot).try_for_each(|bit| write!(buffer, " {}{bit}", self.prefix))?;
                buffer.push(b'\n');
            }
            Format::Hits => {
                let mut hits = words::support(shot).enumerate();
                hits.try_for_each(|(count, bit)| write!(buffer, "{}{bit}", if count == 0 { "" } else { "," }))?;
                buffer.push(b'\n');
            }
            Format::R8 => {
                let mut position = 0;
                for bit in words::support(shot).chain([width]) {
                    buffer.extend(std::iter::repeat_n(u8::MAX, (bit - position) / 255));
                    buffer.push(((bit - position) % 255) as u8);
                    position = bit + 1;
                }
            }
            Format::Ptb64 => {
                self.group.resize(width, 0);
                words::support(shot).for_each(|bit| self.group[bit] |= 1 << (self.shots_written % 64));
                if self.shots_written % 64 == 63 {
                    buffer.extend(self.group.drain(..).flat_map(u64::to_le_bytes));
                }
            }
        }
        Ok(())
    }
}
