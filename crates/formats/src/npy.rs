//! numpy's arrays, as a stream of numbers.

use std::io::{Cursor, ErrorKind, Read};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use crate::Error;
use crate::error::refuse;
use crate::limits::{MAX_ENTRIES, within};
use crate::text::{Source, buffered};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: usize = 4096;
const MAX_ELEMENT_BYTES: usize = 8;

pub(crate) struct Array<'a> {
    source: Source<'a>,
    pub(crate) shape: Vec<u64>,
    pub(crate) len: usize,
    pub(crate) is_fortran: bool,
    kind: TypeChar,
    width: usize,
    is_big_endian: bool,
}

impl<'a> Array<'a> {
    /// For an array that is held in memory, and so has a limit.
    pub(crate) fn open(reader: impl Read + 'a) -> Result<Self, Error> {
        Self::open_within(reader, MAX_ENTRIES)
    }

    /// For an array that is read a piece at a time.
    pub(crate) fn open_stream(reader: impl Read + 'a) -> Result<Self, Error> {
        Self::open_within(reader, isize::MAX as usize / MAX_ELEMENT_BYTES)
    }

    fn open_within(reader: impl Read + 'a, most_elements: usize) -> Result<Self, Error> {
        let mut source = buffered(reader);
        let header = read_header(&mut source, most_elements)?;
        let DType::Plain(dtype) = header.dtype() else { refuse!("a structured array is not a matrix") };
        if header.uses_pickled_array() {
            refuse!("the array is a pickled object, which is not safe to load; use scipy.sparse.save_npz");
        }
        Ok(Self {
            source,
            shape: header.shape().to_vec(),
            len: within(header.len(), most_elements, "array elements")?,
            is_fortran: header.order() == Order::Fortran,
            kind: dtype.type_char(),
            width: dtype.num_bytes().unwrap_or(0),
            is_big_endian: dtype.endianness() == Endianness::Big,
        })
    }

    /// For an array with a row for each shot, in which a row should have `width` entries.
    pub(crate) fn rows_and_columns(&self, width: usize) -> Result<(usize, usize), Error> {
        Ok(match self.shape[..] {
            [shots, cells] => (shots as usize, cells as usize),
            [shots] if width == 1 => (shots as usize, 1),
            [cells] => (1, cells as usize),
            _ => refuse!("an array of shots has a row for each, not the shape {:?}", self.shape),
        })
    }

    pub(crate) fn holds_bytes(&self) -> bool {
        (self.kind, self.width) == (TypeChar::Uint, 1)
    }

    /// Passes each element to `visit` with its place in the file.
    pub(crate) fn for_each(mut self, mut visit: impl FnMut(usize, f64) -> Result<(), Error>) -> Result<(), Error> {
        self.conversion()?;
        (0..self.len).try_for_each(|index| visit(index, self.next()?))?;
        self.require_end()
    }

    /// The next element.
    #[inline]
    pub(crate) fn next(&mut self) -> Result<f64, Error> {
        let convert = self.conversion()?;
        let (mut bytes, unused_bits) = ([0; MAX_ELEMENT_BYTES], 8 * (MAX_ELEMENT_BYTES - self.width));
        fill(&mut self.source, &mut bytes[..self.width])?;
        let bits =
            if self.is_big_endian { u64::from_be_bytes(bytes) >> unused_bits } else { u64::from_le_bytes(bytes) };
        Ok(convert(bits, unused_bits))
    }

    /// From an element's bits, and the number of the 64 that it leaves unused.
    #[inline]
    fn conversion(&self) -> Result<fn(u64, usize) -> f64, Error> {
        Ok(match (self.kind, self.width) {
            (TypeChar::Bool, 1) => |bits, _| f64::from(bits != 0),
            (TypeChar::Uint, 1..=8) => |bits, _| bits as f64,
            (TypeChar::Int, 1..=8) => |bits, unused| ((bits << unused) as i64 >> unused) as f64,
            (TypeChar::Float, 2) => |bits, _| half::f16::from_bits(bits as u16).to_f64(),
            (TypeChar::Float, 4) => |bits, _| f32::from_bits(bits as u32).into(),
            (TypeChar::Float, 8) => |bits, _| f64::from_bits(bits),
            _ => refuse!("the array must hold booleans, integers or floats of up to 64 bits"),
        })
    }

