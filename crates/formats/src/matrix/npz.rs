//! scipy's sparse matrices, and numpy's bundles of dense ones.
//!
//! An archive can inflate a thousandfold, so each array's length is checked against what the others call for before
//! any of it is read.

use std::io::{Cursor, Read, Write};

use gf2::{BitVector, SparseMatrix};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::dense;
use super::entries::{from_entries, is_odd};
use crate::Error;
use crate::error::{quoted, refuse};
use crate::limits::{self, MAX_ARCHIVE_BYTES, MAX_ENTRIES, read_whole, within};
use crate::npy::{self, Array};

type Shape = (usize, usize);
type Entries = Vec<(usize, usize)>;

pub(crate) const MAGIC: &[u8] = b"PK";

struct Archive(ZipArchive<Cursor<Vec<u8>>>);

/// The arrays `hx` and `hz` of a bundle.
pub(crate) fn read_code(reader: impl Read) -> Result<[SparseMatrix; 2], Error> {
    let mut archive = Archive::open(reader)?;
    let mut named = |wanted| match archive.find(wanted) {
        Some(name) => dense::from_array(archive.array(&name)?),
        None => refuse!("a code needs the arrays hx and hz, but {wanted} is missing among {}", archive.listing()),
    };
    Ok([named("hx")?, named("hz")?])
}

/// The `.npy` file inside an archive that holds just one.
pub(crate) fn only_array(reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut archive = Archive::open(reader)?;
    let [name] = &archive.names()[..] else {
        refuse!("expected one array, found {}; save the shots alone, with numpy.save", archive.listing())
    };
    read_whole(archive.file(name)?, MAX_ARCHIVE_BYTES, "inflated bytes")
}

pub(super) fn read(reader: impl Read, name: Option<&str>) -> Result<SparseMatrix, Error> {
    let mut archive = Archive::open(reader)?;
    if !archive.has("format") {
        return archive.bundle(name);
    }
    let format = archive.array("format")?.into_name()?;
    let shape = archive.indices("shape", 2)?;
    let shape = limits::shape(shape[0] as u64, shape[1] as u64)?;
    let entries = match format.as_str() {
        "csr" | "bsr" => archive.compressed(shape)?,
        "csc" => archive.compressed((shape.1, shape.0))?.into_iter().map(|(column, row)| (row, column)).collect(),
        "coo" => archive.coordinates(shape)?,
        "dia" => archive.diagonals(shape)?,
        _ => refuse!("unknown sparse format {}", quoted(&format)),
    };
    from_entries(shape, entries)
}

/// An archive of dense arrays. It refuses one that could not be read again.
pub(crate) fn bundle(matrices: &[(&str, &SparseMatrix)]) -> Result<Vec<u8>, Error> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, matrix) in matrices {
        let (rows, columns) = (matrix.row_count(), matrix.column_count());
        within(rows as u64 * columns as u64, MAX_ENTRIES, "cells of a dense array")?;
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
        archive.start_file(format!("{name}.npy"), options).map_err(Error::invalid)?;
        archive.write_all(&npy::header_of_bytes(rows, columns))?;
        for ones in matrix.rows() {
            let mut row = vec![0; columns];
            ones.iter().for_each(|&column| row[column] = 1);
            archive.write_all(&row)?;
        }
    }
    Ok(archive.finish().map_err(Error::invalid)?.into_inner())
}

impl Archive {
    fn open(reader: impl Read) -> Result<Self, Error> {
        let zip = ZipArchive::new(Cursor::new(read_whole(reader, MAX_ARCHIVE_BYTES, "bytes")?));
        zip.map(Self).map_err(|error| Error::invalid(format!("not a readable .npz: {error}")))
    }

    fn names(&self) -> Vec<String> {
        self.0.file_names().flatten().filter_map(|name| Some(name.strip_suffix(".npy")?.to_owned())).collect()
    }

    fn listing(&self) -> String {
        quoted(&self.names().join(", "))
    }

    /// The name of the array that stands for `wanted`, such as `H_X` for `hx`.
    fn find(&self, wanted: &str) -> Option<String> {
        self.names().into_iter().find(|name| name.replace('_', "").eq_ignore_ascii_case(wanted))
    }

    fn has(&self, name: &str) -> bool {
        self.0.index_for_name(&format!("{name}.npy")).is_some()
    }

