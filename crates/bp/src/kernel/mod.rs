//! Min-sum on lanes of 16 bits, or of 8.
//!
//! # The idea
//!
//! Each edge of the graph holds one vector, and each lane of that vector belongs to a different decoding. So the code
//! reads like scalar min-sum for one syndrome, and every instruction advances up to 32 decodings, or 64 of 8 bits.
//!
//! A bit that belongs to a check or a variable (its syndrome, whether its row is repeated, its hard decision) is
//! stored as a *lane set*: one word whose bit i is that bit in lane i. Testing every lane's syndrome is then one XOR
//! an edge.
//!
//! # An example
//!
//! Two checks, c₀ on the variables v₀ and v₁, and c₁ on v₁ and v₂. Every prior is 64 units, and the scale is ¾. Lane 0
//! has both checks violated, and lane 1 only c₀. Vectors are written [lane 0, lane 1], and so are lane sets.
//!
//! A check tells each of its variables the smallest size among the others, times the scale, negated if the check and
//! their signs call for a flip. One iteration of the parallel schedule gives:
//!
//! ```text
//!                    syndrome    to v₀         to v₁         to v₂
//! c₀                 [1, 1]      [−48, −48]    [−48, −48]
//! c₁                 [1, 0]                    [−48, +48]    [−48, +48]
//!
//! prior + messages               [16, 16]      [−32, 64]     [16, 112]
//! decision (< 0)                 [0, 0]        [1, 0]        [0, 0]
//! ```
//!
//! For c₀, syndrome XOR decisions is [1, 1] ^ [0, 0] ^ [1, 0] = [0, 1], and for c₁ it is [0, 0]. So lane 0 has
//! converged, and lane 1 goes on.
//!
//! Lane 0 can now take another shot. Starting it writes its bit of each syndrome set, and marks the lane as *cleared*.
//! The next sweep reads a cleared lane's messages as zero while it passes, so a refill costs no pass of its own.
//!
//! # The parts
//!
//! | Module | Job | Depends on |
//! |---|---|---|
//! | [`runs`] | The order of rows and columns | the graph; shared by threads |
//! | [`units`](crate::units) | LLRs as integers | the priors |
//! | [`lane_priors`] | Priors that differ by lane | the shots |
//! | [`rows`], [`serial`] | One iteration of each schedule, and its messages | |
//! | [`check`] | The rule at one check | |
//! | [`solo`] | One syndrome, with the vector across checks, edges or variables | |
//! | [`clock`] | Each lane's iteration and scale | |
//! | [`opening`] | How the priors enter an iteration by rows | |
//! | [`memory`] | Jitter, and Relay-BP's memory | |
//! | [`bits`] | Lane sets, and the syndrome test | |
//!
//! This file keeps each lane's state between iterations. Everything that it calls inside [`Lanewise::enable`] must be
//! `#[inline(always)]`, or it would be compiled without the vector instructions.

mod bits;
mod check;
mod clock;
mod inputs;
mod lane_priors;
mod memory;
mod opening;
mod rows;
mod runs;
mod serial;
mod solo;

use std::ops::Range;
use std::sync::Arc;

use gf2::{PackedRows, SparseMatrix, words};

use self::bits::{Decisions, padded, read_lane, write_lane};
pub(crate) use self::check::Heard;
use self::clock::Clock;
use self::inputs::{Inputs, Priors, Sweep};
use self::lane_priors::LanePriors;
pub(crate) use self::memory::Formula;
use self::memory::Memory;
use self::opening::{Opening, Plain};
use self::rows::Rows;
pub(crate) use self::runs::independent_order;
use self::serial::Serial;
pub use self::solo::Piecewise;
use self::solo::{AcrossChecks, AcrossEdges, AcrossVariables, Solo};
use crate::engine::{Engine, Iteration, Plan, Readers, Remaining, Width, count_off};
use crate::lane_set::MAX_LANES;
use crate::units::Units;
use crate::vector::{Element, Lanewise, Set, Simd, WithSimd};
use crate::{Backend, Error, LaneSet, Precision, Problem, Scale, Schedule, ShotPriors, Suspect};

pub(crate) fn build(
    backend: Backend,
    plan: Plan,
    scale: Scale,
    precision: Precision,
) -> Result<Box<dyn Engine>, Error> {
    backend.dispatch(Builder { plan, scale, precision })
}

struct Builder<'a> {
    plan: Plan<'a>,
    scale: Scale,
    precision: Precision,
}

impl WithSimd for Builder<'_> {
    type Output = Box<dyn Engine>;

    fn call<S: Simd>(self, simd: S) -> Box<dyn Engine> {
        match self.plan.width {
            _ if self.precision == Precision::I8 => self.on_bytes(simd.bytes()),
            Width::One => self.for_one(simd),
            Width::Few => self.on_lanes(simd.narrow()),
            Width::Many => self.on_lanes(simd),
        }
    }
}

