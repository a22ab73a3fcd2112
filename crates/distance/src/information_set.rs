//! A random walk over information sets, after Canteaut and Chabaud.
//!
//! In a reduced basis of the undetected operators, each row has a single one on the pivots, so a light operator that
//! meets the pivots once is a row. A step swaps one pivot for another qubit, and looks at the rows that changed.

use codes::{CssCode, Pauli};
use gf2::{BitMatrix, words};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use resources::Deadline;

use crate::sector::is_logical;

/// A larger code gets an empty walk. Its basis alone would take many seconds, and could not be interrupted.
const MOST_QUBITS: usize = 12_000;

pub(crate) struct Walk<'a> {
    pauli: Pauli,
    basis: BitMatrix,
    dual_logicals: &'a BitMatrix,
    random: Xoshiro256PlusPlus,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(code: &'a CssCode, pauli: Pauli, seed: u64) -> Self {
        let is_small = code.n() <= MOST_QUBITS;
        let basis = if is_small { code.checks(pauli.dual()).to_dense().kernel() } else { BitMatrix::default() };
        Self { pauli, basis, dual_logicals: code.logicals(pauli.dual()), random: SeedableRng::seed_from_u64(seed) }
    }

    pub(crate) fn pauli(&self) -> Pauli {
        self.pauli
    }

    /// About how many words a round reads.
    pub(crate) fn round_cost(&self) -> u64 {
        (self.basis.row_count() as u64).pow(2) * words::count(self.basis.column_count()) as u64
    }

    /// Moves every pivot once. Returns the lightest logical operator seen, if it is lighter than `to_beat`.
    pub(crate) fn round(&mut self, to_beat: usize, deadline: &Deadline) -> Option<Vec<usize>> {
        let mut lightest = None;
        self.round_with(to_beat, deadline, |operator| lightest.insert(operator).len());
        lightest
    }

    /// `visit` hears each logical operator that is lighter than `to_beat`, and returns the next weight to beat.
    pub(crate) fn round_with(
        &mut self,
        mut to_beat: usize,
        deadline: &Deadline,
        mut visit: impl FnMut(Vec<usize>) -> usize,
    ) {
        let mut pivot_row = Vec::new();
        for moved in (0..self.basis.row_count()).take_while(|moved| moved % 64 != 63 || !deadline.has_passed()) {
            pivot_row.clear();
            pivot_row.extend_from_slice(self.basis.row_words(moved));
            let choice = self.random.random_range(0..words::weight(&pivot_row));
            let Some(pivot) = words::support(&pivot_row).nth(choice) else { return };
            for index in 0..self.basis.row_count() {
                let row = self.basis.row_words_mut(index);
                if !words::get(row, pivot) {
                    continue;
                }
                if index != moved {
                    words::xor(row, &pivot_row);
                }
                if words::weight(row) < to_beat && is_logical(row, self.dual_logicals) {
                    to_beat = visit(words::support(row).collect());
                }
            }
        }
    }
}
