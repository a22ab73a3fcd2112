//! The largest inputs that the readers accept.

use std::io::Read;

use resources::memory::Growth;

use crate::Error;
use crate::error::refuse;

/// Rows or columns of a matrix, and faults of an error model with its loops unrolled.
pub const MAX_DIMENSION: usize = 50_000_000;
/// Stored entries of a sparse matrix, cells of a dense one, and targets of an unrolled error model.
pub const MAX_ENTRIES: usize = 250_000_000;
/// Detectors of an error model.
pub const MAX_DETECTORS: usize = 10_000_000;
/// Observables of an error model.
pub const MAX_OBSERVABLES: usize = 100_000;
/// `repeat` blocks inside one another.
pub const MAX_NESTING: usize = 64;
/// Bytes in a line of text.
pub const MAX_LINE_BYTES: usize = 32 << 20;
/// Bytes in a JSON file.
pub const MAX_JSON_BYTES: usize = 64 << 20;
/// Bytes in a circuit.
pub const MAX_CIRCUIT_BYTES: usize = 256 << 20;
/// Bytes in an `.npz` file, and in each of its arrays once inflated.
pub const MAX_ARCHIVE_BYTES: usize = 1_000_000_000;

pub(crate) fn within(count: u64, limit: usize, what: &str) -> Result<usize, Error> {
    if count > limit as u64 {
        refuse!("{count} {what} exceed the limit of {limit}");
    }
    Ok(count as usize)
}

/// All that is left of a file, unless that is more than `limit` bytes.
pub(crate) fn read_whole(reader: impl Read, limit: usize, what: &str) -> Result<Vec<u8>, Error> {
    const PIECE: u64 = 1 << 20;
    let (mut bytes, mut growth, mut reader) = (Vec::new(), Growth::new("the file"), reader.take(limit as u64 + 1));
    while reader.by_ref().take(PIECE).read_to_end(&mut bytes)? > 0 {
        growth.add(PIECE as usize)?;
    }
    within(bytes.len() as u64, limit, what)?;
    Ok(bytes)
}

/// A JSON file. As a tree it takes many times the room of its text.
pub(crate) fn read_json(text: impl Read) -> Result<Vec<u8>, Error> {
    const TREE_BYTES_PER_BYTE: usize = 32;
    let bytes = read_whole(text, MAX_JSON_BYTES, "bytes of JSON")?;
    resources::memory::require(TREE_BYTES_PER_BYTE * bytes.len(), "the JSON file")?;
    Ok(bytes)
}

pub(crate) fn shape(rows: u64, columns: u64) -> Result<(usize, usize), Error> {
    let shape = (within(rows, MAX_DIMENSION, "rows")?, within(columns, MAX_DIMENSION, "columns")?);
    // The starts of the rows, and those of the transpose.
    resources::memory::require(16 * (shape.0 + shape.1), "a matrix of this shape")?;
    Ok(shape)
}
