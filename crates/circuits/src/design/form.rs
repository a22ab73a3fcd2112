//! The term of each gate, whether it comes from a formula or from the matrices.

use codes::{CssCode, Pauli, TwoBlock};
use symmetry::Terms;

use crate::schedule::{TermTimes, Times};

pub(super) struct Form {
    /// The terms of A and of B.
    pub(super) counts: [usize; 2],
    /// Whether every check has every term. In a product code it does not.
    pub(super) is_two_block: bool,
    /// For each type, check and qubit of that check.
    terms: [Vec<Vec<usize>>; 2],
}

impl Form {
    pub(super) fn of_formula(code: &CssCode, two_block: &TwoBlock) -> Self {
        let counts = two_block.terms().each_ref().map(Vec::len);
        let numbers: Vec<_> = (0..counts[0] + counts[1]).collect();
        Self { counts, is_two_block: true, terms: TermTimes([numbers.clone(), numbers]).expand(code, two_block) }
    }

    pub(super) fn of_matrices(found: &Terms) -> Self {
        let terms = [Pauli::X, Pauli::Z].map(|pauli| found.of_gates(pauli).to_vec());
        Self { counts: found.counts(), is_two_block: found.is_two_block(), terms }
    }

    /// The times of every gate.
    pub(super) fn expand(&self, TermTimes(term_times): &TermTimes) -> [Times; 2] {
        [0, 1].map(|pauli| {
            let of_check = |terms: &Vec<usize>| terms.iter().map(|&term| term_times[pauli][term]).collect();
            self.terms[pauli].iter().map(of_check).collect()
        })
    }
}
