//! One syndrome, with the vector across the graph in place of across decodings.
//!
//! | Module | Schedule | A lane is |
//! |---|---|---|
//! | [`across_checks`] | Parallel | A check, and then a variable |
//! | [`across_edges`] | Layered, on long rows | An edge of the row at hand |
//! | [`across_variables`] | Serial, on short rows | One of some variables that share no check |
//!
//! They do the arithmetic of [`rows`](super::rows) and [`serial`](super::serial), and give the same bits. [`piecewise`] lets
//! a stream run the second on some rounds at a time.

mod across;
mod across_checks;
mod across_edges;
mod across_variables;
mod edge_rows;
mod piecewise;

use std::ops::Range;

use gf2::{SparseMatrix, words};

use self::across::Across;
pub(super) use self::across_checks::AcrossChecks;
pub(super) use self::across_edges::AcrossEdges;
pub(super) use self::across_variables::AcrossVariables;
pub use self::piecewise::Piecewise;
use super::clock::Clock;
use crate::engine::{Engine, Iteration, Plan, Readers, Remaining, count_off};
use crate::lane_set::MAX_LANES;
use crate::units::Units;
use crate::vector::Simd;
use crate::{LaneSet, Problem, Scale, ShotPriors, Suspect};

#[derive(Clone)]
pub(super) struct Solo<S: Simd, A> {
    simd: S,
    schedule: A,
    units: Units,
    clock: Clock<S>,
    /// The shot's.
    priors: Vec<S::Vector>,
    priors_are_usual: bool,
    nats_per_unit: f64,
    is_cleared: bool,
    readers: Readers,
    posteriors: Vec<S::Vector>,
}

impl<S: Simd, A: Across<S>> Solo<S, A> {
    pub(super) fn new(simd: S, schedule: A, plan: &Plan, scale: Scale) -> Self {
        let zeros = vec![simd.splat(0); plan.problem.variable_count().div_ceil(S::LANES)];
        Self {
            simd,
            schedule,
            units: Units::new(plan.problem, plan.schedule),
            clock: Clock::new(simd, scale),
            priors: zeros.clone(),
            priors_are_usual: false,
            nats_per_unit: 1.0,
            is_cleared: true,
            readers: Readers::All,
            posteriors: zeros,
        }
    }

    #[inline(always)]
    fn sweep(&mut self) {
        let is_first = std::mem::take(&mut self.is_cleared);
        self.clock.tick(self.simd, if is_first { u64::MAX } else { 0 });
        if is_first {
            self.schedule.begin(self.simd, &self.priors);
        }
        self.schedule.sweep(self.simd, &self.clock, self.units.message_cap, &self.priors, &mut self.posteriors);
    }

    fn posteriors_in_units(&self) -> &[i16] {
        &bytemuck::cast_slice(&self.posteriors)[..self.units.priors.len()]
    }
}

impl<S: Simd, A: Across<S>> Engine for Solo<S, A> {
    fn lane_count(&self) -> usize {
        1
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn set_priors(&mut self, problem: &Problem) {
        self.units.set_priors(problem);
        self.priors_are_usual = false;
    }

    fn watch(&mut self, _: &SparseMatrix, checks: Range<usize>) {
        self.schedule.watch(checks);
    }

    fn expect_readers(&mut self, readers: Readers) {
        self.readers = readers;
    }

    fn break_erasure_ties(&mut self) {
        self.units.break_erasure_ties();
    }

    fn prepare(&self, usual: &Problem, priors: &mut ShotPriors) {
        self.units.prepare(usual, &priors.shot, &mut priors.units);
    }

    fn load(&mut self, _lane: usize, syndrome: &[u64], _member: usize, own: Option<&ShotPriors>) {
        self.schedule.set_syndrome(syndrome);
        self.is_cleared = true;
        let priors: &mut [i16] = bytemuck::cast_slice_mut(&mut self.priors);
        if !self.priors_are_usual {
            priors.iter_mut().zip(self.units.priors.iter()).for_each(|(prior, usual)| *prior = usual.get());
        }
        for &(variable, prior) in own.iter().flat_map(|own| &own.units.changes) {
            priors[variable as usize] = prior;
        }
        self.priors_are_usual = own.is_none();
        self.nats_per_unit = own.map_or(self.units.nats_per_unit, |own| own.units.nats_per_unit);
    }

    fn relay(&mut self, _lane: usize, _member: usize) {
        self.is_cleared = true;
    }

    fn iterate(&mut self, tested: u64, _running: u64, remaining: &mut Remaining) -> Iteration {
        self.simd.enable(
            #[inline(always)]
            || {
                self.sweep();
                let is_violated = tested != 0 && self.schedule.is_violated(self.simd);
                let at_limit = count_off(&mut remaining[..1]);
                // The decision is read from the posteriors, so a lane that stops always needs them.
                if !is_violated || at_limit != 0 || matches!(self.readers, Readers::All) {
                    self.schedule.publish(self.simd, &mut self.posteriors);
                }
                Iteration { violated: u64::from(is_violated), at_limit }
            },
        )
    }

    fn decision(&self, _lane: usize, out: &mut [u64]) {
        let s = self.simd;
        s.enable(
            #[inline(always)]
            || {
                for (word, posteriors) in out.iter_mut().zip(self.posteriors.chunks(u64::BITS as usize / S::LANES)) {
                    *word = 0;
                    for (index, &posterior) in posteriors.iter().enumerate() {
                        *word |= u64::from(s.negative_bits(posterior)) << (index * S::LANES);
                    }
                }
            },
        );
        // A nudge can make the lanes beyond the last variable negative.
        let word_count = words::count(self.variable_count()).min(out.len());
        words::clear_padding(&mut out[..word_count], self.variable_count());
    }

    fn variable_count(&self) -> usize {
        self.units.priors.len()
    }

    fn posteriors(&self, _lane: usize, out: &mut [f64]) {
        for (slot, &posterior) in out.iter_mut().zip(self.posteriors_in_units()) {
            *slot = f64::from(posterior) * self.nats_per_unit;
        }
    }

    fn posterior(&self, _lane: usize, variable: usize) -> f64 {
        f64::from(self.posteriors_in_units()[variable]) * self.nats_per_unit
    }

    fn find_suspects(&self, lanes: LaneSet, bounds: &[f64; MAX_LANES], suspects: &mut [Vec<Suspect>]) {
        for lane in lanes.iter() {
            list_suspects(self.posteriors_in_units(), 0, self.nats_per_unit, bounds[lane], &mut suspects[lane]);
        }
    }
}

/// Adds the variables whose posteriors are below a bound in nats. `posteriors` are those from `first` on.
fn list_suspects(posteriors: &[i16], first: usize, nats_per_unit: f64, bound: f64, suspects: &mut Vec<Suspect>) {
    /// Most groups of this many hold no suspect, which one vector comparison shows.
    const GROUP: usize = 16;
    let bound = (bound / nats_per_unit).ceil() as i16;
    for (group, first) in posteriors.chunks(GROUP).zip((first..).step_by(GROUP)) {
        if group.iter().fold(false, |has_any, &posterior| has_any | (posterior < bound)) {
            let below = (first..).zip(group).filter(|&(_, &posterior)| posterior < bound);
            suspects.extend(below.map(|(variable, &units)| Suspect::new(variable, f64::from(units) * nats_per_unit)));
        }
    }
}
