//! Reads a row of erasures for each shot.

use std::io::Read;

use anyhow::{Context, Result, ensure};
use formats::shots::{Format, Layout, Reader};
use gf2::{BitMatrix, words};

/// A file in one of the shot formats, with a bit for each thing that can be erased.
pub(super) struct ErasureFile {
    /// How a message names it.
    pub(super) name: String,
    pub(super) source: Box<dyn Read + Send>,
    pub(super) format: Format,
    /// The variable that each bit erases. An `error` line that has no effect has none.
    pub(super) variables: Vec<Option<usize>>,
    pub(super) variable_count: usize,
}

pub(super) struct ErasureReader {
    name: String,
    reader: Reader<'static>,
    variables: Vec<Option<usize>>,
    variable_count: usize,
    shots_read: usize,
    rows: BitMatrix,
}

impl ErasureReader {
    pub(super) fn new(ErasureFile { name, source, format, variables, variable_count }: ErasureFile) -> Result<Self> {
        let reader = Reader::new(source, format, Layout::new(variables.len(), 0)).with_context(|| name.clone())?;
        Ok(Self { name, reader, variables, variable_count, shots_read: 0, rows: BitMatrix::default() })
    }

    /// The erased variables of the next `count` shots.
    pub(super) fn read(&mut self, count: usize) -> Result<BitMatrix> {
        let mut erasures = BitMatrix::zeros(count, self.variable_count);
        let mut done = 0;
        while done < count {
            self.read_rows(count - done)?;
            ensure!(self.rows.row_count() > 0, "{}: there are no erasures for shot {}", self.name, self.shots_read);
            for row in 0..self.rows.row_count() {
                let erased = words::support(self.rows.row_words(row)).filter_map(|bit| self.variables[bit]);
                erased.for_each(|variable| erasures.set(done, variable, true));
                done += 1;
            }
        }
        Ok(erasures)
    }

    /// Checks that the file ends with the syndromes.
    pub(super) fn finish(mut self) -> Result<()> {
        let shot = self.shots_read;
        self.read_rows(1)?;
        ensure!(self.rows.row_count() == 0, "{}: there are erasures for shot {shot}, but no syndrome", self.name);
        Ok(())
    }

    fn read_rows(&mut self, most: usize) -> Result<()> {
        let outcome = self.reader.read(most, &mut self.rows);
        self.shots_read += self.rows.row_count();
        outcome.with_context(|| format!("{}: the erasures of shot {}", self.name, self.shots_read))
    }
}
