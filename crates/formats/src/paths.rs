//! Inputs by their paths. The path `-` stands for standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// A file, or standard input.
pub fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// How a message names a file.
pub fn describe(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}
