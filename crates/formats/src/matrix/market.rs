//! MatrixMarket.

use std::io::{self, Write};

use gf2::SparseMatrix;
use resources::memory::Growth;

use super::entries::{from_entries, is_odd, is_one};
use crate::Error;
use crate::error::{quoted, refuse};
use crate::limits::{self, MAX_ENTRIES, within};
use crate::text::{Lines, integer, real};

struct Banner {
    is_array: bool,
    is_pattern: bool,
    /// For a symmetric matrix, how far below the diagonal the stored triangle starts.
    triangle: Option<usize>,
}

fn banner(line: &str) -> Result<Banner, Error> {
    let line = line.to_ascii_lowercase();
    let ["%%matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
        line.split_whitespace().collect::<Vec<_>>()[..]
    else {
        refuse!("expected a banner such as \"%%MatrixMarket matrix coordinate integer general\"")
    };
    if !matches!(field, "integer" | "unsigned-integer" | "real" | "double" | "pattern") {
        refuse!("the field {} is not supported: the entries must be 0 and 1", quoted(field));
    }
    let triangle = match symmetry {
        "general" => None,
        "symmetric" | "hermitian" => Some(0),
        "skew-symmetric" => Some(1),
        _ => refuse!("unknown symmetry {}", quoted(symmetry)),
    };
    Ok(Banner { is_array: layout == "array", is_pattern: field == "pattern", triangle })
}

fn sizes_after_comments(lines: &mut Lines) -> Result<Vec<u64>, Error> {
    while let Some(line) = lines.next_content("#")? {
        if !line.starts_with('%') {
            return line.split_whitespace().map(integer).collect();
        }
        let comment = line.replace(|c: char| c == '%' || c.is_whitespace(), "").to_ascii_uppercase();
        if let Some(order) =
            comment.strip_prefix("FIELD:GF(").filter(|order| !order.starts_with("2)") && !order.starts_with("2^1)"))
        {
            refuse!("the matrix is over {}, and only GF(2) is supported", quoted(&format!("GF({order}")));
        }
    }
    refuse!("the line with the matrix's size is missing")
}

pub(super) fn read(lines: &mut Lines) -> Result<SparseMatrix, Error> {
    let Banner { is_array, is_pattern, triangle } = banner(lines.next()?.unwrap_or_default())?;
    let ((rows, columns), stated) = match (&sizes_after_comments(lines)?[..], is_array) {
        (&[rows, columns], true) => (limits::shape(rows, columns)?, rows * columns),
        (&[rows, columns, count], false) => (limits::shape(rows, columns)?, count),
        _ => refuse!(
            "expected the numbers of {}",
            if is_array { "rows and columns" } else { "rows, columns and entries" }
        ),
    };
    if triangle.is_some() && rows != columns {
        refuse!("a symmetric matrix must be square, not {rows} by {columns}");
    }
    let stated = within(stated, MAX_ENTRIES, "entries")?;
    let count = triangle.filter(|_| is_array).map_or(stated, |gap| (stated + rows) / 2 - gap * rows);
    let mut cells =
        (0..columns).flat_map(|column| (triangle.map_or(0, |gap| column + gap)..rows).map(move |row| (row, column)));

    let (mut entries, mut growth) = (Vec::new(), Growth::new("the matrix"));
    for found in 0..count {
        let Some(line) = lines.next_content("%")? else {
            refuse!("the file ends after {found} of its {count} entries")
        };
        let mut fields = line.split_whitespace();
        let mut field = || fields.next().ok_or_else(|| Error::invalid("the entry is incomplete"));
        let ((row, column), is_set) = if is_array {
            (cells.next().unwrap_or_default(), is_one(real(field()?)?)?)
        } else {
            let place = (index(field()?, rows, "row")?, index(field()?, columns, "column")?);
            (place, is_pattern || is_odd(real(field()?)?)?)
        };
        if let Some(extra) = fields.next() {
            refuse!("unexpected {} after the entry", quoted(extra));
        }
        growth.add(usize::from(is_set) * (1 + usize::from(triangle.is_some())) * size_of::<(usize, usize)>())?;
        entries.extend(is_set.then_some((row, column)));
        entries.extend((is_set && triangle.is_some() && row != column).then_some((column, row)));
    }
    if lines.next_content("%")?.is_some() {
        refuse!("there are more entries than the {count} declared");
    }
    from_entries((rows, columns), entries)
}

fn index(token: &str, count: usize, what: &str) -> Result<usize, Error> {
    match integer(token)? {
        index if (1..=count as u64).contains(&index) => Ok(index as usize - 1),
        index => refuse!("{what} {index} is outside 1 to {count}"),
    }
}

/// Writes MatrixMarket's `coordinate integer general`.
pub fn write(mut writer: impl Write, matrix: &SparseMatrix) -> io::Result<()> {
    writeln!(writer, "%%MatrixMarket matrix coordinate integer general")?;
    writeln!(writer, "{} {} {}", matrix.row_count(), matrix.column_count(), matrix.entry_count())?;
    for (row, columns) in matrix.rows().enumerate() {
        columns.iter().try_for_each(|column| writeln!(writer, "{} {} 1", row + 1, column + 1))?;
    }
    Ok(())
}
