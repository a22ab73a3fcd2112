//! A schedule for any code, of a low [exposure](Windows::exposure).
//!
//! The checks of each type get a window of layers, as short as they allow. At first the X window follows the Z window. It is then
//! pushed into it, a layer at a time. That leaves some [conflicts](board), which a random walk repairs, keeping each check to its
//! allowed [`Orders`]. When a repair fails, both windows get a layer more, and the pushing goes on from where that would pay.

mod board;

use std::ops::Range;

use codes::{CssCode, Pauli};
use rand::RngExt;
use rand::seq::SliceRandom;

use self::board::Board;
use super::orders::Orders;
use super::random::Random;
use super::windows::Windows;
use crate::schedule::Times;

/// The pairs of gates that may be compared in all, which takes about a second, and in one repair.
const WORK: usize = 150_000_000;
const REPAIR_WORK: usize = WORK / 6;
/// A code with more pairs of gates on a shared qubit than this gets no walk.
const MOST_PAIRS: usize = 5_000_000;
/// A repair gives up after this many moves for each check.
const MOVES_PER_CHECK: usize = 20_000;
/// The most layers by which a window is longer than it must be.
const MOST_SPARE_LAYERS: usize = 4;
/// A move is kept with this chance for each conflict that it adds.
const TOLERANCE: f64 = 0.02;

/// Up to `count` schedules of the lowest exposure found, as far as the work lasts. `orbits` is from [`symmetry::gate_orbits`].
pub(super) fn schedules(
    code: &CssCode,
    orbits: &[Vec<Vec<usize>>; 2],
    orders: &[Orders; 2],
    count: usize,
    random: &mut Random,
) -> Vec<[Times; 2]> {
    let mut best = sequential(code, orders, random);
    let degrees =
        [Pauli::X, Pauli::Z].map(|pauli| code.checks(pauli).transpose().rows().map(<[_]>::len).collect::<Vec<_>>());
    let in_all = || degrees[0].iter().zip(&degrees[1]).map(|(x, z)| x + z);
    if in_all().map(|degree| degree * degree).sum::<usize>() > MOST_PAIRS {
        return vec![best];
    }
    let shortest = [Pauli::X, Pauli::Z].map(|pauli| {
        degrees[pauli as usize].iter().copied().fold(code.checks(pauli).max_row_weight().max(1), usize::max)
    });

    let mut walk =
        Walk::new(Board::new(code, orbits), orders, Windows::staggered(shortest, shortest[0] + shortest[1]), random);
    for lengths in (0..=MOST_SPARE_LAYERS).map(|spare| shortest.map(|length| length + spare)) {
        let least_depth = in_all().fold(lengths[0].max(lengths[1]), usize::max);
        for windows in (least_depth..=lengths[0] + lengths[1]).rev().map(|depth| Windows::staggered(lengths, depth)) {
            if windows.exposure(code) >= Windows::of(&best).exposure(code) {
                continue;
            }
            walk.move_to(windows);
            if !walk.repair() {
                break;
            }
            best = walk.board.times();
        }
    }
    walk.windows = Windows::of(&best);
    let again = |_| {
        walk.start_afresh();
        walk.repair().then(|| walk.board.times())
    };
    (1..count).filter_map(again).chain([best]).collect()
}

/// Valid by construction: each gate takes the earliest free layer, but on every qubit all Z gates come before all X gates.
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
    windows: Windows,
    random: &'a mut Random,
    /// The times of the check that is being moved.
    old: Vec<usize>,
    new: Vec<usize>,
}

impl<'a> Walk<'a> {
    fn new(board: Board, orders: &'a [Orders; 2], windows: Windows, random: &'a mut Random) -> Self {
        let mut walk = Self { board, orders, windows, random, old: Vec::new(), new: Vec::new() };
        walk.start_afresh();
        walk
    }

    /// Gives each check random layers of its window, in an allowed order.
    fn start_afresh(&mut self) {
        for check in 0..self.board.check_count() {
            let ((pauli, row), weight) = (self.board.row_of(check), self.board.times_of(check).len());
            let mut layers: Vec<_> = self.windows.0[pauli as usize].clone().collect();
            layers.shuffle(self.random);
            layers.truncate(weight);
            layers.sort_unstable();
            let mut times = vec![0; weight];
            for (position, layer) in self.orders[pauli as usize].draw(row, weight, self.random).into_iter().zip(layers)
            {
                times[position] = layer;
            }
            self.board.place(check, &times);
        }
    }

    /// Each gate keeps its place within its window, which is no shorter than before.
    fn move_to(&mut self, windows: Windows) {
        for check in 0..self.board.check_count() {
            let pauli = self.board.row_of(check).0 as usize;
            let moved = |time: &usize| time - self.windows.0[pauli].start + windows.0[pauli].start;
            self.board.place(check, &self.board.times_of(check).iter().map(moved).collect::<Vec<_>>());
        }
        self.windows = windows;
    }

    /// Leaves a valid schedule on the board, or returns false.
    fn repair(&mut self) -> bool {
        let most_work = WORK.min(self.board.work + REPAIR_WORK);
        for _ in 0..MOVES_PER_CHECK * self.board.check_count() {
            match self.board.check_in_conflict(self.random) {
                Some(check) if self.board.work <= most_work => self.try_move(check),
                _ => break,
            }
        }
        self.board.conflicts == 0
    }

    fn try_move(&mut self, check: usize) {
        self.old.clear();
        self.old.extend_from_slice(self.board.times_of(check));
        let (pauli, row) = self.board.row_of(check);
        self.propose(self.windows.0[pauli as usize].clone());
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
    fn propose(&mut self, window: Range<usize>) {
        self.new.clone_from(&self.old);
        let swaps = match self.random.random_range(0..8) {
            0 => return self.new.iter_mut().for_each(|time| *time = window.start + window.end - 1 - *time),
            1 | 2 => 2,
            _ => 1,
        };
        for _ in 0..swaps {
            let (gate, time) = (self.random.random_range(0..self.new.len()), self.random.random_range(window.clone()));
            match self.new.iter().position(|&other| other == time) {
                Some(other) => self.new.swap(gate, other),
                None => self.new[gate] = time,
            }
        }
    }
}
