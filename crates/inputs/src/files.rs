//! Opens files by their paths. The path `-` stands for standard input.

use std::io::Read;
use std::path::Path;

use codes::gf2::SparseMatrix;
#[doc(inline)]
pub use formats::paths::describe;

use crate::Error;

/// A file, or standard input.
pub fn open(path: &Path) -> Result<Box<dyn Read + Send>, Error> {
    formats::paths::open(path).map_err(|cause| Error::Open { path: path.into(), cause })
}

/// Runs a reader on a file, and names the file in its errors.
pub fn read<T, E: Into<Error>>(
    path: &Path,
    reader: impl FnOnce(Box<dyn Read + Send>) -> Result<T, E>,
) -> Result<T, Error> {
    reader(open(path)?).map_err(|error| error.into().in_file(describe(path)))
}

/// The matrix in a file of any format. `name` picks from a file that holds several.
pub fn matrix(path: &Path, name: &str, transpose: bool) -> Result<SparseMatrix, Error> {
    let options = formats::matrix::Options::default().with_alist(has_extension(path, "alist")).with_name(name);
    let matrix = read(path, |file| formats::matrix::read(file, &options))?;
    Ok(if transpose { matrix.transpose() } else { matrix })
}

/// What to tell a user whose matrix looks transposed.
pub fn transpose_hint(transpose: bool) -> &'static str {
    if transpose { "try without --transpose" } else { "an alist written by ldpc needs --transpose" }
}

/// The name that results carry. Without the folder, a run resumes from wherever it is started.
pub fn label(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The [`label`] of each file. Different files of one name keep as many of their folders as tell them apart.
pub fn labels(paths: &[impl AsRef<Path>]) -> Vec<String> {
    let tail = |path: &Path, len: usize| {
        let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).filter(|part| part != ".").collect();
        parts[parts.len().saturating_sub(len)..].join("/")
    };
    let label = |path: &Path| {
        let namesakes = paths.iter().map(AsRef::as_ref).filter(|other| other.file_name() == path.file_name());
        let others = || namesakes.clone().filter(|other| tail(other, usize::MAX) != tail(path, usize::MAX));
        let is_unique = |&len: &usize| others().all(|other| tail(other, len) != tail(path, len));
        tail(path, (1..=path.iter().count()).find(is_unique).unwrap_or(usize::MAX))
    };
    paths.iter().map(|path| label(path.as_ref())).collect()
}

/// Whether a file's name ends in this extension, in any case, or in that and `.gz`.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    let name = label(path).to_ascii_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').is_some_and(|(_, found)| found == extension)
}
