//! The usual schedule of the rotated surface code, in which each hook lies across the logical operators of its type.

use codes::{CssCode, Lattice, Pauli};

use crate::schedule::Times;

/// The layer for each corner of a square: top left, top right, bottom left, bottom right.
const X_CORNERS: [usize; 4] = [0, 1, 2, 3];
const Z_CORNERS: [usize; 4] = [0, 2, 1, 3];

/// `None` unless the code has the very matrices of [`Lattice::Surface`].
pub(super) fn times(code: &CssCode) -> Option<[Times; 2]> {
    let side = code.n().isqrt();
    if Lattice::Surface.code(side).ok()? != *code {
        return None;
    }
    // Half a square has only the corners that face the inside.
    let corners = |pauli, qubits: &[usize]| match (pauli, qubits) {
        (Pauli::X, &[first, _]) if first < side => vec![2, 3],
        (Pauli::X, [_, _]) => vec![0, 1],
        (Pauli::Z, &[first, _]) if first.is_multiple_of(side) => vec![1, 3],
        (Pauli::Z, [_, _]) => vec![0, 2],
        _ => vec![0, 1, 2, 3],
    };
    Some([(Pauli::X, X_CORNERS), (Pauli::Z, Z_CORNERS)].map(|(pauli, layers)| {
        let times = |qubits| corners(pauli, qubits).into_iter().map(|corner| layers[corner]).collect();
        code.checks(pauli).rows().map(times).collect()
    }))
}
