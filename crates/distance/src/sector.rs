//! The tables that the cluster search needs for one type of operator.

use codes::{CssCode, Pauli};
use gf2::{BitMatrix, SparseMatrix, words};

/// The shortcuts in use. Only tests turn any off, to check each alone against brute force.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) information_sets: bool,
    pub(crate) orbits: bool,
    pub(crate) one_side: bool,
    pub(crate) ban_siblings: bool,
    pub(crate) fewest_candidates: bool,
    pub(crate) separate_checks: bool,
    pub(crate) even_weights: bool,
    pub(crate) half_stabiliser: bool,
}

impl Rules {
    pub(crate) const ALL: Self = Self::from_bits(u8::MAX);

    pub(crate) const fn from_bits(bits: u8) -> Self {
        Self {
            information_sets: bits & 1 != 0,
            orbits: bits & 2 != 0,
            one_side: bits & 4 != 0,
            ban_siblings: bits & 8 != 0,
            fewest_candidates: bits & 16 != 0,
            separate_checks: bits & 32 != 0,
            even_weights: bits & 64 != 0,
            half_stabiliser: bits & 128 != 0,
        }
    }
}

pub(crate) struct Sector<'a> {
    pub(crate) pauli: Pauli,
    pub(crate) rules: Rules,
    /// The checks that detect this type of operator.
    pub(crate) checks: &'a SparseMatrix,
    pub(crate) checks_of: SparseMatrix,
    pub(crate) stabilisers: &'a SparseMatrix,
    pub(crate) stabilisers_of: SparseMatrix,
    pub(crate) dual_logicals: &'a BitMatrix,
    pub(crate) orbits: Vec<Vec<usize>>,
    pub(crate) max_column_weight: usize,
    /// When every column has odd weight, the sum of all checks is all ones, and undetected operators are even.
    pub(crate) weights_are_even: bool,
}

impl<'a> Sector<'a> {
    pub(crate) fn new(code: &'a CssCode, pauli: Pauli, orbits: &[Vec<usize>], rules: Rules) -> Self {
        let (checks, stabilisers) = (code.checks(pauli.dual()), code.checks(pauli));
        let checks_of = checks.transpose();
        let weights_are_even = rules.even_weights && checks_of.rows().all(|column| column.len() % 2 == 1);
        Self {
            pauli,
            rules,
            checks,
            stabilisers,
            stabilisers_of: stabilisers.transpose(),
            dual_logicals: code.logicals(pauli.dual()),
            orbits: if rules.orbits { orbits.to_vec() } else { (0..code.n()).map(|qubit| vec![qubit]).collect() },
            max_column_weight: checks_of.max_row_weight(),
            weights_are_even,
            checks_of,
        }
    }
}

/// Whether an undetected operator acts on the logical qubits.
pub(crate) fn is_logical(operator: &[u64], dual_logicals: &BitMatrix) -> bool {
    (0..dual_logicals.row_count()).any(|row| words::dot(dual_logicals.row_words(row), operator))
}
