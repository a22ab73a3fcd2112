//! Tells at once whether a few faults could cancel a syndrome, which saves the search its last and widest levels.
//!
//! Each detector has a random word, and a syndrome has the XOR of its words as its *key*. A table has a bit set for the
//! key of every sum of so many faults or fewer. A bit that is set by chance only sends the search a level deeper.

use gf2::words;

use super::faults::{Faults, mix};
use super::limits::PURPOSE;

const BITS_PER_SUM: usize = 16;
const FEWEST_BITS: usize = 1 << 12;
const MOST_BITS: usize = 1 << 30;
const MOST_SUMS: usize = 130_000_000;

pub(super) struct Reach {
    /// For each fault.
    pub(super) keys: Vec<u64>,
    /// For no fault, for up to one, and so on.
    tables: Vec<Table>,
    /// The sets of just as many faults as the last table has.
    largest_sets: usize,
}

struct Table {
    bits: Vec<u64>,
    mask: usize,
}

impl Reach {
    pub(super) fn new(faults: &Faults) -> Self {
        let key = |detectors: &[usize]| detectors.iter().fold(0, |key, &detector| key ^ mix(detector as u64));
        Self {
            keys: faults.detectors_of.rows().map(key).collect(),
            tables: vec![Table::new(&[], 0, 1)],
            largest_sets: 1,
        }
    }

    /// The most faults that it knows of.
    pub(super) fn depth(&self) -> usize {
        self.tables.len() - 1
    }

    /// Adds tables up to this depth, while none holds more than `budget` sums.
    pub(super) fn deepen(&mut self, depth: usize, budget: usize) {
        while self.depth() < depth.min(self.keys.len() / 2) {
            let sets = self.largest_sets.saturating_mul(self.keys.len() - self.depth()) / self.tables.len();
            if sets > budget.min(MOST_SUMS) || resources::memory::require(sets * BITS_PER_SUM / 4, PURPOSE).is_err() {
                return;
            }
            self.tables.push(Table::new(&self.keys, self.tables.len(), sets));
            self.largest_sets = sets;
        }
    }

    /// False only if no `spare` faults or fewer have this key.
    #[inline]
    pub(super) fn may_cancel(&self, key: u64, spare: usize) -> bool {
        self.tables.get(spare).is_none_or(|table| words::get(&table.bits, key as usize & table.mask))
    }
}

impl Table {
    fn new(keys: &[u64], depth: usize, sets: usize) -> Self {
        let len = (sets * BITS_PER_SUM).next_power_of_two().clamp(FEWEST_BITS, MOST_BITS);
        let mut table = Self { bits: vec![0; words::count(len)], mask: len - 1 };
        table.add(0, keys, depth);
        table
    }

    /// Sets the bits of `key` plus any `depth` or fewer of `keys`.
    fn add(&mut self, key: u64, keys: &[u64], depth: usize) {
        self.set(key);
        match depth {
            0 => {}
            1 => keys.iter().for_each(|other| self.set(key ^ other)),
            _ => keys.iter().enumerate().for_each(|(place, other)| self.add(key ^ other, &keys[..place], depth - 1)),
        }
    }

    #[inline]
    fn set(&mut self, key: u64) {
        let bit = key as usize & self.mask;
        self.bits[bit / 64] |= 1 << (bit % 64);
    }
}
