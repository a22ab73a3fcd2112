use std::ops::Range;

use crate::kernel::clock::Clock;
use crate::vector::Simd;

/// What a check hears in a lane without an edge. Less any message, it is still above the cap.
pub(super) const SILENCE: i16 = i16::MAX;

/// A schedule, with its messages and its syndrome. Priors and posteriors have a variable in each lane, in order.
pub(in crate::kernel) trait Across<S: Simd>: Clone + Send + 'static {
    fn watch(&mut self, checks: Range<usize>);
    fn set_syndrome(&mut self, syndrome: &[u64]);
    /// Clears the messages.
    fn begin(&mut self, simd: S, priors: &[S::Vector]);
    fn sweep(&mut self, simd: S, clock: &Clock<S>, cap: i16, priors: &[S::Vector], posteriors: &mut [S::Vector]);
    /// Writes the posteriors, if the sweep kept them in an order of its own.
    #[inline(always)]
    fn publish(&self, _simd: S, _posteriors: &mut [S::Vector]) {}
    /// Whether the last sweep's decision violates a watched check.
    fn is_violated(&mut self, simd: S) -> bool;
}
