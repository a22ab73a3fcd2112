//! What [`Lanes`](crate::Lanes) needs from its arithmetic. The two vector kernels and the plain `f64` decoder all provide it.

use std::ops::Range;

use gf2::SparseMatrix;

use crate::lane_set::{MAX_BYTE_LANES, MAX_LANES};
use crate::{LaneSet, Member, Problem, Schedule, ShotPriors, Suspect};

/// What an engine is built from.
pub(crate) struct Plan<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) schedule: Schedule,
    pub(crate) members: &'a [Member],
    /// For each member, its repeated rows.
    pub(crate) repeats: SparseMatrix,
    pub(crate) width: Width,
}

/// How many decodings an engine is built for. It changes no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    One,
    Few,
    Many,
}

impl Width {
    pub(crate) const COUNT: usize = 3;
    /// The lanes of the narrowest vectors.
    const FEW: usize = 8;

    pub(crate) fn of(count: usize) -> Self {
        match count {
            ..=1 => Self::One,
            2..=Self::FEW => Self::Few,
            _ => Self::Many,
        }
    }
}

/// The lanes whose posteriors may be read after a step. The serial schedule need not store any others.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Readers {
    All,
    /// Those that converge or expire in it.
    Stopped,
    Expired,
    None,
}

impl Plan<'_> {
    pub(crate) fn varies_priors(&self) -> bool {
        self.members.iter().any(Member::varies_priors)
    }

    /// Whether every member is plain BP.
    pub(crate) fn is_plain(&self) -> bool {
        !self.varies_priors() && self.repeats.entry_count() == 0
    }
}

/// The lanes that one iteration left unfinished, and those that it brought to their limit. Bit i is lane i.
pub(crate) struct Iteration {
    pub(crate) violated: u64,
    pub(crate) at_limit: u64,
}

/// For each lane, the iterations up to its limit.
pub(crate) type Remaining = [u32; MAX_BYTE_LANES];

/// Takes an iteration off each lane's count, and returns the lanes that have none left.
#[inline(always)]
pub(crate) fn count_off(remaining: &mut [u32]) -> u64 {
    let mut at_limit = 0;
    for (lane, remaining) in remaining.iter_mut().enumerate() {
        *remaining = remaining.wrapping_sub(1);
        at_limit |= u64::from(*remaining == 0) << lane;
    }
    at_limit
}

/// Its callers have checked every lane, member and length.
pub(crate) trait Engine: Send {
    fn lane_count(&self) -> usize;
    /// A copy that shares the tables.
    fn fork(&self) -> Box<dyn Engine>;
    /// Takes over the priors of a problem on the same graph.
    fn set_priors(&mut self, problem: &Problem);
    fn watch(&mut self, matrix: &SparseMatrix, checks: Range<usize>);
    fn discard_posteriors(&mut self) {}
    fn expect_readers(&mut self, _readers: Readers) {}
    fn break_erasure_ties(&mut self);

    /// Brings a shot's priors into the engine's own form, once for all the lanes that will start from them.
    fn prepare(&self, _usual: &Problem, _priors: &mut ShotPriors) {}
    /// Starts a decoding, under the usual priors where none are given.
    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize, priors: Option<&ShotPriors>);
    /// Clears a lane's messages and changes its member.
    fn relay(&mut self, lane: usize, member: usize);
    /// Runs an iteration, and counts it off `remaining`. Only the lanes `tested` can be reported as violated.
    fn iterate(&mut self, tested: u64, running: u64, remaining: &mut Remaining) -> Iteration;
    /// Runs several iterations, after which only the posteriors will be read.
    fn iterate_blindly(&mut self, count: u32, running: u64, remaining: &mut Remaining) {
        for _ in 0..count {
            self.iterate(0, running, remaining);
        }
    }

    fn decision(&self, lane: usize, out: &mut [u64]);
    fn variable_count(&self) -> usize;
    /// In nats.
    fn posterior(&self, lane: usize, variable: usize) -> f64;

    fn posteriors(&self, lane: usize, out: &mut [f64]) {
        (0..self.variable_count()).zip(out).for_each(|(variable, slot)| *slot = self.posterior(lane, variable));
    }

    /// Adds those of some variables whose posteriors in a lane are below the bound, in nats.
    fn list_suspects(&self, lane: usize, variables: Range<usize>, bound: f64, suspects: &mut Vec<Suspect>) {
        // It writes each variable and then keeps it or not, which spares it a branch.
        let mut count = suspects.len();
        suspects.resize(count + variables.len(), Suspect::new(0, 0.0));
        for variable in variables {
            let llr = self.posterior(lane, variable);
            suspects[count] = Suspect::new(variable, llr);
            count += usize::from(llr < bound);
        }
        suspects.truncate(count);
    }

    /// The same for all variables, and for each of these lanes.
    fn find_suspects(&self, lanes: LaneSet, bounds: &[f64; MAX_LANES], suspects: &mut [Vec<Suspect>]) {
        for lane in lanes.iter() {
            self.list_suspects(lane, 0..self.variable_count(), bounds[lane], &mut suspects[lane]);
        }
    }
}
