//! Between numpy's bytes and packed words.

use bp::{Report, Status};
use gf2::{BitVector, words};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::convert::invalid;

pub(crate) type Bytes<'py> = Bound<'py, PyArray1<u8>>;
/// A report's status, iterations and confidence.
pub(crate) type Summary = (u8, u32, f64);

pub(crate) fn summary(report: &Report) -> Summary {
    // The values of the Python class `Status`.
    let status = match report.status {
        Status::Converged => 0,
        Status::Fallback => 1,
        Status::Unsolvable => 3,
        _ => 2,
    };
    (status, report.iterations, report.confidence.unwrap_or(f64::NAN))
}

/// Packs a byte a bit. Returns `false` unless every byte is 0 or 1.
#[must_use]
pub(crate) fn pack(bytes: &[u8], target: &mut [u64]) -> bool {
    words::from_low_bits(target, bytes);
    bytes.iter().fold(0, |all, byte| all | byte) <= 1
}

/// Writes a byte a bit into zeroed `target`, or with `is_packed` eight bits a byte.
pub(crate) fn unpack(bits: &[u64], is_packed: bool, target: &mut [u8]) {
    if is_packed {
        target.iter_mut().zip(bits.iter().flat_map(|word| word.to_le_bytes())).for_each(|(slot, byte)| *slot = byte);
    } else {
        words::support(bits).for_each(|bit| target[bit] = 1);
    }
}

pub(crate) fn to_array<'py>(py: Python<'py>, bits: &BitVector) -> Bytes<'py> {
    let mut bytes = vec![0; bits.len()];
    unpack(bits.words(), false, &mut bytes);
    PyArray1::from_slice(py, &bytes)
}

pub(crate) fn to_syndrome(bytes: &PyReadonlyArray1<u8>) -> PyResult<BitVector> {
    let bytes = bytes.as_slice()?;
    let mut bits = vec![0; words::count(bytes.len())];
    if !pack(bytes, &mut bits) {
        return Err(invalid("a syndrome must hold only 0 and 1"));
    }
    Ok(BitVector::from_words(bytes.len(), &bits))
}
