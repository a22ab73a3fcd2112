//! Layered min-sum on one syndrome, a row at a time. A row is padded to whole vectors with a spare variable.

use std::ops::Range;
use std::sync::Arc;

use gf2::SparseMatrix;

use super::across::SILENCE;
use crate::kernel::check::Heard;
use crate::lane_set::MAX_LANES;
use crate::vector::{Indexed, List, Simd};

#[derive(Clone)]
pub(in crate::kernel) struct EdgeRows<S: Simd> {
    /// The check of each row, in the order visited.
    checks: Arc<[usize]>,
    /// The first vector of each row, and then their number.
    starts: Arc<[usize]>,
    messages: Vec<S::Vector>,
    /// Indexed by the lanes of `messages`. The last is that of the spare variable.
    posteriors: Indexed<i16>,
}

impl<S: Simd> EdgeRows<S> {
    pub(in crate::kernel) fn new(simd: S, matrix: &SparseMatrix, order: Vec<usize>) -> Self {
        let spare = matrix.column_count();
        let (mut variables, mut starts) = (Vec::new(), vec![0]);
        for &check in &order {
            variables.extend(matrix.row(check));
            variables.resize(variables.len().next_multiple_of(S::LANES), spare);
            starts.push(variables.len() / S::LANES);
        }
        Self {
            checks: order.into(),
            starts: starts.into(),
            messages: vec![simd.splat(0); variables.len() / S::LANES],
            posteriors: Indexed::new(SILENCE, spare + 1, variables),
        }
    }

    #[inline(always)]
    pub(in crate::kernel) fn checks(&self) -> &[usize] {
        &self.checks
    }

    #[inline(always)]
    pub(in crate::kernel) fn posteriors(&self) -> &[i16] {
        self.posteriors.values().split_last().map_or(&[], |(_spare, own)| own)
    }

    #[inline(always)]
    pub(in crate::kernel) fn posteriors_mut(&mut self) -> &mut [i16] {
        self.posteriors.values_mut().split_last_mut().map_or(&mut [], |(_spare, own)| own)
    }

    #[inline(always)]
    pub(in crate::kernel) fn clear_messages(&mut self, s: S, rows: Range<usize>) {
        self.messages[self.starts[rows.start]..self.starts[rows.end]].fill(s.splat(0));
    }

    /// Copies the messages of these rows to those that come `by` rows earlier, which must be as long.
    pub(in crate::kernel) fn move_messages(&mut self, rows: Range<usize>, by: usize) {
        self.messages.copy_within(self.starts[rows.start]..self.starts[rows.end], self.starts[rows.start - by]);
    }

    /// Updates these rows in turn.
    #[inline(always)]
    pub(in crate::kernel) fn sweep(&mut self, s: S, rows: Range<usize>, syndrome: &[u64], scale: S::Vector, cap: i16) {
        let spare = self.posteriors().len();
        for row in rows {
            let vectors = self.starts[row]..self.starts[row + 1];
            let messages = &mut self.messages[vectors.clone()];
            // The syndrome must count once, so one lane has it.
            let violated = u32::from(gf2::words::get(syndrome, self.checks[row]));
            let mut heard = Heard::new(s, violated, s.splat(cap), s.splat(cap));
            for (message, list) in messages.iter_mut().zip(lists::<S>(&mut self.posteriors, &vectors)) {
                *message = s.sub(gather(s, list), *message);
                heard.hear(*message);
            }
            heard.join_lanes();
            for (message, list) in messages.iter_mut().zip(lists::<S>(&mut self.posteriors, &vectors)) {
                let incoming = *message;
                *message = heard.reply(incoming, scale);
                let posterior = s.add(incoming, *message);
                for lane in 0..S::LANES {
                    list.at(lane).set(S::lane(&posterior, lane));
                }
            }
            self.posteriors.values_mut()[spare] = SILENCE;
        }
    }

    /// Whether an odd number of a row's posteriors are negative.
    #[inline(always)]
    pub(in crate::kernel) fn parity(&mut self, s: S, row: usize) -> bool {
        let mut signs = s.splat(0);
        for list in lists::<S>(&mut self.posteriors, &(self.starts[row]..self.starts[row + 1])) {
            signs = s.xor(signs, gather(s, list));
        }
        s.negative_bits(signs).count_ones() % 2 == 1
    }
}

/// The posteriors of each vector of a row.
#[inline(always)]
fn lists<'a, S: Simd>(
    posteriors: &'a mut Indexed<i16>,
    vectors: &Range<usize>,
) -> impl Iterator<Item = List<'a, i16>> + use<'a, S> {
    posteriors.lists(vectors.start * S::LANES..vectors.end * S::LANES, S::LANES)
}

#[inline(always)]
fn gather<S: Simd>(s: S, posteriors: List<i16>) -> S::Vector {
    let mut lanes = [0; MAX_LANES];
    for (position, lane) in lanes[..S::LANES].iter_mut().enumerate() {
        *lane = posteriors.at(position).get();
    }
    s.load(&lanes)
}
