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

use bp::Problem;
use bp::decoding::ERASED;
use gf2::sets::sum;
use gf2::{SparseMatrix, words};

/// Adding rows fills them. The gauge stays if they would take more than this many times the problem's entries to add.
const MOST_WORK: usize = 64;

#[derive(Debug)]
pub(super) struct Gauge {
    pub(super) variables: Vec<usize>,
    /// The checks that are no pivot, and all their rows as they ended, followed by those of the observables.
    pub(super) kept_checks: Vec<usize>,
    pub(super) rows: SparseMatrix,
    /// Whether the gauge can flip an observable unseen, so that no class is likelier than every other.
    pub(super) holds_logical: bool,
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
    /// `None` if there is no gauge, or if it cannot be eliminated cheaply.
    pub(super) fn eliminate(problem: &Problem) -> Option<Self> {
        let is_gauge = |variable: &usize| problem.priors()[*variable] == ERASED;
        let variables: Vec<_> = (0..problem.variable_count()).filter(is_gauge).collect();
        variables.first()?;
        let check_count = problem.check_count();
        let matrix = problem.graph().checks().vstack(problem.observables()).ok()?;
        let mut rows: Vec<_> = matrix.rows().map(<[_]>::to_vec).collect();
        // For each gauge variable, every row that has had it.
        let mut holders: Vec<_> = matrix.transpose().rows().map(<[_]>::to_vec).collect();

        let mut work_left = MOST_WORK * matrix.entry_count();
        let mut holds_logical = false;
        let mut pivots = Vec::new();
        let mut pivot_rows = SparseMatrix::zeros(0, problem.variable_count());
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
                work_left = work_left.checked_sub(rows[row].len() + pivot_row.len())?;
                rows[row] = sum(&rows[row], &pivot_row);
                pivot_row.iter().filter(|other| is_gauge(other)).for_each(|&other| holders[other].push(row));
            }
            targets.retain(|&row| row < check_count);
            pivots.push(Pivot { variable, check, targets });
            pivot_rows.push_row(pivot_row).ok()?;
            is_pivot[check] = true;
        }

        let kept_checks: Vec<_> = (0..check_count).filter(|&check| !is_pivot[check]).collect();
        let kept_rows = kept_checks.iter().map(|&check| &rows[check]).chain(&rows[check_count..]);
        let rows = SparseMatrix::from_rows(problem.variable_count(), kept_rows).ok()?;
        Some(Self { variables, kept_checks, rows, holds_logical, pivots, pivots_of_variable: pivot_rows.transpose() })
    }

    /// Adds the bits of a syndrome as the checks were added.
    pub(super) fn reduce(&self, syndrome: &mut [u64]) {
        for pivot in &self.pivots {
            if words::get(syndrome, pivot.check) {
                pivot.targets.iter().for_each(|&check| words::flip(syndrome, check));
            }
        }
    }

    /// Completes a correction of the kept checks with the gauge variables that mend the pivots.
    pub(super) fn complete(&self, reduced: &mut [u64], correction: &mut [u64]) {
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
