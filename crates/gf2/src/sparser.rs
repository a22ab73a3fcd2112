//! Makes a matrix sparser by adding rows to each other, which keeps its row space.
//!
//! Each column has a weight. One row is added to another if they share more than half of the first's entries, and more
//! than half of its weight. Such steps undo what is redundant or cumulative in the way that a matrix is written:
//!
//! ```text
//! 1 1 . . .                    1 1 . . .
//! 1 1 . . .    add row 0       . . . . .    a repeated row vanishes
//! 1 1 1 1 .    add row 0       . . 1 1 .    a running sum becomes its last term
//! ```

use std::num::NonZeroU32;

use crate::{SparseMatrix, sets};

/// A matrix with the row space of another.
#[derive(Clone, Debug)]
pub struct Sparser {
    /// It has as many rows as the other, of which some may be empty.
    pub rows: SparseMatrix,
    /// In order, each row that was added and the row that it was added to.
    pub additions: Vec<(usize, usize)>,
}

impl Sparser {
    /// Adds rows until no addition makes one lighter, or until it has visited `most_work` entries.
    ///
    /// Like indexing, it panics unless each column has a weight.
    pub fn new(matrix: &SparseMatrix, weights: &[NonZeroU32], most_work: usize) -> Self {
        let weights: Vec<_> = weights.iter().map(|weight| u64::from(weight.get())).collect();
        let mut state = State {
            row_weights: matrix.rows().map(|row| row.iter().map(|&column| weights[column]).sum()).collect(),
            weights,
            rows: matrix.rows().map(<[_]>::to_vec).collect(),
            columns: matrix.transpose().rows().map(<[_]>::to_vec).collect(),
            shared: vec![(0, 0); matrix.row_count()],
            neighbours: Vec::new(),
            work: 0,
        };
        let mut additions = Vec::new();
        let mut order: Vec<_> = (0..matrix.row_count()).collect();
        loop {
            // The heaviest go first, so that a running sum still finds the one before it.
            order.sort_by_key(|&row| std::cmp::Reverse((state.row_weights[row], row)));
            let count_before = additions.len();
            for &target in &order {
                while state.work < most_work
                    && let Some(source) = state.best_source(target)
                {
                    state.add(source, target);
                    additions.push((source, target));
                }
            }
            if additions.len() == count_before {
                let rows = SparseMatrix::from_rows(matrix.column_count(), &state.rows);
                return Self { rows: rows.expect("the columns are the same"), additions };
            }
        }
    }
}

struct State {
    /// Each row is in ascending order, and each column in any.
    rows: Vec<Vec<usize>>,
    columns: Vec<Vec<usize>>,
    weights: Vec<u64>,
    row_weights: Vec<u64>,
    /// For each row, the entries and the weight that it shares with the row in question, and the rows that share any.
    shared: Vec<(usize, u64)>,
    neighbours: Vec<usize>,
    work: usize,
}

impl State {
    /// The row whose addition takes the most weight out of `target`, if any does.
    fn best_source(&mut self, target: usize) -> Option<usize> {
        for &column in &self.rows[target] {
            self.work += self.columns[column].len();
            for &row in &self.columns[column] {
                let (entries, weight) = &mut self.shared[row];
                if *entries == 0 {
                    self.neighbours.push(row);
                }
                *entries += 1;
                *weight += self.weights[column];
            }
        }
        let savings = self.neighbours.drain(..).map(|row| {
            let (entries, weight) = std::mem::take(&mut self.shared[row]);
            let is_sparser = 2 * entries > self.rows[row].len();
            (if is_sparser { (2 * weight).saturating_sub(self.row_weights[row]) } else { 0 }, row)
        });
        let (_, source) = savings.filter(|&(saving, row)| saving > 0 && row != target).max()?;
        Some(source)
    }

    fn add(&mut self, source: usize, target: usize) {
        for &column in &self.rows[source] {
            let rows = &mut self.columns[column];
            match rows.iter().position(|&row| row == target) {
                Some(place) => drop(rows.swap_remove(place)),
                None => rows.push(target),
            }
        }
        self.rows[target] = sets::sum(&self.rows[target], &self.rows[source]);
        self.row_weights[target] = self.rows[target].iter().map(|&column| self.weights[column]).sum();
    }
}
