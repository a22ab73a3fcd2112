//! What version 0.2 had here and the crate [`results`] has now, with this crate's [`Error`].

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use formats::results::Row;

use crate::Error;

/// [`results::merge`]: adds up the rows of several files, and refuses to count a shot twice.
pub fn merge(files: &[Vec<Row>]) -> Result<Vec<Row>, Error> {
    Ok(results::merge(files)?)
}

/// [`results::merge_files`]: writes the sum of some files to `out`, and returns the warnings.
pub fn merge_files(paths: &[PathBuf], out: &Path, finish: impl FnOnce(&mut Vec<Row>)) -> Result<Vec<String>, Error> {
    Ok(results::merge_files(paths, out, finish)?)
}

/// [`results::check_paths`].
#[doc(hidden)]
pub fn check_paths(inputs: &[impl AsRef<Path>], outputs: &[impl AsRef<Path>]) -> Result<(), Error> {
    Ok(results::check_paths(inputs, outputs)?)
}

/// [`results::Sum`]: the merged rows of some files. For files with estimates, use `estimate::sum_of_files`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sum {
    /// One for each `strong_id`.
    pub rows: Vec<Row>,
    /// What the user should know about them.
    pub warnings: Vec<String>,
}

impl Sum {
    /// Reads the files. The path `-` stands for standard input.
    pub fn of_files(paths: &[PathBuf]) -> Result<Self, Error> {
        let results::Sum { rows, warnings, .. } = results::Sum::of_files(paths)?;
        Ok(Self { rows, warnings })
    }
}

/// [`results::Output`]: a stream, or a file that is replaced only once it is complete.
pub struct Output(results::Output);

impl Output {
    /// The path `-` stands for standard output. A file that a run is writing to is refused.
    pub fn create(path: &Path) -> Result<Self, Error> {
        Ok(Self(results::Output::create(path)?))
    }

    /// Puts the file in its place. An output that is dropped without this leaves no trace.
    pub fn finish(self) -> Result<(), Error> {
        self.finish_with_warning().map(drop)
    }

    /// Like [`finish`](Self::finish), and says so if an old file was kept for its counts.
    #[doc(hidden)]
    pub fn finish_with_warning(self) -> Result<Option<String>, Error> {
        Ok(self.0.finish()?)
    }

    /// Creates an output, has `write` fill it, and finishes it.
    pub fn save(path: &Path, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<(), Error> {
        let mut output = Self::create(path)?;
        write(&mut output).map_err(|cause| Error::Unwritable { path: path.into(), cause })?;
        output.finish()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
