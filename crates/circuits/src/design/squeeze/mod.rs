//! A shallow schedule for any code.
//!
//! The start is valid by construction: each gate takes the earliest free layer, but on every qubit all Z gates come
//! before all X gates. Then a layer is taken out, and its gates are pushed into the neighbouring ones. That leaves
//! some [conflicts](board), which a random walk repairs, keeping each check to its allowed [`Orders`]. This goes on
//! until a repair fails, and the last valid schedule is the result.

mod board;

use codes::{CssCode, Pauli};
use rand::RngExt;

use self::board::Board;
use super::orders::Orders;
use super::random::Random;
use crate::schedule::Times;

/// The pairs of gates that may be compared in all, which takes about a second.
const WORK: usize = 150_000_000;
/// A code with more pairs of gates on a shared qubit than this keeps the start.
const MOST_PAIRS: usize = 5_000_000;
/// A repair gives up after this many moves for each check, and is tried this many times.
const MOVES_PER_CHECK: usize = 6000;
const ATTEMPTS: usize = 3;
/// A move is kept with this chance for each conflict that it adds.
const TOLERANCE: f64 = 0.02;

pub(super) fn times(code: &CssCode, orders: &[Orders; 2], random: &mut Random) -> [Times; 2] {
    let mut best = sequential(code, orders, random);
    let both = code.checks(Pauli::X).vstack(code.checks(Pauli::Z)).expect("both have n columns");
    let degrees: Vec<_> = both.transpose().rows().map(<[_]>::len).collect();
    if degrees.iter().map(|degree| degree * degree).sum::<usize>() > MOST_PAIRS {
        return best;
    }
    let least_depth = degrees.into_iter().fold(code.weight().max(1), usize::max);
    let mut depth = best.iter().flatten().flatten().max().map_or(0, |last| last + 1);
    let mut walk = Walk { board: Board::new(code), orders, random, old: Vec::new(), new: Vec::new() };
    while depth > least_depth && (0..ATTEMPTS).any(|_| walk.try_depth(&best, depth - 1)) {
        best = walk.board.times();
        depth -= 1;
    }
    best
}

fn sequential(code: &CssCode, orders: &[Orders; 2], random: &mut Random) -> [Times; 2] {
    let mut busy = vec![Vec::new(); code.n()];
    let [z_times, x_times] = [Pauli::Z, Pauli::X].map(|pauli| {
        let earliest: Vec<_> =
            busy.iter().map(|times: &Vec<usize>| times.iter().max().map_or(0, |last| last + 1)).collect();
        let place = |(check, qubits): (usize, &[usize])| {
            let mut times = vec![0; qubits.len()];
            let mut time = 0;
            for position in orders[pauli as usize].draw(check, qubits.len(), random) {
                let qubit = qubits[position];
                time = time.max(earliest[qubit]);
                while busy[qubit].contains(&time) {
                    time += 1;
                }
                busy[qubit].push(time);
                times[position] = time;
                time += 1;
            }
            times
        };
        code.checks(pauli).rows().enumerate().map(place).collect()
    });
    [x_times, z_times]
}

struct Walk<'a> {
    board: Board,
    orders: &'a [Orders; 2],
    random: &'a mut Random,
    /// The times of the check that is being moved.
    old: Vec<usize>,
    new: Vec<usize>,
}

impl Walk<'_> {
    /// Leaves a valid schedule of this depth on the board, or returns false. `valid` has one layer more.
    fn try_depth(&mut self, valid: &[Times; 2], depth: usize) -> bool {
        let removed = self.random.random_range(0..=depth);
        for (check, times) in valid.iter().flatten().enumerate() {
            self.board.place(check, &without_layer(times, removed, depth));
        }
        for _ in 0..MOVES_PER_CHECK * self.board.check_count() {
            match self.board.check_in_conflict(self.random) {
                None => return true,
                Some(_) if self.board.work > WORK => break,
                Some(check) => self.try_move(check, depth),
            }
        }
        false
    }

    fn try_move(&mut self, check: usize, depth: usize) {
        self.old.clear();
        self.old.extend_from_slice(self.board.times_of(check));
        self.propose(depth);
        let (pauli, row) = self.board.row_of(check);
        self.board.work += self.new.len().pow(2);
        if !self.orders[pauli as usize].allow(row, &self.new) {
            return;
        }
        let before = self.board.conflicts;
        self.board.place(check, &self.new);
        if !(before..self.board.conflicts).all(|_| self.random.random_bool(TOLERANCE)) {
            self.board.place(check, &self.old);
        }
    }

    /// Mostly one gate moves, and swaps with any gate in its way. The other moves get past orders that are not allowed.
    fn propose(&mut self, depth: usize) {
        self.new.clone_from(&self.old);
        let swaps = match self.random.random_range(0..8) {
            0 => return self.new.iter_mut().for_each(|time| *time = depth - 1 - *time),
            1 | 2 => 2,
            _ => 1,
        };
        for _ in 0..swaps {
            let (gate, time) = (self.random.random_range(0..self.new.len()), self.random.random_range(0..depth));
            match self.new.iter().position(|&other| other == time) {
                Some(other) => self.new.swap(gate, other),
                None => self.new[gate] = time,
            }
        }
    }
}

/// A check's times, in the same order, once a layer is gone and `depth` layers are left.
fn without_layer(times: &[usize], removed: usize, depth: usize) -> Vec<usize> {
    let free = (0..=depth).filter(|layer| !times.contains(layer));
    let nearest =
        free.min_by_key(|layer| layer.abs_diff(removed)).expect("a check has no more gates than layers are left");
    times.iter().map(|&time| time - usize::from(time > nearest)).collect()
}
