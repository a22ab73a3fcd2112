//! What [`Lanes`] needs from its arithmetic. The vector kernel and the `f64` decoder both provide it.

use std::ops::Range;

use gf2::SparseMatrix;

use crate::{LaneSet, Lanes, Member, Problem, Schedule, ShotPriors, Suspect};

/// What an engine is built from.
pub(crate) struct Plan<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) schedule: Schedule,
    pub(crate) members: &'a [Member],
    /// For each member, its repeated rows.
    pub(crate) repeats: SparseMatrix,
}

impl Plan<'_> {
    pub(crate) fn varies_priors(&self) -> bool {
        self.members.iter().any(Member::varies_priors)
    }
}

/// The lanes that one iteration left unfinished, and those that it brought to their limit. Bit i is lane i.
pub(crate) struct Iteration {
    pub(crate) violated: u32,
    pub(crate) at_limit: u32,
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
    fn break_erasure_ties(&mut self);

    /// Brings a shot's priors into the engine's own form, once for all the lanes that will start from them.
    fn prepare(&self, _usual: &Problem, _priors: &mut ShotPriors) {}
    /// Starts a decoding, under the usual priors where none are given.
    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize, priors: Option<&ShotPriors>);
    /// Clears a lane's messages and changes its member.
    fn relay(&mut self, lane: usize, member: usize);
    /// Runs an iteration, and counts it off `remaining`.
    fn iterate(&mut self, running: u32, remaining: &mut [u32; Lanes::MAX]) -> Iteration;

    fn decision(&self, lane: usize, out: &mut [u64]);
    fn posteriors(&self, lane: usize, out: &mut [f64]);

    /// In nats.
    fn posterior(&self, lane: usize, variable: usize) -> f64;
    /// Adds to the list of each of these lanes the variables whose posteriors are below its bound, in nats.
    fn find_suspects(&self, lanes: LaneSet, bounds: &[f64; Lanes::MAX], suspects: &mut [Vec<Suspect>]);
}
