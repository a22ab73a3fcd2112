//! The symmetries that spare the search work. A code that is too large for the crate `symmetry` gets those that can be guessed
//! from the usual layouts of quasi-cyclic codes, once they are verified on the checks.

use std::collections::HashSet;

use codes::{CssCode, Pauli};
use gf2::SparseMatrix;
use symmetry::Symmetry;

pub(crate) struct Shortcuts {
    /// The orbits of the qubits, the largest first.
    pub(crate) orbits: Vec<Vec<usize>>,
    /// Whether a permutation of the qubits exchanges the X and Z checks, so that both have one distance.
    pub(crate) swaps_x_and_z: bool,
}

impl Shortcuts {
    pub(crate) fn of(code: &CssCode) -> Self {
        match Symmetry::of(code) {
            Some(symmetry) => {
                Self { orbits: symmetry.orbits(), swaps_x_and_z: is_dual_by_reversal(code) || symmetry.swaps_x_and_z() }
            }
            None => Self { orbits: orbits_of_shifts(code), swaps_x_and_z: is_dual_by_reversal(code) },
        }
    }
}

/// Under every block-wise cyclic shift that preserves the code.
pub(crate) fn orbits_of_shifts(code: &CssCode) -> Vec<Vec<usize>> {
    let n = code.n();
    let row_sets = [Pauli::X, Pauli::Z].map(|pauli| (code.checks(pauli), row_set(code.checks(pauli))));
    let divisors = |number: usize| (1..=number).filter(move |&divisor| number.is_multiple_of(divisor));
    let shift = |(block, step): (usize, usize), qubit: usize| qubit / block * block + (qubit + step) % block;
    let shifts: Vec<_> = divisors(n)
        .flat_map(|block| divisors(block).filter(move |&step| step < block).map(move |step| (block, step)))
        .filter(|&guess| row_sets.iter().all(|(checks, rows)| maps_into(checks, rows, |qubit| shift(guess, qubit))))
        .collect();

    let mut seen = vec![false; n];
    let mut orbits = Vec::new();
    for start in 0..n {
        let (mut orbit, mut pending) = (Vec::new(), vec![start]);
        while let Some(qubit) = pending.pop() {
            if !std::mem::replace(&mut seen[qubit], true) {
                orbit.push(qubit);
                pending.extend(shifts.iter().map(|&symmetry| shift(symmetry, qubit)));
            }
        }
        orbits.push(orbit);
    }
    orbits.retain(|orbit| !orbit.is_empty());
    orbits.sort_by_key(|orbit| std::cmp::Reverse(orbit.len()));
    orbits
}

/// Whether reversing the qubits (as in any bicycle code) or leaving them be exchanges the X and Z checks.
pub(crate) fn is_dual_by_reversal(code: &CssCode) -> bool {
    let (hx, hz) = (code.checks(Pauli::X), code.checks(Pauli::Z));
    let (x_rows, z_rows) = (row_set(hx), row_set(hz));
    [true, false].into_iter().any(|reverse| {
        let permutation = |qubit| if reverse { code.n() - 1 - qubit } else { qubit };
        maps_into(hx, &z_rows, permutation) && maps_into(hz, &x_rows, permutation)
    })
}

fn row_set(checks: &SparseMatrix) -> HashSet<&[usize]> {
    checks.rows().collect()
}

fn maps_into(checks: &SparseMatrix, targets: &HashSet<&[usize]>, permutation: impl Fn(usize) -> usize) -> bool {
    checks.rows().all(|row| {
        let mut image: Vec<_> = row.iter().map(|&qubit| permutation(qubit)).collect();
        image.sort_unstable();
        targets.contains(image.as_slice())
    })
}
