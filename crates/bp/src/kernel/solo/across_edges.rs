//! The layered schedules on long rows, such as a circuit's.

use std::ops::Range;

use gf2::words;

use super::across::Across;
use super::edge_rows::EdgeRows;
use crate::engine::Plan;
use crate::kernel::clock::Clock;
use crate::kernel::runs::row_order;
use crate::vector::Simd;

/// On shorter rows than this, on average, comparing the lanes with each other takes longer than they save.
const LONG_ROW: usize = 12;

#[derive(Clone)]
pub(in crate::kernel) struct AcrossEdges<S: Simd> {
    rows: EdgeRows<S>,
    syndrome: Vec<u64>,
    watched: Range<usize>,
}

impl<S: Simd> AcrossEdges<S> {
    pub(in crate::kernel) fn suits(plan: &Plan) -> bool {
        let checks = plan.problem.graph().checks();
        plan.schedule.is_layered() && plan.is_plain() && checks.entry_count() >= LONG_ROW * checks.row_count()
    }

    pub(in crate::kernel) fn new(simd: S, plan: &Plan) -> Self {
        let checks = plan.problem.graph().checks();
        Self {
            rows: EdgeRows::new(simd, checks, row_order(plan)),
            syndrome: vec![0; words::count(checks.row_count())],
            watched: 0..checks.row_count(),
        }
    }
}

impl<S: Simd> Across<S> for AcrossEdges<S> {
    fn watch(&mut self, checks: Range<usize>) {
        self.watched = checks;
    }

    fn set_syndrome(&mut self, syndrome: &[u64]) {
        self.syndrome.copy_from_slice(syndrome);
    }

    #[inline(always)]
    fn begin(&mut self, s: S, priors: &[S::Vector]) {
        self.rows.clear_messages(s, 0..self.rows.checks().len());
        let own = self.rows.posteriors_mut();
        own.copy_from_slice(&bytemuck::cast_slice(priors)[..own.len()]);
    }

    #[inline(always)]
    fn sweep(&mut self, s: S, clock: &Clock<S>, cap: i16, _priors: &[S::Vector], posteriors: &mut [S::Vector]) {
        self.rows.sweep(s, 0..self.rows.checks().len(), &self.syndrome, clock.scale, cap);
        let own = self.rows.posteriors();
        bytemuck::cast_slice_mut(posteriors)[..own.len()].copy_from_slice(own);
    }

    #[inline(always)]
    fn is_violated(&mut self, s: S) -> bool {
        for row in 0..self.rows.checks().len() {
            let check = self.rows.checks()[row];
            if self.watched.contains(&check) && self.rows.parity(s, row) != words::get(&self.syndrome, check) {
                return true;
            }
        }
        false
    }
}