    /// An array in Fortran's order, with this shape, as one that gives its elements row by row. It is then in memory.
    pub(crate) fn into_c_order(mut self, rows: usize, columns: usize) -> Result<Self, Error> {
        self.conversion()?;
        let size = within(self.len as u64, MAX_ENTRIES, "elements of an array in Fortran's order")? * self.width;
        resources::memory::require(size, "the array")?;
        let mut bytes = vec![0; size];
        for index in 0..self.len {
            let start = (index % rows * columns + index / rows) * self.width;
            fill(&mut self.source, &mut bytes[start..start + self.width])?;
        }
        self.require_end()?;
        Ok(Self { source: buffered(Cursor::new(bytes)), is_fortran: false, ..self })
    }

    /// A short ASCII string, stored as bytes or as UTF-32.
    pub(crate) fn into_name(mut self) -> Result<String, Error> {
        let mut bytes = vec![0; within(self.width as u64, 64, "bytes in a name")?];
        fill(&mut self.source, &mut bytes)?;
        self.require_end()?;
        Ok(bytes.into_iter().filter(|&byte| byte != 0).map(char::from).collect())
    }

    /// Reading to the end is also what makes an archive verify its checksum.
    pub(crate) fn require_end(&mut self) -> Result<(), Error> {
        if self.source.read(&mut [0])? > 0 {
            refuse!("the array holds more data than its header declares");
        }
        Ok(())
    }
}

fn fill(source: &mut Source, bytes: &mut [u8]) -> Result<(), Error> {
    source.read_exact(bytes).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::invalid("the array is cut short"),
        _ => error.into(),
    })
}

/// `npyz` trusts a header's length, nesting and dimensions, so those are bounded before it sees them.
fn read_header(source: &mut Source, most_elements: usize) -> Result<NpyHeader, Error> {
    let mut bytes = vec![0; 8];
    fill(source, &mut bytes)?;
    if !bytes.starts_with(MAGIC) {
        refuse!("not a numpy array");
    }
    let mut length = [0; 4];
    let length_bytes = if bytes[6] == 1 { 2 } else { 4 };
    fill(source, &mut length[..length_bytes])?;
    bytes.extend(&length[..length_bytes]);
    let start = bytes.len();
    bytes.resize(start + within(u32::from_le_bytes(length).into(), MAX_HEADER_BYTES, "bytes of header")?, 0);
    fill(source, &mut bytes[start..])?;

    let text = String::from_utf8_lossy(&bytes[start..]);
    if text.matches(['(', '[', '{']).count() > 2
        || !text.bytes().all(|b| b.is_ascii_alphanumeric() || b"{}()'\":,<>|=_ \n".contains(&b))
    {
        refuse!("the array is structured, or its header is damaged");
    }
    let numbers = text
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let cells = numbers.fold(1u64, |cells, number| cells.saturating_mul(number.parse().unwrap_or(u64::MAX).max(1)));
    within(cells, most_elements, "array elements")?;
    NpyHeader::from_reader(&bytes[..]).map_err(|_| Error::invalid("the array's header is damaged"))
}

/// What comes before the elements of a matrix of `uint8`.
pub(crate) fn header_of_bytes(rows: usize, columns: usize) -> Vec<u8> {
    const VERSION: [u8; 2] = [1, 0];
    /// With the 10 bytes before it, the text ends at a multiple of 64.
    const TEXT_BYTES: u16 = 118;
    let text = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    let line = format!("{text:0$}\n", usize::from(TEXT_BYTES) - 1);
    [MAGIC, &VERSION, &TEXT_BYTES.to_le_bytes(), line.as_bytes()].concat()
}
