//! Code JSON: `n`, `k`, and `checks.X` and `checks.Z` as rows of qubits counted from 0. Other keys are ignored.
//! A numpy bundle with the arrays `hx` and `hz` is read too.

use std::io::{self, Read, Write};

use gf2::SparseMatrix;
use serde_json::Value;

use crate::Error;
use crate::error::refuse;
use crate::limits::{MAX_DIMENSION, read_json, within};
use crate::matlab::refuse_matlab;
use crate::matrix::npz;
use crate::text::{peek, unpacked, utf8};

/// What a code file says. Nothing here has checked that the two matrices commute or that k is right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeFile {
    hx: SparseMatrix,
    hz: SparseMatrix,
    k: Option<u64>,
    is_bundle: bool,
}

impl CodeFile {
    /// The number of logical qubits, where the file states it.
    pub fn k(&self) -> Option<u64> {
        self.k
    }

    /// Whether the file holds two arrays, which unlike JSON cannot say which way round they are.
    pub fn is_bundle(&self) -> bool {
        self.is_bundle
    }

    /// H_X and H_Z.
    pub fn into_checks(self) -> (SparseMatrix, SparseMatrix) {
        (self.hx, self.hz)
    }
}

/// Reads a code in either format, which is told from the content.
pub fn read(reader: impl Read) -> Result<CodeFile, Error> {
    let (head, reader) = peek(unpacked(reader)?, 2)?;
    if head == npz::MAGIC {
        let [hx, hz] = npz::read_code(reader)?;
        return Ok(CodeFile { hx, hz, k: None, is_bundle: true });
    }
    let bytes = read_json(utf8(reader)?)?;
    if !bytes.trim_ascii_start().starts_with(b"{") {
        refuse_matlab(&bytes)?;
        refuse!("the file is of no known kind of code: expected JSON, or an .npz with hx and hz");
    }
    let json = parse_json(&bytes)?;
    let Some(n) = whole(&json["n"]) else { refuse!("the code needs \"n\", its number of qubits") };
    let n = within(n, MAX_DIMENSION, "qubits")?;
    let k = whole(&json["k"]);
    if k.is_none() && !json["k"].is_null() {
        refuse!("\"k\" must be a whole number");
    }
    Ok(CodeFile { hx: checks(&json, "X", n)?, hz: checks(&json, "Z", n)?, k, is_bundle: false })
}

pub(crate) fn parse_json(bytes: &[u8]) -> Result<Value, Error> {
    serde_json::from_str(&String::from_utf8_lossy(bytes)).map_err(|error| Error::invalid(format!("bad JSON: {error}")))
}

/// Some writers have no integer type, and print 3 as `3.0`.
fn whole(value: &Value) -> Option<u64> {
    value.as_f64().filter(|value| *value >= 0.0 && value.fract() == 0.0).map(|value| value as u64)
}

fn checks(json: &Value, pauli: &str, n: usize) -> Result<SparseMatrix, Error> {
    let Some(rows) = json["checks"][pauli].as_array() else {
        refuse!("the code needs \"checks\".\"{pauli}\", a list of rows")
    };
    let mut matrix = SparseMatrix::zeros(0, n);
    for (index, row) in rows.iter().enumerate() {
        let qubits = row
            .as_array()
            .and_then(|row| row.iter().map(|qubit| usize::try_from(whole(qubit)?).ok()).collect::<Option<Vec<_>>>());
        if qubits.is_none_or(|qubits| matrix.push_row(&qubits).is_err() || matrix.row(index).len() != qubits.len()) {
            refuse!("row {index} of checks.{pauli} must list distinct qubits, counted from 0 and below n = {n}");
        }
    }
    Ok(matrix)
}

/// Writes a code, one check to a line.
pub fn write(writer: impl Write, name: &str, k: usize, hx: &SparseMatrix, hz: &SparseMatrix) -> io::Result<()> {
    write_with(writer, name, k, [hx, hz], &[])
}

/// Like [`write()`], with further keys. Each comes with the text of its value.
#[doc(hidden)]
pub fn write_with(
    mut writer: impl Write,
    name: &str,
    k: usize,
    checks: [&SparseMatrix; 2],
    further: &[(&str, String)],
) -> io::Result<()> {
    writeln!(writer, "{{\n  \"name\": {},\n  \"n\": {},\n  \"k\": {k},", Value::from(name), checks[0].column_count())?;
    further.iter().try_for_each(|(key, value)| writeln!(writer, "  \"{key}\": {value},"))?;
    writeln!(writer, "  \"checks\": {}\n}}", operators_text(checks))
}

/// An object with the X operators and the Z operators, one to a line.
#[doc(hidden)]
pub fn operators_text(operators: [&SparseMatrix; 2]) -> String {
    let [x_rows, z_rows] =
        operators.map(|matrix| matrix.rows().map(|row| format!("\n      {row:?}")).collect::<Vec<_>>().join(","));
    format!("{{\n    \"X\": [{x_rows}\n    ],\n    \"Z\": [{z_rows}\n    ]\n  }}")
}

/// Writes a code as `numpy.savez_compressed(hx=…, hz=…)` does, with dense arrays of bytes.
pub fn write_npz(writer: impl Write, hx: &SparseMatrix, hz: &SparseMatrix) -> Result<(), Error> {
    write_arrays(writer, &[("hx", hx), ("hz", hz)])
}

/// Like [`write_npz`], for any matrices with their names.
#[doc(hidden)]
pub fn write_arrays(mut writer: impl Write, matrices: &[(&str, &SparseMatrix)]) -> Result<(), Error> {
    Ok(writer.write_all(&npz::bundle(matrices)?)?)
}
