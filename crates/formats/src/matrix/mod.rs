//! Matrices over GF(2).
//!
//! In the sparse formats, whole numbers count modulo 2 and repeated coordinates add up. The dense formats must hold
//! only 0 and 1, since anything else is more likely the wrong file than a matrix.

mod alist;
mod dense;
mod entries;
mod market;
pub(crate) mod npz;

use std::io::Read;

use gf2::SparseMatrix;

pub use self::alist::write as write_alist;
pub use self::market::write as write_matrix_market;
use crate::error::refuse;
use crate::limits::read_json;
use crate::matlab::refuse_matlab;
use crate::text::{Lines, peek, unpacked, utf8};
use crate::{Error, code, npy};

/// What a matrix file cannot say about itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The file is known to be an alist, say by its extension. Only tiny ones cannot be told from dense text.
    pub is_alist: bool,
    /// Which matrix to take from a code JSON file or a bundle of arrays, such as `hz`.
    pub name: Option<String>,
}

impl Options {
    /// Sets [`is_alist`](Self::is_alist).
    pub fn with_alist(self, is_alist: bool) -> Self {
        Self { is_alist, ..self }
    }

    /// Sets [`name`](Self::name).
    pub fn with_name(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }
}

/// Reads a matrix in any format, which is told from the content.
///
/// An alist is read in MacKay's order, columns first. `ldpc` writes the transpose.
pub fn read(reader: impl Read, options: &Options) -> Result<SparseMatrix, Error> {
    let (head, reader) = peek(unpacked(reader)?, 6)?;
    if head.starts_with(npy::MAGIC) {
        return dense::from_array(npy::Array::open(reader)?);
    }
    if head.starts_with(npz::MAGIC) {
        return npz::read(reader, options.name.as_deref());
    }
    let (head, text) = peek(utf8(reader)?, 256)?;
    if head.trim_ascii_start().starts_with(b"{") {
        let (hx, hz) = code::read(text)?.into_checks();
        return match options.name.as_deref() {
            Some("hx") => Ok(hx),
            Some("hz") => Ok(hz),
            _ => refuse!("the file holds a code with two matrices, not one matrix"),
        };
    }
    if head.trim_ascii_start().starts_with(b"[") {
        return dense::from_json(&code::parse_json(&read_json(text)?)?);
    }
    refuse_matlab(&head)?;
    Lines::new(text)?.parse(|lines| {
        let Some(first) = lines.next_content("#")? else { refuse!("the file holds no matrix") };
        let sizes: Result<Vec<u64>, _> = first.split_whitespace().take(3).map(str::parse).collect();
        let parser = match sizes.as_deref() {
            _ if first.starts_with('%') => market::read,
            Ok(&[columns, rows]) if options.is_alist || columns.max(rows) > 1 => alist::read,
            _ => dense::from_text,
        };
        lines.hold();
        parser(lines)
    })
}
