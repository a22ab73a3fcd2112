//! Between numpy's bytes and packed words.

use bp::{Report, Status};
use gf2::{BitMatrix, BitVector, words};
use numpy::{
    Element, PyArray1, PyArray2, PyArrayDescrMethods, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2,
    PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::convert::{failure, invalid};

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

/// `what` names the bits, in the plural.
pub(crate) fn require_width(what: &str, bits: usize, found: usize, is_packed: bool) -> PyResult<()> {
    let bytes = bits.div_ceil(8);
    match is_packed {
        true if found != bytes => {
            Err(invalid(format!("expected {bytes} bytes for {bits} packed {what}, found {found}")))
        }
        false if found != bits => Err(invalid(format!("expected {bits} {what}, found {found}"))),
        _ => Ok(()),
    }
}

/// The shots of an array, each of which must have `width` bits.
pub(crate) fn from_rows(
    array: &PyReadonlyArray2<u8>,
    width: usize,
    is_packed: bool,
    what: &str,
) -> PyResult<BitMatrix> {
    let (count, row_bytes) = (array.shape()[0], array.shape()[1]);
    require_width(what, width, row_bytes, is_packed)?;
    resources::memory::require(count * size_of::<u64>() * words::count(width), "the shots").map_err(failure)?;
    let mut matrix = BitMatrix::zeros(count, width);
    for (shot, bytes) in array.as_slice()?.chunks(row_bytes.max(1)).enumerate() {
        if is_packed {
            words::from_bytes(matrix.row_words_mut(shot), bytes, width);
        } else if !pack(bytes, matrix.row_words_mut(shot)) {
            return Err(invalid(format!("shot {shot}: {what} must hold only 0 and 1")));
        }
    }
    Ok(matrix)
}

/// An array of zeros. Unlike the bindings' constructors, numpy's own raises when memory runs out.
pub(crate) fn zeros(py: Python<'_>, count: usize, width: usize) -> PyResult<Bound<'_, PyArray2<u8>>> {
    Ok(py.import("numpy")?.call_method1("zeros", ((count, width), "uint8"))?.cast_into()?)
}

pub(crate) fn to_rows<'py>(py: Python<'py>, matrix: &BitMatrix, is_packed: bool) -> PyResult<Bound<'py, PyArray2<u8>>> {
    let row_bytes = if is_packed { matrix.column_count().div_ceil(8) } else { matrix.column_count() };
    let array = zeros(py, matrix.row_count(), row_bytes)?;
    for (shot, bytes) in array.readwrite().as_slice_mut()?.chunks_mut(row_bytes.max(1)).enumerate() {
        unpack(matrix.row_words(shot), is_packed, bytes);
    }
    Ok(array)
}

pub(crate) fn to_array<'py>(py: Python<'py>, bits: &BitVector) -> Bytes<'py> {
    write_as(py, bits)
}

pub(crate) fn to_syndrome(bytes: &PyReadonlyArray1<u8>) -> PyResult<BitVector> {
    let bytes = bytes.as_slice()?;
    let mut bits = vec![0; words::count(bytes.len())];
    if !pack(bytes, &mut bits) {
        return Err(invalid("a syndrome must hold only 0 and 1"));
    }
    Ok(BitVector::from_words(bytes.len(), &bits))
}

/// A type of entry in which programs commonly hold a syndrome. Converting one in Python takes longer than most shots.
#[derive(Clone, Copy)]
pub(crate) enum Entry {
    Byte,
    Bool,
    Int32,
    Int64,
    Float,
}

impl Entry {
    /// The bits of a vector, and its type. `None` for any other object, or for an entry that is neither 0 nor 1.
    pub(crate) fn read(object: &Bound<PyAny>) -> Option<(BitVector, Self)> {
        let dtype = object.cast_exact::<PyUntypedArray>().ok()?.dtype();
        Some(match (dtype.kind(), dtype.itemsize()) {
            (b'u', 1) => (read_as::<u8>(object)?, Self::Byte),
            (b'b', 1) => (read_as::<bool>(object)?, Self::Bool),
            (b'i', 4) => (read_as::<i32>(object)?, Self::Int32),
            (b'i', 8) => (read_as::<i64>(object)?, Self::Int64),
            (b'f', 8) => (read_as::<f64>(object)?, Self::Float),
            _ => return None,
        })
    }

    /// A vector of this type.
    pub(crate) fn write<'py>(self, py: Python<'py>, bits: &BitVector) -> Bound<'py, PyAny> {
        match self {
            Self::Byte => write_as::<u8>(py, bits).into_any(),
            Self::Bool => write_as::<bool>(py, bits).into_any(),
            Self::Int32 => write_as::<i32>(py, bits).into_any(),
            Self::Int64 => write_as::<i64>(py, bits).into_any(),
            Self::Float => write_as::<f64>(py, bits).into_any(),
        }
    }
}

fn read_as<T: Element + From<bool> + PartialEq>(object: &Bound<PyAny>) -> Option<BitVector> {
    let array = object.cast::<PyArray1<T>>().ok()?.try_readonly().ok()?;
    let entries = array.as_slice().ok()?;
    let (zero, one) = (T::from(false), T::from(true));
    let is_binary = entries.iter().fold(true, |all, entry| all & ((*entry == zero) | (*entry == one)));
    let mut bits = vec![0; words::count(entries.len())];
    words::from_items(&mut bits, entries, |entry| *entry == one);
    is_binary.then(|| BitVector::from_words(entries.len(), &bits))
}

fn write_as<'py, T: Element + From<bool> + Copy>(py: Python<'py>, bits: &BitVector) -> Bound<'py, PyArray1<T>> {
    let mut entries = vec![T::from(false); bits.len()];
    words::support(bits.words()).for_each(|bit| entries[bit] = T::from(true));
    PyArray1::from_slice(py, &entries)
}
