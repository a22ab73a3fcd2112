//! Where a path leads, and whether two paths lead to one file.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use formats::paths::describe;
use tempfile::NamedTempFile;

use crate::Error;

/// As on Linux.
const MAX_LINKS: usize = 40;
/// The folder in which a process sees its own open files.
const DESCRIPTORS: &str = "/dev/fd";

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    StandardOutput,
    StandardError,
    /// A pipe, a device or another open descriptor. It is appended to, as a file in its place would destroy it.
    Stream(PathBuf),
    /// A regular file, or the place for one, with all links followed.
    File(PathBuf),
}

impl Destination {
    /// Links are followed one at a time. That of a descriptor leads on to a regular file too, if the shell has opened one.
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        if path == "-" {
            return Ok(Self::StandardOutput);
        }
        let ends_as_a_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let mut path = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let (Some(folder), Some(name), false) = (path.parent(), path.file_name(), ends_as_a_folder) else {
                return Err(io::ErrorKind::IsADirectory.into());
            };
            let folder = fs::canonicalize(folder)?;
            let is_ours = fs::canonicalize(DESCRIPTORS).is_ok_and(|descriptors| descriptors == folder);
            let here = folder.join(name);
            match name.to_str() {
                Some("1") if is_ours => return Ok(Self::StandardOutput),
                Some("2") if is_ours => return Ok(Self::StandardError),
                _ if is_ours || (folder.starts_with("/proc") && folder.ends_with("fd")) => {
                    return Ok(Self::Stream(here));
                }
                _ => {}
            }
            match fs::read_link(&here) {
                Ok(link) => path = folder.join(link),
                Err(_) => return Self::without_links(here),
            }
        }
        Err(io::Error::other("its links lead in a circle"))
    }

    fn without_links(path: PathBuf) -> io::Result<Self> {
        match fs::metadata(&path) {
            Ok(metadata) if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(metadata) if !metadata.is_file() => Ok(Self::Stream(path)),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => Ok(Self::File(path)),
        }
    }

    fn identity(&self) -> Option<Identity> {
        match self {
            Self::StandardOutput => Identity::of_stream(io::stdout()),
            Self::StandardError => Identity::of_stream(io::stderr()),
            Self::Stream(path) => Identity::of_file(path),
            Self::File(path) => Identity::of_file(path).or(Some(Identity::Path(path.clone()))),
        }
    }
}

/// A new hidden file in the folder of `target`, which goes when it is dropped.
pub(crate) fn file_beside(target: &Path) -> io::Result<NamedTempFile> {
    // Unlike the builder's own way, this gives the file the usual permissions.
    tempfile::Builder::new().prefix(".mbbp").make_in(target.parent().unwrap_or(target), |path| File::create_new(path))
}

/// What is the same for a regular file under all its names. Nothing else has one, as nothing else can be lost.
#[derive(PartialEq, Eq)]
enum Identity {
    #[cfg(unix)]
    Node {
        device: u64,
        number: u64,
    },
    Path(PathBuf),
}

#[cfg(unix)]
impl Identity {
    fn of_file(path: &Path) -> Option<Self> {
        Self::of(&fs::metadata(path).ok()?)
    }

    fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        Self::of(&File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?)
    }

    fn of(metadata: &fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        metadata.is_file().then(|| Self::Node { device: metadata.dev(), number: metadata.ino() })
    }
}

#[cfg(not(unix))]
impl Identity {
    fn of_file(path: &Path) -> Option<Self> {
        fs::canonicalize(path).ok().filter(|path| path.is_file()).map(Self::Path)
    }

    fn of_stream<T>(_stream: T) -> Option<Self> {
        None
    }
}

fn identity_of_input(path: &Path) -> Option<Identity> {
    if path == "-" { Identity::of_stream(io::stdin()) } else { Identity::of_file(path) }
}

/// Whether a path is `-`, or leads to standard output as `/dev/stdout` does.
pub fn is_standard_output(path: &Path) -> bool {
    Destination::of(path).is_ok_and(|destination| destination == Destination::StandardOutput)
}

/// Whether an input and an output are one regular file.
pub(crate) fn is_same_file(input: &Path, output: &Destination) -> bool {
    identity_of_input(input).is_some_and(|input| output.identity() == Some(input))
}

/// What every command does before its work. It refuses an output that cannot be made, and one that is an input or
/// another output, through any link. Outputs may share a stream, where neither replaces the other.
pub fn check_paths(inputs: &[impl AsRef<Path>], outputs: &[impl AsRef<Path>]) -> Result<(), Error> {
    let mut earlier: Vec<(&Path, Destination)> = Vec::new();
    for path in outputs.iter().map(AsRef::as_ref) {
        let destination = Destination::of(path).map_err(|cause| Error::unwritable(path, cause))?;
        let clash = |other: String| Error::SameFile { output: name(path), other };
        if let Some(input) = inputs.iter().map(AsRef::as_ref).find(|input| is_same_file(input, &destination)) {
            return Err(clash(format!("the input {}", describe(input))));
        }
        for (other_path, other) in &earlier {
            let is_replaced = [&destination, other].iter().any(|either| matches!(either, Destination::File(_)));
            if is_replaced && other.identity() == destination.identity() {
                return Err(clash(format!("the output {}", name(other_path))));
            }
        }
        if let Destination::File(target) = &destination
            && !target.exists()
        {
            file_beside(target).map_err(|cause| Error::unwritable(path, cause))?;
        }
        earlier.push((path, destination));
    }
    Ok(())
}

fn name(output: &Path) -> String {
    if output == "-" { "standard output".into() } else { output.display().to_string() }
}