    fn array(&mut self, name: &str) -> Result<Array<'_>, Error> {
        Array::open(self.file(name)?)
    }

    fn file(&mut self, name: &str) -> Result<impl Read + use<'_>, Error> {
        let file = self.0.by_name(&format!("{name}.npy"));
        let file = file.map_err(|error| Error::invalid(format!("cannot read the array {}: {error}", quoted(name))))?;
        within(file.size(), MAX_ARCHIVE_BYTES, "inflated bytes")?;
        Ok(file)
    }

    fn bundle(&mut self, wanted: Option<&str>) -> Result<SparseMatrix, Error> {
        match (&wanted.and_then(|wanted| self.find(wanted)), &self.names()[..]) {
            (Some(name), _) | (None, [name]) => dense::from_array(self.array(name)?),
            _ => refuse!(
                "expected one array{}, found {}",
                wanted.map(|name| format!(" or one named {name}")).unwrap_or_default(),
                self.listing()
            ),
        }
    }

    fn integers(&mut self, name: &str, len: usize) -> Result<Vec<i64>, Error> {
        let array = self.array(name)?;
        if array.len != len {
            refuse!("the array {name} has {} elements where {len} are expected", array.len);
        }
        resources::memory::require(size_of::<i64>() * len, "the matrix")?;
        let mut integers = Vec::with_capacity(len);
        array.for_each(|_, value| is_odd(value).map(|_| integers.push(value as i64)))?;
        Ok(integers)
    }

    fn indices(&mut self, name: &str, len: usize) -> Result<Vec<usize>, Error> {
        let indices = self.integers(name, len)?.into_iter().map(usize::try_from).collect::<Result<_, _>>();
        indices.map_err(|_| Error::invalid(format!("the array {name} holds a negative number")))
    }

    /// The dimensions of `data`, of which there must be one of the `allowed` numbers.
    fn data_shape(&mut self, (rows, columns): Shape, allowed: &[usize]) -> Result<Vec<usize>, Error> {
        let data = self.array("data")?;
        if !allowed.contains(&data.shape.len()) {
            refuse!("the array data has {} dimensions, which does not fit its format", data.shape.len());
        }
        // Repeats and the padding of diagonals are legal, but not without end.
        within(
            data.len as u64,
            rows.saturating_mul(columns).saturating_mul(4).max(1 << 20),
            "stored entries for this shape",
        )?;
        // Each becomes a pair of indices in a vector that grows by doubling, beside the indices as they are stored.
        resources::memory::require(6 * size_of::<usize>() * data.len, "the matrix")?;
        Ok(data.shape.iter().map(|&size| size as usize).collect())
    }

    /// Which stored values are odd, in C order.
    fn data(&mut self) -> Result<BitVector, Error> {
        let data = self.array("data")?;
        let mut odd = BitVector::zeros(data.len);
        let fortran_shape = data.is_fortran.then(|| data.shape.clone());
        data.for_each(|index, value| {
            let reorder = |(rest, place): (usize, usize), &size: &u64| {
                (rest / size as usize, place * size as usize + rest % size as usize)
            };
            let place = fortran_shape.as_ref().map_or(index, |shape| shape.iter().fold((index, 0), reorder).1);
            is_odd(value).map(|is_odd| odd.set(place, is_odd))
        })?;
        Ok(odd)
    }

    /// Compressed rows, of single entries or of blocks.
    fn compressed(&mut self, shape: Shape) -> Result<Entries, Error> {
        let (count, height, width) = match self.data_shape(shape, &[1, 3])?[..] {
            [count] => (count, 1, 1),
            [count, height @ (1..), width @ (1..)] => (count, height, width),
            _ => refuse!("the blocks are empty"),
        };
        let starts = self.indices("indptr", shape.0 / height + 1)?;
        if starts[0] != 0 || !starts.is_sorted() || starts[starts.len() - 1] != count {
            refuse!("the array indptr must ascend from 0 to {count}");
        }
        let columns = self.indices("indices", count)?;
        let entry = |place: usize| {
            let block = place / (height * width);
            let block_row = starts.partition_point(|&start| start <= block) - 1;
            (
                block_row * height + place / width % height,
                columns[block].saturating_mul(width).saturating_add(place % width),
            )
        };
        Ok(self.data()?.support().map(entry).collect())
    }

    fn coordinates(&mut self, shape: Shape) -> Result<Entries, Error> {
        let count = self.data_shape(shape, &[1])?[0];
        let (rows, columns) = (self.indices("row", count)?, self.indices("col", count)?);
        Ok(self.data()?.support().map(|place| (rows[place], columns[place])).collect())
    }

    fn diagonals(&mut self, shape: Shape) -> Result<Entries, Error> {
        let sizes = self.data_shape(shape, &[2])?;
        let offsets = self.integers("offsets", sizes[0])?;
        let entry = |place: usize| {
            let column = place % sizes[1];
            let row = usize::try_from(column as i64 - offsets[place / sizes[1]]).ok()?;
            (row < shape.0 && column < shape.1).then_some((row, column))
        };
        Ok(self.data()?.support().filter_map(entry).collect())
    }
}
