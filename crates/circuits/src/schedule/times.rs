//! The times of the gates, before they are known to make a schedule.

use std::ops::Range;

use codes::{CssCode, Pauli};

/// For each check of one type, the layer in which it meets each of its qubits, which are taken in ascending order.
pub(crate) type Times = Vec<Vec<usize>>;

/// One CNOT.
#[derive(Clone, Copy)]
pub(crate) struct Gate {
    pub(crate) check: usize,
    pub(crate) qubit: usize,
    pub(crate) time: usize,
}

pub(super) fn gates(code: &CssCode, times: &[Times; 2], pauli: Pauli) -> impl Iterator<Item = Gate> {
    code.checks(pauli).rows().zip(&times[pauli as usize]).enumerate().flat_map(|(check, (qubits, times))| {
        qubits.iter().zip(times).map(move |(&qubit, &time)| Gate { check, qubit, time })
    })
}

/// The place of a qubit in a check that holds it.
pub(super) fn position(check: &[usize], qubit: usize) -> usize {
    check.partition_point(|&other| other < qubit)
}

/// The layers from the first gate of one type to its last.
pub(crate) fn window(times: &Times) -> Range<usize> {
    let used = || times.iter().flatten().copied();
    used().min().unwrap_or(0)..used().max().unwrap_or(0) + 1
}
