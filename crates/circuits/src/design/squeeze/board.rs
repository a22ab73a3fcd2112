//! A schedule in the making, with a running count of its *conflicts*: two gates on one qubit in one layer, or an X
//! check that comes before a Z check on an odd number of qubits. The X checks are numbered first.

use std::collections::HashMap;
use std::ops::Range;

use codes::{CssCode, Pauli};
use rand::RngExt;

use crate::design::random::Random;
use crate::schedule::Times;

pub(super) struct Board {
    x_check_count: usize,
    /// For each check.
    gates: Vec<Range<usize>>,
    conflicts_of: Vec<usize>,
    is_listed: Vec<bool>,
    /// For each gate.
    times: Vec<usize>,
    neighbours: Vec<Vec<Neighbour>>,
    /// For each X check and Z check that share qubits.
    is_odd: Vec<bool>,
    /// Every check in a conflict, and some that no longer are.
    listed: Vec<usize>,
    pub(super) conflicts: usize,
    /// How many pairs of gates have been compared.
    pub(super) work: usize,
}

/// Another gate on the same qubit.
#[derive(Clone, Copy)]
struct Neighbour {
    gate: usize,
    check: usize,
    /// Where its check is of the other type, the place of the two in `is_odd`.
    pair: Option<usize>,
}

impl Board {
    /// Each check starts in layers of its own, so there is no conflict.
    pub(super) fn new(code: &CssCode) -> Self {
        let x_check_count = code.checks(Pauli::X).row_count();
        let mut gates_on = vec![Vec::new(); code.n()];
        let mut gates: Vec<Range<usize>> = Vec::new();
        for (check, qubits) in code.checks(Pauli::X).rows().chain(code.checks(Pauli::Z).rows()).enumerate() {
            let first = gates.last().map_or(0, |range| range.end);
            qubits.iter().zip(first..).for_each(|(&qubit, gate)| gates_on[qubit].push((gate, check)));
            gates.push(first..first + qubits.len());
        }
        let gate_count = gates.last().map_or(0, |range| range.end);
        let mut neighbours = vec![Vec::new(); gate_count];
        let mut pairs = HashMap::new();
        for on_qubit in &gates_on {
            for &(own_gate, own) in on_qubit {
                for &(gate, check) in on_qubit.iter().filter(|other| other.0 != own_gate) {
                    let (is_mixed, next) = ((own < x_check_count) != (check < x_check_count), pairs.len());
                    let pair = is_mixed.then(|| *pairs.entry((own.min(check), own.max(check))).or_insert(next));
                    neighbours[own_gate].push(Neighbour { gate, check, pair });
                }
            }
        }
        Self {
            x_check_count,
            conflicts_of: vec![0; gates.len()],
            is_listed: vec![false; gates.len()],
            gates,
            times: (0..gate_count).collect(),
            neighbours,
            is_odd: vec![false; pairs.len()],
            listed: Vec::new(),
            conflicts: 0,
            work: 0,
        }
    }

    pub(super) fn check_count(&self) -> usize {
        self.gates.len()
    }

    /// A check's type, and its row among those of that type.
    pub(super) fn row_of(&self, check: usize) -> (Pauli, usize) {
        check.checked_sub(self.x_check_count).map_or((Pauli::X, check), |row| (Pauli::Z, row))
    }

    pub(super) fn times_of(&self, check: usize) -> &[usize] {
        &self.times[self.gates[check].clone()]
    }

    pub(super) fn times(&self) -> [Times; 2] {
        let types = [0..self.x_check_count, self.x_check_count..self.check_count()];
        types.map(|checks| checks.map(|check| self.times_of(check).to_vec()).collect())
    }

    /// A random one, if there is any.
    pub(super) fn check_in_conflict(&mut self, random: &mut Random) -> Option<usize> {
        while self.conflicts > 0 {
            let place = random.random_range(0..self.listed.len());
            if self.conflicts_of[self.listed[place]] > 0 {
                return Some(self.listed[place]);
            }
            self.is_listed[self.listed.swap_remove(place)] = false;
        }
        None
    }

    /// Gives a check these times.
    pub(super) fn place(&mut self, check: usize, times: &[usize]) {
        for (gate, &time) in self.gates[check].clone().zip(times) {
            if self.times[gate] != time {
                self.move_gate(check, gate, time);
            }
        }
    }

    fn move_gate(&mut self, check: usize, gate: usize, new: usize) {
        let old = std::mem::replace(&mut self.times[gate], new);
        let x_is_first = |own: usize, other: usize, is_x: bool| if is_x { own < other } else { other < own };
        self.work += self.neighbours[gate].len();
        for index in 0..self.neighbours[gate].len() {
            let neighbour = self.neighbours[gate][index];
            let (other, is_x) = (self.times[neighbour.gate], check < self.x_check_count);
            if other == old || other == new {
                self.count([check, neighbour.check], other == new);
            }
            if let Some(pair) = neighbour.pair.filter(|_| x_is_first(old, other, is_x) != x_is_first(new, other, is_x))
            {
                self.is_odd[pair] ^= true;
                self.count([check, neighbour.check], self.is_odd[pair]);
            }
        }
    }

    /// Notes that a conflict between two checks has begun, or has ended.
    fn count(&mut self, checks: [usize; 2], has_begun: bool) {
        let change = if has_begun { 1 } else { -1 };
        self.conflicts = self.conflicts.wrapping_add_signed(change);
        for check in checks {
            self.conflicts_of[check] = self.conflicts_of[check].wrapping_add_signed(change);
            if !std::mem::replace(&mut self.is_listed[check], true) {
                self.listed.push(check);
            }
        }
    }
}
