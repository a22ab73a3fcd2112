use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::lock;
use crate::Error;

/// Standard output, or a file that is replaced only once it is complete, so that a failed run clobbers nothing.
pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    rename: Option<(TempPath, PathBuf)>,
    /// The file that will be replaced, held for its lock.
    replaced: Option<File>,
}

impl Output {
    fn stdout() -> Self {
        Self { writer: BufWriter::new(Box::new(io::stdout())), rename: None, replaced: None }
    }

    /// The path `-` stands for standard output. A file that a run is writing to is refused.
    pub fn create(path: &Path) -> Result<Self, Error> {
        if path == "-" {
            return Ok(Self::stdout());
        }
        let mut output = Self::open(path).map_err(|cause| unwritable(path, cause))?;
        output.lock_target()?;
        Ok(output)
    }

    fn lock_target(&mut self) -> Result<(), Error> {
        if let (Some((_, target)), None) = (&self.rename, &self.replaced)
            && let Ok(file) = File::open(target)
        {
            lock::is_taken(file.try_lock_shared()).map_err(|error| error.in_file(target))?;
            self.replaced = Some(file);
        }
        Ok(())
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // Renaming over a device or a pipe would destroy it.
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file())
            || path.starts_with("/dev/fd")
            || path == "/dev/stdout"
        {
            return Ok(Self {
                writer: BufWriter::new(Box::new(File::options().append(true).open(path)?)),
                rename: None,
                replaced: None,
            });
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".mbbp").make_in(folder, |path| File::create_new(path))?.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { writer: BufWriter::new(Box::new(file)), rename: Some((temporary, target)), replaced: None })
    }

    /// Puts the file in its place. An output that is dropped without this leaves no trace.
    pub fn finish(mut self) -> Result<(), Error> {
        self.writer.flush()?;
        // A run may have made the file since this output was created.
        self.lock_target()?;
        if let Some((temporary, target)) = self.rename {
            temporary.persist(&target).map_err(|error| unwritable(&target, error.error))?;
        }
        Ok(())
    }

    /// Creates an output, has `write` fill it, and finishes it.
    pub fn save(path: &Path, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<(), Error> {
        let mut output = Self::create(path)?;
        write(&mut output).map_err(|cause| unwritable(path, cause))?;
        output.finish()
    }
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::Unwritable { path: path.into(), cause }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
