//! Sets of gates that are known to be of one term, and the two blocks of qubits that follow from them.

use std::ops::Range;

use codes::{CssCode, Pauli};

use super::Crossing;
use crate::Order;

#[derive(Clone, Copy)]
pub(super) struct Gate {
    pub(super) pauli: Pauli,
    pub(super) check: usize,
    pub(super) qubit: usize,
}

/// The gates of a code, numbered check by check, those of H_X first.
pub(super) struct Gates {
    pub(super) all: Vec<Gate>,
    /// For each type and check.
    of_check: [Vec<Range<usize>>; 2],
    /// For each qubit and type.
    pub(super) on_qubit: Vec<[Vec<usize>; 2]>,
}

impl Gates {
    pub(super) fn new(code: &CssCode) -> Self {
        let mut gates =
            Self { all: Vec::new(), of_check: Default::default(), on_qubit: vec![Default::default(); code.n()] };
        for pauli in [Pauli::X, Pauli::Z] {
            for (check, qubits) in code.checks(pauli).rows().enumerate() {
                gates.of_check[pauli as usize].push(gates.all.len()..gates.all.len() + qubits.len());
                for &qubit in qubits {
                    gates.on_qubit[qubit][pauli as usize].push(gates.all.len());
                    gates.all.push(Gate { pauli, check, qubit });
                }
            }
        }
        gates
    }

    /// Those of a gate's check, and those of its type on its qubit. Each of the two lists holds the gate itself.
    pub(super) fn beside(&self, gate: usize) -> (Range<usize>, &[usize]) {
        let Gate { pauli, check, qubit } = self.all[gate];
        (self.of_check[pauli as usize][check].clone(), &self.on_qubit[qubit][pauli as usize])
    }

    pub(super) fn image(&self, gate: usize, symmetry: &Order) -> usize {
        let Gate { pauli, check, qubit } = self.all[gate];
        let mut candidates = self.of_check[pauli as usize][symmetry.checks[pauli as usize][check]].clone();
        candidates
            .find(|&image| self.all[image].qubit == symmetry.qubits[qubit])
            .expect("a symmetry maps gates to gates")
    }

    /// Cuts a list with a value for each gate into one for each check.
    pub(super) fn by_check(&self, pauli: Pauli, values: &[usize]) -> Vec<Vec<usize>> {
        self.of_check[pauli as usize].iter().map(|gates| values[gates.clone()].to_vec()).collect()
    }
}

/// Disjoint sets, each with a list of its members.
#[derive(Clone)]
struct Partition {
    set_of: Vec<usize>,
    members: Vec<Vec<usize>>,
}

impl Partition {
    fn new(len: usize) -> Self {
        Self { set_of: (0..len).collect(), members: (0..len).map(|member| vec![member]).collect() }
    }

    /// The sets of two members, the smaller first.
    fn by_size(&self, first: usize, second: usize) -> (usize, usize) {
        let (first, second) = (self.set_of[first], self.set_of[second]);
        if self.members[first].len() <= self.members[second].len() { (first, second) } else { (second, first) }
    }

    /// Returns the members that have changed their set.
    fn unite(&mut self, first: usize, second: usize) -> Vec<usize> {
        let (small, large) = self.by_size(first, second);
        if small == large {
            return Vec::new();
        }
        let moved = std::mem::take(&mut self.members[small]);
        moved.iter().for_each(|&member| self.set_of[member] = large);
        self.members[large].extend(&moved);
        moved
    }
}

#[derive(Clone)]
pub(super) struct Classes<'a> {
    pub(super) gates: &'a Gates,
    classes: Partition,
    /// The qubits whose blocks are known relative to each other.
    regions: Partition,
    is_right: Vec<bool>,
}

impl<'a> Classes<'a> {
    pub(super) fn new(gates: &'a Gates) -> Self {
        let n = gates.on_qubit.len();
        Self { gates, classes: Partition::new(gates.all.len()), regions: Partition::new(n), is_right: vec![false; n] }
    }

    pub(super) fn class_of(&self, gate: usize) -> usize {
        self.classes.set_of[gate]
    }

    /// X checks meet the right block through B, and Z checks the left one.
    pub(super) fn is_of_b(&self, gate: usize) -> bool {
        let Gate { pauli, qubit, .. } = self.gates.all[gate];
        self.is_right[qubit] == (pauli == Pauli::X)
    }

    pub(super) fn are_joined(&self, first: usize, second: usize) -> bool {
        self.class_of(first) == self.class_of(second)
    }

    pub(super) fn can_join(&self, first: usize, second: usize) -> bool {
        let region = |gate: usize| self.regions.set_of[self.gates.all[gate].qubit];
        if region(first) == region(second) && self.is_of_b(first) != self.is_of_b(second) {
            return false;
        }
        let (small, large) = self.classes.by_size(first, second);
        let meets_large = |&gate: &usize| {
            let (of_check, on_qubit) = self.gates.beside(gate);
            of_check.chain(on_qubit.iter().copied()).any(|other| self.class_of(other) == large)
        };
        small == large || !self.classes.members[small].iter().any(meets_large)
    }

    /// Returns false, and changes nothing, if the two cannot be of one term.
    pub(super) fn join(&mut self, first: usize, second: usize) -> bool {
        if !self.can_join(first, second) {
            return false;
        }
        let must_turn = self.is_of_b(first) != self.is_of_b(second);
        for qubit in self.regions.unite(self.gates.all[first].qubit, self.gates.all[second].qubit) {
            self.is_right[qubit] ^= must_turn;
        }
        self.classes.unite(first, second);
        true
    }

    /// The parts of a direct sum can each be turned round. This makes A the heavier block in all of them.
    pub(super) fn orient(&mut self) {
        for region in self.regions.members.clone().into_iter().filter(|region| !region.is_empty()) {
            let degree = |of_b: bool| {
                let on_qubits = region.iter().flat_map(|&qubit| &self.gates.on_qubit[qubit]);
                on_qubits.filter(|gates| gates.iter().all(|&gate| self.is_of_b(gate) == of_b)).map(Vec::len).max()
            };
            if degree(true) > degree(false) {
                region.iter().for_each(|&qubit| self.is_right[qubit] ^= true);
            }
        }
    }

    pub(super) fn join_square(&mut self, [first_x, first_z]: Crossing, [second_x, second_z]: Crossing) -> bool {
        self.join(first_x, second_z) && self.join(first_z, second_x)
    }
}
