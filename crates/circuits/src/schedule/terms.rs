use codes::{CssCode, Pauli, TwoBlock};

use super::times::{Times, position};

/// A schedule of a two-block code in which all checks of a type do alike. For each type it has the layer of each
/// term, those of A first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermTimes(pub(crate) [Vec<usize>; 2]);

impl TermTimes {
    /// The times of every gate. `code` is that of `two_block`.
    pub(crate) fn expand(&self, code: &CssCode, two_block: &TwoBlock) -> [Times; 2] {
        [Pauli::X, Pauli::Z].map(|pauli| {
            let term_times = &self.0[pauli as usize];
            let mut times = vec![vec![0; term_times.len()]; two_block.size()];
            for (term, check, qubit) in gates_by_term(two_block, pauli) {
                times[check][position(code.checks(pauli).row(check), qubit)] = term_times[term];
            }
            times
        })
    }

    /// `None` unless all checks do alike at these times.
    pub(crate) fn of(code: &CssCode, all_times: &[Times; 2], two_block: &TwoBlock) -> Option<Self> {
        let of_first_checks = Self([Pauli::X, Pauli::Z].map(|pauli| {
            let (qubits, times) = (code.checks(pauli).row(0), &all_times[pauli as usize][0]);
            let gates = gates_by_term(two_block, pauli).filter(|&(_, check, _)| check == 0);
            gates.map(|(_, _, qubit)| times[position(qubits, qubit)]).collect()
        }));
        (of_first_checks.expand(code, two_block) == *all_times).then_some(of_first_checks)
    }
}

/// The term, the check and the qubit of each gate. H_X = \[A, B\] and H_Z = \[Bᵀ, Aᵀ\], so the Z checks take each term
/// transposed, and on the other half of the qubits.
fn gates_by_term(two_block: &TwoBlock, pauli: Pauli) -> impl Iterator<Item = (usize, usize, usize)> {
    let size = two_block.size();
    let terms =
        two_block.terms().iter().enumerate().flat_map(|(half, terms)| terms.iter().map(move |term| (half, term)));
    terms.enumerate().flat_map(move |(index, (half, term))| {
        term.iter().enumerate().map(move |(row, &column)| match pauli {
            Pauli::X => (index, row, half * size + column),
            Pauli::Z => (index, column, (1 - half) * size + row),
        })
    })
}
