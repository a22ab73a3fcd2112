//! Eliminates the *gauge*: the variables whose prior is ½, which is how Stim writes a detector that is random.
//!
//! A check with such a variable says nothing by itself, so BP learns nothing from it. Only sums of checks in which the
//! gauge cancels do. Each gauge variable therefore uses up one of its checks, its *pivot*, which is added to its other
//! checks and observables. With g in the gauge:
//!
//! ```text
//! a = u + g            b + a = u + v          is what is decoded
//! b = v + g            g = a + u              then follows
//! ```

use gf2::sets::sum;
use gf2::{SparseMatrix, words};
use resources::memory::{Growth, Shortage};

use crate::Structure;

/// An entry is held in its row, in the list of its column, and in the matrix at the end.
const BYTES_PER_ENTRY: usize = 3 * size_of::<usize>();
const ROWS_FIT: &str = "all rows have the problem's variables";

/// A problem's checks and observables once the gauge flips none of them.
#[derive(Debug)]
pub struct Gauge {
    /// The gauge.
    pub variables: Vec<usize>,
    /// The checks that are no pivot.
    pub kept_checks: Vec<usize>,
    /// Their rows as they ended, followed by those of the observables.
    pub rows: SparseMatrix,
    /// Whether the gauge can flip an observable unseen, so that no class is likelier than every other.
    pub holds_logical: bool,
    pivots: Vec<Pivot>,
    /// A row for each variable: the pivots that had it when they were used.
    pivots_of_variable: SparseMatrix,
}

#[derive(Debug)]
struct Pivot {
    variable: usize,
    check: usize,
    /// The checks that it was added to.
    targets: Vec<usize>,
}

impl Gauge {
    /// Eliminates these variables, which are ascending. Adding rows fills them, so it gives up with `None` once it has added
    /// `most_work` entries.
    pub fn eliminate(structure: &Structure, variables: Vec<usize>, most_work: usize) -> Result<Option<Self>, Shortage> {
        let is_gauge = |variable: &usize| variables.binary_search(variable).is_ok();
        let (checks, observables) = (structure.graph().checks(), structure.observables());
        let (check_count, variable_count) = (checks.row_count(), checks.column_count());
        let mut growth = Growth::new("the model without its gauge");
        growth.add(BYTES_PER_ENTRY * (checks.entry_count() + observables.entry_count() + variable_count))?;
        let matrix = checks.vstack(observables).expect(ROWS_FIT);
        let mut rows: Vec<_> = matrix.rows().map(<[_]>::to_vec).collect();
        // For each gauge variable, every row that has had it.
        let mut holders: Vec<_> = matrix.transpose().rows().map(<[_]>::to_vec).collect();

        let mut work_left = most_work;
        let mut holds_logical = false;
        let mut pivots = Vec::new();
        let mut pivot_rows = SparseMatrix::zeros(0, variable_count);
        let mut is_pivot = vec![false; check_count];
        for &variable in &variables {
            let mut targets = std::mem::take(&mut holders[variable]);
            targets.sort_unstable();
            targets.dedup();
            targets.retain(|&row| rows[row].binary_search(&variable).is_ok());
            let checks = targets.iter().copied().filter(|&row| row < check_count);
            let Some(check) = checks.min_by_key(|&check| rows[check].len()) else {
                holds_logical |= !targets.is_empty();
                continue;
            };
            let pivot_row = std::mem::take(&mut rows[check]);
            targets.retain(|&row| row != check);
            for &row in &targets {
                let Some(left) = work_left.checked_sub(rows[row].len() + pivot_row.len()) else { return Ok(None) };
                work_left = left;
                growth.add(BYTES_PER_ENTRY * pivot_row.len())?;
                rows[row] = sum(&rows[row], &pivot_row);
                pivot_row.iter().filter(|other| is_gauge(other)).for_each(|&other| holders[other].push(row));
            }
            targets.retain(|&row| row < check_count);
            pivots.push(Pivot { variable, check, targets });
            pivot_rows.push_row(pivot_row).expect(ROWS_FIT);
            is_pivot[check] = true;
        }

        let kept_checks: Vec<_> = (0..check_count).filter(|&check| !is_pivot[check]).collect();
        let kept_rows = kept_checks.iter().map(|&check| &rows[check]).chain(&rows[check_count..]);
        let rows = SparseMatrix::from_rows(variable_count, kept_rows).expect(ROWS_FIT);
        let pivots_of_variable = pivot_rows.transpose();
        Ok(Some(Self { variables, kept_checks, rows, holds_logical, pivots, pivots_of_variable }))
    }

    /// The [`rows`](Self::rows), as the checks and the observables.
    pub fn matrices(&self) -> [SparseMatrix; 2] {
        let (check_count, width) = (self.kept_checks.len(), self.rows.column_count());
        let checks = SparseMatrix::from_rows(width, self.rows.rows().take(check_count));
        let observables = SparseMatrix::from_rows(width, self.rows.rows().skip(check_count));
        [checks, observables].map(|matrix| matrix.expect(ROWS_FIT))
    }

    /// Adds the bits of a syndrome as the checks were added.
    pub fn reduce(&self, syndrome: &mut [u64]) {
        for pivot in &self.pivots {
            if words::get(syndrome, pivot.check) {
                pivot.targets.iter().for_each(|&check| words::flip(syndrome, check));
            }
        }
    }

    /// Completes a correction of the kept checks with the gauge variables that mend the pivots.
    pub fn complete(&self, reduced: &mut [u64], correction: &mut [u64]) {
        let flip_pivots = |reduced: &mut [u64], variable| {
            let pivots = self.pivots_of_variable.row(variable).iter();
            pivots.for_each(|&pivot| words::flip(reduced, self.pivots[pivot].check));
        };
        words::support(correction).for_each(|variable| flip_pivots(reduced, variable));
        for pivot in self.pivots.iter().rev() {
            if words::get(reduced, pivot.check) {
                words::flip(correction, pivot.variable);
                flip_pivots(reduced, pivot.variable);
            }
        }
    }
}
