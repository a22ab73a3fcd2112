//! Paired logical operators, read off the standard form of the checks.
//!
//! Elimination sorts the qubits into three sets: the pivots of H_X, the pivots of H_Z among the other qubits, and k
//! free qubits. Each free qubit extends to an X operator over the second set and to a Z operator over the first. The
//! two kinds can meet on free qubits alone, so they pair up.

use gf2::{BitMatrix, Echelon, SparseMatrix};

pub(crate) fn paired([hx, hz]: &[SparseMatrix; 2]) -> [BitMatrix; 2] {
    let mut is_free = vec![true; hx.column_count()];
    let x_echelon = hx.to_dense().echelon();
    // Dropping the pivots of H_X costs H_Z no rank, as a Z stabiliser on those qubits alone could not commute.
    let mut z_rest = hz.to_dense();
    x_echelon.pivots().iter().for_each(|&pivot| is_free[pivot] = false);
    for (row, qubits) in hz.rows().enumerate() {
        qubits.iter().filter(|&&qubit| !is_free[qubit]).for_each(|&qubit| z_rest.flip(row, qubit));
    }
    let z_echelon = z_rest.echelon();
    z_echelon.pivots().iter().for_each(|&pivot| is_free[pivot] = false);
    let free: Vec<_> = (0..is_free.len()).filter(|&qubit| is_free[qubit]).collect();
    [extend(&free, &z_echelon), extend(&free, &x_echelon)]
}

/// For each free qubit, the operator on it and on pivots of `checks` that commutes with `checks`.
fn extend(free: &[usize], checks: &Echelon) -> BitMatrix {
    let mut operators = BitMatrix::zeros(free.len(), checks.basis().column_count());
    for (index, &qubit) in free.iter().enumerate() {
        operators.flip(index, qubit);
        for (row, &pivot) in checks.pivots().iter().enumerate() {
            operators.set(index, pivot, checks.basis().get(row, qubit));
        }
    }
    operators
}
