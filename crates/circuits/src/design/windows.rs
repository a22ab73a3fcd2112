//! The layers during which each type's ancillas are in use, and what those cost.

use std::ops::Range;

use codes::{CssCode, Pauli};

use crate::schedule::{Times, window};

/// For each type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Windows(pub(super) [Range<usize>; 2]);

impl Windows {
    /// The Z checks begin the round, and the X checks end it.
    pub(super) fn staggered([x_length, z_length]: [usize; 2], depth: usize) -> Self {
        Self([depth - x_length..depth, 0..z_length])
    }

    pub(super) fn of(times: &[Times; 2]) -> Self {
        Self(times.each_ref().map(window))
    }

    /// The steps of a round, summed over all qubits that are in use. Each is a place for a fault. So overlapping the
    /// two types pays only if their ancillas do not wait much longer for it.
    pub(super) fn exposure(&self, code: &CssCode) -> usize {
        let [x, z] = &self.0;
        let all = x.start.min(z.start)..x.end.max(z.end);
        let period = all.len() + 1 + usize::from(self.0.contains(&all));
        // An ancilla is also reset and measured.
        let of_ancillas = |pauli: Pauli| code.checks(pauli).row_count() * (self.0[pauli as usize].len() + 2);
        code.n() * period + of_ancillas(Pauli::X) + of_ancillas(Pauli::Z)
    }
}
