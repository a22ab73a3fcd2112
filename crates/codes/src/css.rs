use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use gf2::{BitMatrix, SparseMatrix};

use crate::logicals::StandardForm;
use crate::{Error, MAX_QUBITS};

/// The type of a check, an error or a logical operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pauli {
    /// Bit flips.
    X,
    /// Phase flips.
    Z,
}

impl Pauli {
    /// The type that anticommutes with this one, and so detects it.
    pub fn dual(self) -> Self {
        match self {
            Self::X => Self::Z,
            Self::Z => Self::X,
        }
    }
}

impl FromStr for Pauli {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "X" | "x" => Ok(Self::X),
            "Z" | "z" => Ok(Self::Z),
            _ => Err(Error::UnknownPauli(text.into())),
        }
    }
}

impl fmt::Display for Pauli {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

/// A CSS code: X checks and Z checks that commute.
#[derive(Clone, Debug)]
pub struct CssCode {
    checks: [SparseMatrix; 2],
    derived: Arc<Derived>,
}

/// What is computed on first use. Clones share it.
#[derive(Debug, Default)]
struct Derived {
    standard_form: OnceLock<StandardForm>,
    logicals: OnceLock<[BitMatrix; 2]>,
}

impl CssCode {
    /// The code with the checks H_X and H_Z, one check to a row.
    pub fn new(hx: SparseMatrix, hz: SparseMatrix) -> Result<Self, Error> {
        let (x_columns, z_columns) = (hx.column_count(), hz.column_count());
        if x_columns != z_columns {
            return Err(Error::QubitCounts { x_columns, z_columns });
        }
        require_size(x_columns.max(hx.row_count()).max(hz.row_count()))?;
        let z_checks_of = hz.transpose();
        for (x_row, qubits) in hx.rows().enumerate() {
            let mut touched: Vec<_> = qubits.iter().flat_map(|&qubit| z_checks_of.row(qubit)).collect();
            if let Some(&z_row) = gf2::sets::odd_entries(&mut touched).next() {
                return Err(Error::NotCommuting { x_row, z_row });
            }
        }
        Ok(Self::from_commuting(hx, hz))
    }

    pub(crate) fn from_commuting(hx: SparseMatrix, hz: SparseMatrix) -> Self {
        Self { checks: [hx, hz], derived: Arc::default() }
    }

    /// The hypergraph product of two classical codes, given by their check matrices.
    pub fn hypergraph_product(first: &SparseMatrix, second: &SparseMatrix) -> Result<Self, Error> {
        let [(m1, n1), (m2, n2)] = [first, second].map(|checks| (checks.row_count(), checks.column_count()));
        require_size(m1.max(n1).saturating_mul(m2.max(n2)))?;
        let identity = SparseMatrix::identity;
        let hx = first.kron(&identity(n2)).hstack(&identity(m1).kron(&second.transpose()));
        let hz = identity(n1).kron(second).hstack(&first.transpose().kron(&identity(m2)));
        Self::new(hx.expect("both blocks have m1·n2 rows"), hz.expect("both blocks have n1·m2 rows"))
    }

    /// The number of physical qubits.
    pub fn n(&self) -> usize {
        self.checks[0].column_count()
    }

    /// The number of logical qubits.
    pub fn k(&self) -> usize {
        self.standard_form().k()
    }

    fn standard_form(&self) -> &StandardForm {
        self.derived.standard_form.get_or_init(|| StandardForm::new(&self.checks))
    }

    /// The weight of the heaviest check.
    pub fn weight(&self) -> usize {
        self.checks[0].max_row_weight().max(self.checks[1].max_row_weight())
    }

    /// H_X or H_Z. The Z checks detect X errors.
    pub fn checks(&self, pauli: Pauli) -> &SparseMatrix {
        &self.checks[pauli as usize]
    }

    /// The k logical operators of one type, one to a row, computed on first use.
    ///
    /// They are paired: row i of the X operators anticommutes with row j of the Z operators only for i = j.
    pub fn logicals(&self, pauli: Pauli) -> &BitMatrix {
        &self.derived.logicals.get_or_init(|| self.standard_form().logicals())[pauli as usize]
    }
}

impl PartialEq for CssCode {
    fn eq(&self, other: &Self) -> bool {
        self.checks == other.checks
    }
}

impl Eq for CssCode {}

pub(crate) fn require_size(size: usize) -> Result<(), Error> {
    if size > MAX_QUBITS { Err(Error::TooLarge(size)) } else { Ok(()) }
}
