//! Paired logical operators, read off the standard form of the checks.
//!
//! Elimination sorts the qubits into three sets: the pivots of H_X, the pivots of H_Z among the other qubits, and k
//! free qubits. Each free qubit extends to an X operator over the second set and to a Z operator over the first. The
//! two kinds can meet on free qubits alone, so they pair up.

mod peeling;
mod triangle;

use gf2::{BitMatrix, SparseMatrix};

use self::triangle::Triangle;

/// Up to this many qubits, pivots are taken from the left. That choice fixes the operators, which are part of every
/// result's id. Larger codes would take minutes that way, and are peeled first.
const MOST_QUBITS_IN_ORDER: usize = 30_000;

#[derive(Debug)]
pub(crate) struct StandardForm {
    /// Of H_X, and of H_Z without the pivots of H_X.
    triangles: [Triangle; 2],
    free: Vec<usize>,
}

impl StandardForm {
    pub(crate) fn new(checks: &[SparseMatrix; 2]) -> Self {
        Self::with_peeling(checks, checks[0].column_count() > MOST_QUBITS_IN_ORDER)
    }

    fn with_peeling([hx, hz]: &[SparseMatrix; 2], peels: bool) -> Self {
        let mut is_free = vec![true; hx.column_count()];
        // Dropping the pivots of H_X costs H_Z no rank, as a Z stabiliser on those qubits alone could not commute.
        let triangles = [hx, hz].map(|checks| {
            let rest = checks.rows().map(|row| row.iter().filter(|&&qubit| is_free[qubit]));
            let rest = SparseMatrix::from_rows(is_free.len(), rest).expect("the qubits are the code's own");
            let triangle = Triangle::new(rest, peels);
            triangle.pivots().for_each(|pivot| is_free[pivot] = false);
            triangle
        });
        Self { triangles, free: (0..is_free.len()).filter(|&qubit| is_free[qubit]).collect() }
    }

    pub(crate) fn k(&self) -> usize {
        self.free.len()
    }

    /// The X operators and the Z operators.
    pub(crate) fn logicals(&self) -> [BitMatrix; 2] {
        let [x_checks, z_checks] = &self.triangles;
        [z_checks.extend(&self.free), x_checks.extend(&self.free)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Construction, Pauli};

    #[test]
    fn either_choice_of_pivots_gives_paired_operators_that_commute_with_the_checks() {
        for text in
            ["bb144", "gb254", "ghp882", "toric:6", "colour:7", "lp:5:1,x,x^2/1,x^2,x^4", "gb:300:1+x^150:1+x^150"]
        {
            let code = text.parse::<Construction>().unwrap().css;
            let checks = [Pauli::X, Pauli::Z].map(|pauli| code.checks(pauli).clone());
            let k = code.n() - checks.iter().map(|checks| checks.to_dense().rank()).sum::<usize>();
            for peels in [false, true] {
                let [lx, lz] = StandardForm::with_peeling(&checks, peels).logicals();
                assert_eq!(lx.mul(&lz.transpose()).unwrap(), BitMatrix::identity(k), "{text}");
                assert!(checks[0].to_dense().mul(&lz.transpose()).unwrap().is_zero(), "{text}");
                assert!(checks[1].to_dense().mul(&lx.transpose()).unwrap().is_zero(), "{text}");
            }
        }
    }
}
