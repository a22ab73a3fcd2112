use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::TempPath;

/// Standard output, or a file that is replaced only once it is complete, so that a failed run clobbers nothing.
pub(crate) struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    rename: Option<(TempPath, PathBuf)>,
}

impl Output {
    pub(crate) fn stdout() -> Self {
        Self { writer: BufWriter::new(Box::new(io::stdout())), rename: None }
    }

    pub(crate) fn create(path: &Path) -> Result<Self> {
        if path == "-" {
            Ok(Self::stdout())
        } else {
            Self::open(path).with_context(|| format!("cannot write {}", path.display()))
        }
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
            });
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".mbbp").make_in(folder, |path| File::create_new(path))?.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { writer: BufWriter::new(Box::new(file)), rename: Some((temporary, target)) })
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.writer.flush()?;
        if let Some((temporary, target)) = self.rename {
            temporary
                .persist(&target)
                .map_err(|error| error.error)
                .with_context(|| format!("cannot write {}", target.display()))?;
        }
        Ok(())
    }

    pub(crate) fn save(path: &Path, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        let mut output = Self::create(path)?;
        write(&mut output).with_context(|| format!("cannot write {}", path.display()))?;
        output.finish()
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

/// Prints text on standard output. Unlike `print!`, it does not panic on a closed pipe.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    Ok(stdout.flush()?)
}

/// Prints aligned columns. The first row is the header.
pub(crate) fn print_table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<()> {
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells: String =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:0$}  ", width.min(200))).collect();
        crate::terminal::printable(cells.trim_end()) + "\n"
    };
    print(&rows.iter().map(line).collect::<String>())
}
