//! A check matrix in reduced form, column by column.

use gf2::{SparseMatrix, words};
use rand::RngExt;

use crate::Random;

/// Each row in use has a *pivot*: a qubit whose column has its only one there. The other qubits are *free*. So each
/// free qubit and the pivots of its column's rows make an undetected operator.
#[derive(Default)]
pub(super) struct Tableau<const WORDS: usize> {
    /// The free qubits, and their columns.
    pub(super) free: Vec<usize>,
    pub(super) columns: Vec<[u64; WORDS]>,
    /// For each row.
    pivots: Vec<Option<usize>>,
}

impl<const WORDS: usize> Tableau<WORDS> {
    /// `order` gives each qubit a place, and the pivots are taken from the earliest places.
    pub(super) fn reduce(&mut self, checks: &SparseMatrix, order: &[usize]) {
        self.columns.clear();
        self.columns.resize(order.len(), [0; WORDS]);
        self.free.clear();
        self.free.resize(order.len(), 0);
        for (qubit, &place) in order.iter().enumerate() {
            self.free[place] = qubit;
        }
        for (row, qubits) in checks.rows().enumerate() {
            qubits.iter().for_each(|&qubit| words::flip(&mut self.columns[order[qubit]], row));
        }
        self.pivots.clear();
        self.pivots.resize(checks.row_count(), None);

        let (mut used, mut kept) = ([0; WORDS], 0);
        for place in 0..order.len() {
            let (qubit, column) = (self.free[place], self.columns[place]);
            let unused: [u64; WORDS] = std::array::from_fn(|word| column[word] & !used[word]);
            match words::support(&unused).next() {
                // The free columns so far have no one in an unused row.
                Some(row) => {
                    clear_row(&mut self.columns[place + 1..], column, row);
                    words::flip(&mut used, row);
                    self.pivots[row] = Some(qubit);
                }
                None => {
                    (self.free[kept], self.columns[kept]) = (qubit, column);
                    kept += 1;
                }
            }
        }
        self.free.truncate(kept);
        self.columns.truncate(kept);
    }

    /// Makes a random free qubit a pivot.
    pub(super) fn step(&mut self, random: &mut Random) {
        let place = random.random_range(0..self.free.len());
        let column = self.columns[place];
        let choice = random.random_range(0..words::weight(&column).max(1));
        let Some(row) = words::support(&column).nth(choice) else { return };
        clear_row(&mut self.columns, column, row);
        // The old pivot's column has turned into the one that the new pivot had.
        self.columns[place] = column;
        self.free[place] = self.pivots[row].replace(self.free[place]).expect("a row with a one is in use");
    }

    /// The qubits of the sum of the operators of the free qubits at two places, or at one.
    pub(super) fn operator(&self, places: &[usize]) -> Vec<usize> {
        let mut rows = [0; WORDS];
        places.iter().for_each(|&place| words::xor(&mut rows, &self.columns[place]));
        let pivots = words::support(&rows).filter_map(|row| self.pivots[row]);
        pivots.chain(places.iter().map(|&place| self.free[place])).collect()
    }

    /// Whether an operator, given by a bit for each qubit, is a sum of the checks.
    pub(super) fn spans(&self, operator: &[u64]) -> bool {
        let mut rows = [0; WORDS];
        for (row, pivot) in self.pivots.iter().enumerate() {
            words::flip_if(&mut rows, row, pivot.is_some_and(|qubit| words::get(operator, qubit)));
        }
        self.free
            .iter()
            .zip(&self.columns)
            .all(|(&qubit, column)| words::dot(column, &rows) == words::get(operator, qubit))
    }
}

/// Adds a row to each other one in which `pivot` has a one.
#[inline]
fn clear_row<const WORDS: usize>(columns: &mut [[u64; WORDS]], mut pivot: [u64; WORDS], row: usize) {
    words::flip(&mut pivot, row);
    let (word, bit) = (row / 64 % WORDS, row % 64);
    for column in columns {
        let mask = (column[word] >> bit & 1).wrapping_neg();
        (0..WORDS).for_each(|word| column[word] ^= pivot[word] & mask);
    }
}