impl Builder<'_> {
    fn for_one<S: Simd>(self, simd: S) -> Box<dyn Engine> {
        let (plan, narrow) = (&self.plan, simd.narrow());
        if S::PERMUTES && AcrossChecks::<S>::suits(plan) {
            Box::new(Solo::new(simd, AcrossChecks::new(simd, plan), plan, self.scale))
        } else if AcrossChecks::<S::Narrow>::suits(plan) {
            // A narrow vector that permutes is faster than a wide one that is filled lane by lane.
            Box::new(Solo::new(narrow, AcrossChecks::new(narrow, plan), plan, self.scale))
        } else if let Some(schedule) = AcrossVariables::new(narrow, plan) {
            Box::new(Solo::new(narrow, schedule, plan, self.scale))
        } else if AcrossEdges::<S::Narrow>::suits(plan) {
            Box::new(Solo::new(narrow, AcrossEdges::new(narrow, plan), plan, self.scale))
        } else {
            // Each short update waits for the last, so one syndrome has no use for a wide vector.
            self.on_lanes(narrow)
        }
    }

    fn on_lanes<S: Simd>(self, simd: S) -> Box<dyn Engine> {
        let units = Units::new(self.plan.problem, self.plan.schedule);
        let memory = self.plan.varies_priors().then(|| Memory::new(simd, &self.plan));
        self.with_schedule(simd, units, memory)
    }

    fn on_bytes<S: Lanewise>(self, simd: S) -> Box<dyn Engine> {
        let units = Units::for_bytes(self.plan.problem, self.plan.schedule);
        self.with_schedule(simd, units, Plain)
    }

    fn with_schedule<S: Lanewise>(self, simd: S, units: Units, opening: impl Opening<S>) -> Box<dyn Engine> {
        match self.plan.schedule {
            Schedule::Serial => Box::new(Kernel::new(simd, Serial::new(simd, &self.plan), units, self)),
            _ => Box::new(Kernel::new(simd, Rows::new(simd, &self.plan, opening), units, self)),
        }
    }
}

#[derive(Clone)]
struct Kernel<S: Lanewise, W> {
    simd: S,
    schedule: W,
    clock: Clock<S>,
    /// For each member, its repeated rows. `None` where no member has any.
    repeats: Option<Arc<PackedRows>>,
    units: Units,
    lane_priors: LanePriors<S>,
    /// A lane set for each check.
    syndromes: Vec<S::Set>,
    repeated: Vec<S::Set>,
    decisions: Decisions<S::Set>,
    readers: Readers,
    started: u64,
    cleared: u64,
    /// One member's repeated rows, packed.
    scratch: Vec<u64>,
}

impl<S: Lanewise, W: Sweep<S>> Kernel<S, W> {
    fn new(simd: S, mut schedule: W, units: Units, Builder { plan, scale, .. }: Builder) -> Self {
        let checks = plan.problem.graph().checks();
        schedule.set_priors(&units);
        Self {
            simd,
            schedule,
            clock: Clock::new(simd, scale),
            repeats: (plan.repeats.entry_count() > 0).then(|| Arc::new(PackedRows::new(plan.repeats))),
            units,
            lane_priors: LanePriors::new(),
            syndromes: vec![S::Set::of(0); padded(checks.row_count())],
            repeated: vec![S::Set::of(0); padded(checks.row_count())],
            decisions: Decisions::new(checks, 0..checks.row_count()),
            readers: Readers::All,
            started: 0,
            cleared: 0,
            scratch: vec![0; words::count(checks.row_count())],
        }
    }

    /// It is large, so its callers share one copy.
    #[inline(never)]
    fn sweep(&mut self, running: u64, wants_posteriors: bool, iterations: u32) {
        self.simd.enable(
            #[inline(always)]
            || self.sweep_enabled(running, wants_posteriors, iterations),
        );
    }

    #[inline(always)]
    fn sweep_enabled(&mut self, running: u64, wants_posteriors: bool, iterations: u32) {
        let s = self.simd;
        self.clock.tick(s, self.cleared);
        let inputs = Inputs {
            simd: s,
            priors: self.lane_priors.vectors_for(running).map_or(Priors::Usual(&self.units.priors), Priors::ByLane),
            message_cap: self.units.message_cap,
            syndromes: &self.syndromes,
            repeated: &self.repeated,
            clock: self.clock,
            started: std::mem::take(&mut self.started),
            cleared: std::mem::take(&mut self.cleared),
            wants_posteriors,
            iterations,
        };
        match self.repeats {
            Some(_) => self.schedule.sweep::<true>(&inputs, self.decisions.sets_mut()),
            None => self.schedule.sweep::<false>(&inputs, self.decisions.sets_mut()),
        }
    }

