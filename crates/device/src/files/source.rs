//! One file of a run, which names itself in its errors.

use std::path::{Path, PathBuf};

use formats::shots::{Format, Layout, ProbabilityReader, Reader};
use gf2::BitMatrix;
use inputs::files;

use super::BitFile;
use crate::Error;

/// While a file is only counted, this many bits are held at once.
const BITS_AT_ONCE: usize = 1 << 20;

/// What all kinds of files share.
pub(super) struct Label {
    path: PathBuf,
    name: String,
    /// What it holds, in the plural.
    what: &'static str,
    shots_read: usize,
}

impl Label {
    fn new(path: &Path, hint: &str, what: &'static str) -> Self {
        Self { path: path.into(), name: files::describe(path) + hint, what, shots_read: 0 }
    }

    fn blame(&self, cause: formats::Error) -> Error {
        inputs::Error::InFile { file: self.name.clone(), cause: Box::new(cause.into()) }.into()
    }

    /// For a file that goes with the main one, the message says how far it was good.
    fn blame_shot(&self, error: Error) -> Error {
        let Error::Input(inputs::Error::InFile { file, cause }) = error else { return error };
        inputs::Error::InFile { file: format!("{file}: the {} of shot {}", self.what, self.shots_read), cause }.into()
    }

    fn too_short(&self) -> Error {
        Error::File(format!("{}: there are no {} for shot {}", self.name, self.what, self.shots_read))
    }
}

pub(super) trait Source {
    fn label(&self) -> &Label;

    /// Reads some shots and drops them. Returns `false` at the end.
    fn skip(&mut self) -> Result<bool, Error>;

    fn name(&self) -> &str {
        &self.label().name
    }

    fn is_regular_file(&self) -> bool {
        let path = &self.label().path;
        path != "-" && path.is_file() && !path.starts_with("/dev") && !path.starts_with("/proc")
    }

    fn count(&mut self) -> Result<usize, Error> {
        while self.skip()? {}
        Ok(self.label().shots_read)
    }

    /// For when the main file has ended.
    fn require_end(&mut self) -> Result<(), Error> {
        let shot = self.label().shots_read;
        if !self.skip().map_err(|error| self.label().blame_shot(error))? {
            return Ok(());
        }
        let Label { name, what, .. } = self.label();
        Err(Error::File(format!("{name}: there are {what} for shot {shot}, but no syndrome")))
    }
}

pub(super) struct Bits {
    label: Label,
    format: Format,
    layout: Layout,
    /// What else people pass in its place, with the bits of that.
    mistake: Option<(&'static str, usize)>,
    reader: Option<Reader<'static>>,
}

impl Bits {
    pub(super) fn new(file: &BitFile, what: &'static str, layout: Layout) -> Self {
        Self {
            label: Label::new(&file.path, &file.hint, what),
            format: file.format,
            layout,
            mistake: None,
            reader: None,
        }
    }

    pub(super) fn mistakable_for(self, what: &'static str, width: usize) -> Self {
        Self { mistake: Some((what, width)), ..self }
    }

    /// After an error, `rows` holds the good shots before it.
    pub(super) fn read(&mut self, most: usize, rows: &mut BitMatrix) -> Result<(), Error> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            None => {
                let reader = Reader::new(files::open(&self.label.path)?, self.format, self.layout);
                self.reader.insert(reader.map_err(|error| self.label.blame(error))?)
            }
        };
        let outcome = reader.read(most, rows);
        self.label.shots_read += rows.row_count();
        outcome.map_err(|error| match self.wrong_size() {
            Some(hint) => Error::File(format!("{}: {hint}", self.label.blame(error))),
            None => self.label.blame(error),
        })
    }

    pub(super) fn read_exactly(&mut self, count: usize) -> Result<BitMatrix, Error> {
        let (mut all, mut rows) = (BitMatrix::zeros(0, self.width()), BitMatrix::default());
        while all.row_count() < count {
            self.read(count - all.row_count(), &mut rows).map_err(|error| self.label.blame_shot(error))?;
            if rows.row_count() == 0 {
                return Err(self.label.too_short());
            }
            (0..rows.row_count()).for_each(|row| all.push_words(rows.row_words(row)));
        }
        Ok(all)
    }

    fn width(&self) -> usize {
        self.layout.detectors + if self.layout.has_observables { self.layout.observables } else { 0 }
    }

    /// Packed bits do not say how wide a shot is, but the size of their file tells what it cannot be.
    fn wrong_size(&self) -> Option<String> {
        let record_bytes = |width: usize| match self.format {
            Format::B8 => Some(width.div_ceil(8) as u64),
            Format::Ptb64 => Some(8 * width as u64),
            _ => None,
        };
        let (size, own) = (self.label.path.metadata().ok()?.len(), record_bytes(self.width())?);
        let was_read_as_packed = self.label.shots_read as u64 >= size / own.max(1);
        if !self.is_regular_file() || size.is_multiple_of(own) || !was_read_as_packed {
            return None;
        }
        let fitting =
            self.mistake.filter(|&(_, width)| record_bytes(width).is_some_and(|bytes| size.is_multiple_of(bytes)));
        let guess = fitting.map(|(what, width)| format!(", though they would fit shots of {width} {what}"));
        Some(format!("its {size} bytes are no multiple of {own}{}", guess.unwrap_or_default()))
    }
}

impl Source for Bits {
    fn label(&self) -> &Label {
        &self.label
    }

    fn skip(&mut self) -> Result<bool, Error> {
        let mut rows = BitMatrix::default();
        self.read(BITS_AT_ONCE.div_ceil(self.width().max(1)), &mut rows)?;
        Ok(rows.row_count() > 0)
    }
}

/// The chance of each misreading.
pub(super) struct Chances {
    label: Label,
    width: usize,
    reader: Option<ProbabilityReader<'static>>,
}

impl Chances {
    pub(super) fn new(path: &Path, width: usize) -> Self {
        Self { label: Label::new(path, "", "chances of a misreading"), width, reader: None }
    }

    /// The rows end to end.
    pub(super) fn read_exactly(&mut self, count: usize) -> Result<Vec<f64>, Error> {
        let mut rows = Vec::new();
        for _ in 0..count {
            if !self.read(&mut rows)? {
                return Err(self.label.too_short());
            }
        }
        Ok(rows)
    }

    fn read(&mut self, rows: &mut Vec<f64>) -> Result<bool, Error> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            None => {
                let reader = ProbabilityReader::new(files::open(&self.label.path)?, self.width);
                self.reader.insert(reader.map_err(|error| self.label.blame(error))?)
            }
        };
        let has_row = reader.read(rows).map_err(|error| self.label.blame(error))?;
        self.label.shots_read += usize::from(has_row);
        Ok(has_row)
    }
}

impl Source for Chances {
    fn label(&self) -> &Label {
        &self.label
    }

    fn skip(&mut self) -> Result<bool, Error> {
        self.read(&mut Vec::new())
    }
}
