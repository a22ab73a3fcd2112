//! Layered min-sum on one syndrome, where the caller says which checks are updated when.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use gf2::SparseMatrix;

use super::edge_rows::EdgeRows;
use super::list_suspects;
use crate::draws::fraction;
use crate::kernel::independent_order;
use crate::units::Units;
use crate::vector::{Simd, WithSimd};
use crate::{Backend, Error, Problem, Schedule, Suspect};

/// The messages and the posteriors of one decoding. Its checks are cut into *pieces*, which are updated one at a time.
///
/// To update all pieces in order is one iteration of [`Schedule::Layered`], bit for bit. Like indexing, methods panic on a
/// piece or a variable out of range.
pub struct Piecewise {
    rows: Box<dyn Rows>,
    /// The first check of each piece, and then the number of checks.
    starts: Arc<[usize]>,
    priors: Arc<[i16]>,
    nats_per_unit: f64,
}

impl Piecewise {
    /// `starts` has the first check of each piece, and then the number of checks. `scale` is the factor on the messages.
    pub fn new(problem: &Problem, starts: &[usize], scale: f64, backend: Option<Backend>) -> Result<Self, Error> {
        let units = Units::new(problem, Schedule::Layered);
        let builder = Builder { matrix: problem.graph().checks(), starts, scale, cap: units.message_cap };
        Ok(Self {
            rows: backend.map_or_else(Backend::detect, Ok)?.dispatch(builder)?,
            starts: starts.into(),
            priors: units.priors.iter().map(|prior| prior.get()).collect(),
            nats_per_unit: units.nats_per_unit,
        })
    }

    /// Gives these variables their priors. It must come before the first update of any of their checks.
    pub fn reset_variables(&mut self, variables: Range<usize>) {
        self.rows.posteriors_mut()[variables.clone()].copy_from_slice(&self.priors[variables]);
    }

    /// Updates the checks of some pieces, given the packed syndrome. In the first iteration they have no messages yet.
    pub fn update(&mut self, pieces: Range<usize>, syndrome: &[u64], is_first: bool) {
        self.rows.update(self.starts[pieces.start]..self.starts[pieces.end], syndrome, is_first);
    }

    /// Copies the messages of some pieces to those that come `by` pieces earlier, which must be alike.
    pub fn move_messages(&mut self, pieces: Range<usize>, by: usize) {
        let rows = self.starts[pieces.start]..self.starts[pieces.end];
        self.rows.move_messages(rows.clone(), rows.start - self.starts[pieces.start - by]);
    }

    /// Copies the posteriors of some variables to those that come `by` variables earlier.
    pub fn move_posteriors(&mut self, variables: Range<usize>, by: usize) {
        self.rows.posteriors_mut().copy_within(variables.clone(), variables.start - by);
    }

    /// In nats.
    #[inline]
    pub fn posterior(&self, variable: usize) -> f64 {
        f64::from(self.rows.posteriors()[variable]) * self.nats_per_unit
    }

    /// Writes those of some variables to their places in `out`.
    pub fn write_posteriors(&self, variables: Range<usize>, out: &mut [f64]) {
        for (slot, &posterior) in out[variables.clone()].iter_mut().zip(&self.rows.posteriors()[variables]) {
            *slot = f64::from(posterior) * self.nats_per_unit;
        }
    }

    /// Adds those of the variables whose posteriors are below the bound, in nats.
    pub fn find_suspects(&self, variables: Range<usize>, bound: f64, suspects: &mut Vec<Suspect>) {
        list_suspects(&self.rows.posteriors()[variables.clone()], variables.start, self.nats_per_unit, bound, suspects);
    }
}

impl Clone for Piecewise {
    fn clone(&self) -> Self {
        Self { rows: self.rows.fork(), starts: self.starts.clone(), priors: self.priors.clone(), ..*self }
    }
}

impl fmt::Debug for Piecewise {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Piecewise").field("variables", &self.priors.len()).finish_non_exhaustive()
    }
}

/// [`EdgeRows`] on any back end.
trait Rows: Send {
    fn fork(&self) -> Box<dyn Rows>;
    fn posteriors(&self) -> &[i16];
    fn posteriors_mut(&mut self) -> &mut [i16];
    fn update(&mut self, rows: Range<usize>, syndrome: &[u64], is_first: bool);
    fn move_messages(&mut self, rows: Range<usize>, by: usize);
}

#[derive(Clone)]
struct Kernel<S: Simd> {
    simd: S,
    rows: EdgeRows<S>,
    scale: i16,
    cap: i16,
}

impl<S: Simd> Rows for Kernel<S> {
    fn fork(&self) -> Box<dyn Rows> {
        Box::new(self.clone())
    }

    fn posteriors(&self) -> &[i16] {
        self.rows.posteriors()
    }

    fn posteriors_mut(&mut self) -> &mut [i16] {
        self.rows.posteriors_mut()
    }

    fn update(&mut self, rows: Range<usize>, syndrome: &[u64], is_first: bool) {
        let s = self.simd;
        s.enable(
            #[inline(always)]
            || {
                if is_first {
                    self.rows.clear_messages(s, rows.clone());
                }
                self.rows.sweep(s, rows, syndrome, s.splat(self.scale), self.cap);
            },
        );
    }

    fn move_messages(&mut self, rows: Range<usize>, by: usize) {
        self.rows.move_messages(rows, by);
    }
}

struct Builder<'a> {
    matrix: &'a SparseMatrix,
    starts: &'a [usize],
    scale: f64,
    cap: i16,
}

impl WithSimd for Builder<'_> {
    type Output = Box<dyn Rows>;

    fn call<S: Simd>(self, simd: S) -> Box<dyn Rows> {
        let (simd, mut order) = (simd.narrow(), Vec::new());
        for piece in self.starts.windows(2) {
            let within = independent_order(&by_itself(self.matrix, piece[0]..piece[1]), |_| ());
            order.extend(within.into_iter().map(|row| piece[0] + row));
        }
        let rows = EdgeRows::new(simd, self.matrix, order);
        Box::new(Kernel { simd, rows, scale: fraction(self.scale), cap: self.cap })
    }
}

/// Some rows of a matrix, without the columns that are empty in all of them.
fn by_itself(matrix: &SparseMatrix, rows: Range<usize>) -> SparseMatrix {
    let mut columns: Vec<_> = rows.clone().flat_map(|row| matrix.row(row)).collect();
    columns.sort_unstable();
    columns.dedup();
    let renumbered = |row| matrix.row(row).iter().map(|column| columns.partition_point(|&other| other < column));
    SparseMatrix::from_rows(columns.len(), rows.map(renumbered)).expect("the columns were counted")
}