    #[inline(always)]
    fn nats_per_unit(&self, lane: usize) -> f64 {
        self.lane_priors.nats_per_unit(lane).unwrap_or(self.units.nats_per_unit)
    }

    #[inline(always)]
    fn change_member(&mut self, lane: usize, member: usize) {
        self.cleared |= 1 << lane;
        self.schedule.set_member(lane, member);
        if let Some(repeats) = &self.repeats {
            write_lane(self.simd, &mut self.repeated, lane, repeats.row(member, &mut self.scratch));
        }
    }
}

impl<S: Lanewise, W: Sweep<S>> Engine for Kernel<S, W> {
    fn lane_count(&self) -> usize {
        S::LANES
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn set_priors(&mut self, problem: &Problem) {
        self.units.set_priors(problem);
        self.schedule.set_priors(&self.units);
        self.lane_priors = LanePriors::new();
    }

    fn watch(&mut self, matrix: &SparseMatrix, checks: Range<usize>) {
        self.decisions = Decisions::new(matrix, checks);
    }

    fn discard_posteriors(&mut self) {
        self.schedule.discard_posteriors();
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

    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize, priors: Option<&ShotPriors>) {
        self.simd.enable(
            #[inline(always)]
            || {
                self.started |= 1 << lane;
                write_lane(self.simd, &mut self.syndromes, lane, syndrome);
                self.change_member(lane, member);
                self.lane_priors.restore(lane, &self.units.priors);
                if let Some(priors) = priors {
                    self.lane_priors.change(self.simd, lane, &self.units.priors, &priors.units);
                }
            },
        );
    }

    fn relay(&mut self, lane: usize, member: usize) {
        self.simd.enable(
            #[inline(always)]
            || self.change_member(lane, member),
        );
    }

    fn iterate(&mut self, tested: u64, running: u64, remaining: &mut Remaining) -> Iteration {
        self.simd.enable(
            #[inline(always)]
            || {
                let at_limit = count_off(&mut remaining[..S::LANES]);
                let wants_posteriors = match self.readers {
                    Readers::All | Readers::Stopped => true,
                    Readers::Expired => at_limit & running != 0,
                    Readers::None => false,
                };
                self.sweep(running, wants_posteriors, 1);
                Iteration { violated: self.decisions.violated(&self.syndromes, tested), at_limit }
            },
        )
    }

    fn iterate_blindly(&mut self, count: u32, running: u64, _: &mut Remaining) {
        let wants_posteriors = true;
        if self.clock.is_steady() && self.schedule.joins_iterations() {
            self.sweep(running, wants_posteriors, count);
        } else {
            (0..count).for_each(|_| self.sweep(running, wants_posteriors, 1));
        }
    }

    fn decision(&self, lane: usize, out: &mut [u64]) {
        self.simd.enable(
            #[inline(always)]
            || read_lane(self.simd, self.decisions.sets(), lane, out),
        );
    }

    fn variable_count(&self) -> usize {
        self.units.priors.len()
    }

    fn posteriors(&self, lane: usize, out: &mut [f64]) {
        let nats_per_unit = self.nats_per_unit(lane);
        for (slot, posterior) in out.iter_mut().zip(self.schedule.posteriors()) {
            *slot = f64::from(S::lane(posterior, lane)) * nats_per_unit;
        }
    }

    fn posterior(&self, lane: usize, variable: usize) -> f64 {
        f64::from(S::lane(&self.schedule.posteriors()[variable], lane)) * self.nats_per_unit(lane)
    }

    fn find_suspects(&self, lanes: LaneSet, bounds: &[f64; MAX_LANES], suspects: &mut [Vec<Suspect>]) {
        let s = self.simd;
        let mut in_units = s.splat(0);
        let highest = if S::Element::IS_BYTE { i8::MAX.into() } else { i16::MAX };
        for lane in lanes.iter() {
            let bound = (bounds[lane] / self.nats_per_unit(lane)).ceil() as i16;
            S::set_lane(&mut in_units, lane, bound.clamp(!highest, highest));
        }
        s.enable(
            #[inline(always)]
            || {
                for (variable, posterior) in self.schedule.posteriors().iter().enumerate() {
                    let below = LaneSet(s.negative_bits(s.sub(*posterior, in_units)).into() & lanes.0);
                    for lane in below.iter() {
                        let llr = f64::from(S::lane(posterior, lane)) * self.nats_per_unit(lane);
                        suspects[lane].push(Suspect::new(variable, llr));
                    }
                }
            },
        );
    }
}
