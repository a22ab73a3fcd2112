use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;
use crate::destination::{self, Destination};
use crate::{backup, lock};

/// A stream, or a file that is replaced only once it is complete, so that a failed run clobbers nothing.
///
/// Only a regular file is ever replaced, and a link to it stays a link. If the file holds counts that the new one lacks,
/// it is kept beside it, with `.old` after its name.
pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    replacement: Option<Replacement>,
}

struct Replacement {
    temporary: TempPath,
    target: PathBuf,
    /// The file that will be replaced, held for its lock.
    replaced: Option<File>,
    /// Whether the new content is known to hold all counts of the old.
    keeps_counts: bool,
}

impl Output {
    /// The path `-` stands for standard output. A file that a run is writing to is refused.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let mut output = Self::open(path).map_err(|cause| Error::unwritable(path, cause))?;
        output.replacement.iter_mut().try_for_each(Replacement::lock_target)?;
        Ok(output)
    }

    fn open(path: &Path) -> io::Result<Self> {
        let (writer, replacement): (Box<dyn Write + Send>, _) = match Destination::of(path)? {
            Destination::StandardOutput => (Box::new(io::stdout()), None),
            Destination::StandardError => (Box::new(io::stderr()), None),
            Destination::Stream(path) => (Box::new(File::options().append(true).open(path)?), None),
            Destination::File(target) => {
                let (file, temporary) = destination::file_beside(&target)?.into_parts();
                if let Ok(metadata) = fs::metadata(&target) {
                    file.set_permissions(metadata.permissions())?;
                }
                (Box::new(file), Some(Replacement { temporary, target, replaced: None, keeps_counts: false }))
            }
        };
        Ok(Self { writer: BufWriter::new(writer), replacement })
    }

    /// For the sum of some files, which may replace one of them. Appended to one, it would double its counts.
    pub(crate) fn for_sum_of(inputs: &[PathBuf], path: &Path) -> Result<Self, Error> {
        let mut output = Self::create(path)?;
        match &mut output.replacement {
            Some(replacement) => replacement.keeps_counts = inputs.iter().any(|input| replacement.replaces(input)),
            None => destination::check_paths(inputs, &[path])?,
        }
        Ok(output)
    }

    pub(crate) fn replaces(&self, input: &Path) -> bool {
        self.replacement.as_ref().is_some_and(|replacement| replacement.replaces(input))
    }

    /// Puts the file in its place, and says so if an old one was kept for its counts. An output that is dropped without
    /// this leaves no trace.
    pub fn finish(self) -> Result<Option<String>, Error> {
        let Self { mut writer, replacement } = self;
        writer.flush()?;
        // Windows moves no file that is open.
        drop(writer);
        replacement.map_or(Ok(None), Replacement::carry_out)
    }
}

impl Replacement {
    fn replaces(&self, input: &Path) -> bool {
        destination::is_same_file(input, &Destination::File(self.target.clone()))
    }

    fn lock_target(&mut self) -> Result<(), Error> {
        if self.replaced.is_none()
            && let Ok(file) = File::open(&self.target)
        {
            lock::is_taken(file.try_lock_shared()).map_err(|error| error.in_file(&self.target))?;
            self.replaced = Some(file);
        }
        Ok(())
    }

    fn carry_out(mut self) -> Result<Option<String>, Error> {
        // A run may have made the file since this output was created.
        self.lock_target()?;
        let Self { temporary, target, mut replaced, keeps_counts } = self;
        let mut warning = None;
        if replaced.is_some() && !keeps_counts && backup::would_lose_counts(&target, &temporary) {
            let kept = backup::keep(&target).map_err(|cause| Error::unwritable(&target, cause))?;
            let (target, kept) = (target.display(), kept.display());
            warning = Some(format!("{target} held counts that its new content may lack, so it is kept as {kept}"));
        }
        // Nor does Windows replace a file that is open. Elsewhere the lock lasts until the file has gone.
        if cfg!(windows) {
            replaced.take();
        }
        temporary.persist(&target).map_err(|error| Error::unwritable(&target, error.error))?;
        Ok(warning)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
