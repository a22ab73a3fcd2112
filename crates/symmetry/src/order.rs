use codes::{CssCode, Pauli};
use gf2::SparseMatrix;

/// Another order of a code's qubits and checks. Each list has, for every new place, the old one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    /// The qubits.
    pub qubits: Vec<usize>,
    /// The X checks and the Z checks.
    pub checks: [Vec<usize>; 2],
}

impl Order {
    /// The code in this order. Panics if the order is that of a code of another size.
    pub fn apply(&self, code: &CssCode) -> CssCode {
        let places = inverse(&self.qubits);
        let [hx, hz] = [Pauli::X, Pauli::Z].map(|pauli| {
            let row = |&check: &usize| code.checks(pauli).row(check).iter().map(|&qubit| places[qubit]);
            SparseMatrix::from_rows(code.n(), self.checks[pauli as usize].iter().map(row))
                .expect("the qubits are its own")
        });
        CssCode::new(hx, hz).expect("checks commute in any order")
    }

    /// The order that undoes this one.
    pub fn inverse(&self) -> Self {
        Self { qubits: inverse(&self.qubits), checks: self.checks.each_ref().map(|checks| inverse(checks)) }
    }

    /// This order, and then another.
    pub(crate) fn then(&self, next: &Self) -> Self {
        let compose = |own: &[usize], next: &[usize]| next.iter().map(|&place| own[place]).collect();
        let checks = [0, 1].map(|pauli| compose(&self.checks[pauli], &next.checks[pauli]));
        Self { qubits: compose(&self.qubits, &next.qubits), checks }
    }

    /// From a list of all vertices of the code's graph, in which the three kinds keep their ranges.
    pub(crate) fn of_vertices(vertices: &[u32], code: &CssCode) -> Self {
        let x_start = code.n();
        let z_start = x_start + code.checks(Pauli::X).row_count();
        let part =
            |start: usize, end: usize| vertices[start..end].iter().map(|&vertex| vertex as usize - start).collect();
        Self { qubits: part(0, x_start), checks: [part(x_start, z_start), part(z_start, vertices.len())] }
    }
}

fn inverse(permutation: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(place, &old)| inverse[old] = place);
    inverse
}
