//! A schedule in the making, with a running count of its *conflicts*: two gates on one qubit in one layer, or an X
//! check that comes before a Z check on an odd number of qubits.
//!
//! Checks that a symmetry maps to each other do alike, so the board holds only the first of them. The X checks are numbered first.

use std::collections::HashMap;
use std::ops::Range;

use codes::{CssCode, Pauli};
use rand::RngExt;

use crate::design::random::Random;
use crate::schedule::Times;

pub(super) struct Board {
    /// For each check on the board: its type, and its row among those of that type.
    rows: Vec<(Pauli, usize)>,
    gates: Vec<Range<usize>>,
    conflicts_of: Vec<usize>,
    is_listed: Vec<bool>,
    /// For each gate.
    times: Vec<usize>,
    neighbours: Vec<Vec<Neighbour>>,
    /// For each type, row and qubit of the code, the gate on the board that stands for it.
    stand_ins: [Vec<Vec<usize>>; 2],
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
    /// Each check starts in layers of its own, so there is no conflict. `orbits` is from [`symmetry::gate_orbits`].
    pub(super) fn new(code: &CssCode, orbits: &[Vec<Vec<usize>>; 2]) -> Self {
        let (mut rows, mut gates, mut check_of) = (Vec::new(), Vec::new(), Vec::new());
        let mut gate_of_orbit = HashMap::new();
        for pauli in [Pauli::X, Pauli::Z] {
            for (row, orbits) in orbits[pauli as usize].iter().enumerate() {
                if orbits.first().is_some_and(|orbit| !gate_of_orbit.contains_key(orbit)) {
                    let own = check_of.len()..check_of.len() + orbits.len();
                    gate_of_orbit.extend(orbits.iter().copied().zip(own.clone()));
                    check_of.resize(own.end, rows.len());
                    rows.push((pauli, row));
                    gates.push(own);
                }
            }
        }
        let stand_ins = orbits.each_ref().map(|checks| {
            checks
                .iter()
                .map(|orbits| orbits.iter().map(|orbit| gate_of_orbit[orbit]).collect())
                .collect::<Vec<Vec<_>>>()
        });
        let mut gates_on = vec![Vec::new(); code.n()];
        for pauli in [Pauli::X, Pauli::Z] {
            for (row, (qubits, gates)) in code.checks(pauli).rows().zip(&stand_ins[pauli as usize]).enumerate() {
                qubits.iter().zip(gates).for_each(|(&qubit, &gate)| gates_on[qubit].push((pauli, row, gate)));
            }
        }

        let mut neighbours = vec![Vec::new(); check_of.len()];
        let mut pairs = HashMap::new();
        for (own_check, &(pauli, row)) in rows.iter().enumerate() {
            for (own_gate, &qubit) in gates[own_check].clone().zip(code.checks(pauli).row(row)) {
                // Each two gates are noted once, from the earlier check.
                for &(other_pauli, other_row, gate) in
                    gates_on[qubit].iter().filter(|other| check_of[other.2] > own_check)
                {
                    let next = pairs.len();
                    let pair = (other_pauli != pauli).then(|| *pairs.entry((row, other_row)).or_insert(next));
                    neighbours[own_gate].push(Neighbour { gate, check: check_of[gate], pair });
                    neighbours[gate].push(Neighbour { gate: own_gate, check: own_check, pair });
                }
            }
        }
        Self {
            conflicts_of: vec![0; rows.len()],
            is_listed: vec![false; rows.len()],
            rows,
            gates,
            times: (0..check_of.len()).collect(),
            neighbours,
            stand_ins,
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
        self.rows[check]
    }

    pub(super) fn times_of(&self, check: usize) -> &[usize] {
        &self.times[self.gates[check].clone()]
    }

    /// Those of all gates of the code.
    pub(super) fn times(&self) -> [Times; 2] {
        let of_check = |gates: &Vec<usize>| gates.iter().map(|&gate| self.times[gate]).collect();
        self.stand_ins.each_ref().map(|checks| checks.iter().map(of_check).collect())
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
            let (other, is_x) = (self.times[neighbour.gate], self.rows[check].0 == Pauli::X);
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
