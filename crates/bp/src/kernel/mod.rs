//! Min-sum on 16-bit lanes. Each edge holds one vector, and each lane of it belongs to a different decoding.
//!
//! Per-check and per-variable bits (syndromes, repeated rows, hard decisions) are stored as one lane set each, so
//! testing every lane's syndrome is one XOR an edge. Starting a lane only marks it: the next sweep substitutes the
//! initial messages as it passes, so a refill costs no pass of its own.

mod bits;
mod memory;
mod rows;
mod runs;
mod serial;
mod units;

use std::ops::Range;

use gf2::{SparseMatrix, words};

use self::bits::{Decisions, padded, read_lane, write_lane};
use self::rows::Rows;
use self::serial::Serial;
use self::units::{Units, fraction};
use crate::lanes::Engine;
use crate::packed_rows::PackedRows;
use crate::vector::{Simd, WithSimd};
use crate::{Backend, Error, Lanes, Member, Problem, Scale, Schedule};

pub(crate) struct Plan<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) schedule: Schedule,
    pub(crate) scale: Scale,
    pub(crate) members: &'a [Member],
    /// For each member, its repeated rows.
    pub(crate) repeats: SparseMatrix,
}

pub(crate) fn build(backend: Backend, plan: Plan) -> Result<Box<dyn Engine>, Error> {
    backend.dispatch(plan)
}

impl WithSimd for Plan<'_> {
    type Output = Box<dyn Engine>;

    fn call<S: Simd>(self, simd: S) -> Box<dyn Engine> {
        let units = Units::new(self.problem, self.schedule);
        match self.schedule {
            Schedule::Serial => Kernel::boxed(simd, Serial::new(simd, &self, &units), self, units),
            _ => Kernel::boxed(simd, Rows::new(simd, &self), self, units),
        }
    }
}

/// What a schedule needs for one iteration.
struct Inputs<'a, S: Simd> {
    simd: S,
    units: &'a Units,
    syndromes: &'a [u32],
    repeated: &'a [u32],
    scale: S::Vector,
    /// Lanes that begin a new decoding, and lanes that begin a new decoding or a new leg.
    started: u32,
    cleared: u32,
    /// Each lane's iteration, counted from 0.
    age: S::Vector,
}

/// A schedule, with its messages.
trait Sweep<S: Simd>: Send + 'static {
    fn set_member(&mut self, _lane: usize, _member: usize) {}
    /// Runs one iteration and writes the hard decisions. `REPEATS` is whether any member repeats a row.
    fn sweep<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, decisions: &mut [u32]);
    fn discard_posteriors(&mut self) {}
    fn posteriors(&self) -> &[S::Vector];
}

struct Kernel<S: Simd, W> {
    simd: S,
    schedule: W,
    units: Units,
    /// `None` where no member repeats a row.
    repeats: Option<PackedRows>,
    scratch: Vec<u64>,
    syndromes: Vec<u32>,
    repeated: Vec<u32>,
    decisions: Decisions,
    scale: Scale,
    /// 2⁻ᵗ for each lane's iteration t, less one step of rounding so that it ends at zero.
    shortfall: S::Vector,
    age: S::Vector,
    started: u32,
    cleared: u32,
}

impl<S: Simd, W: Sweep<S>> Kernel<S, W> {
    fn boxed(simd: S, schedule: W, plan: Plan, units: Units) -> Box<dyn Engine> {
        let checks = plan.problem.graph().checks();
        Box::new(Self {
            simd,
            schedule,
            units,
            repeats: (plan.repeats.entry_count() > 0).then(|| PackedRows::new(plan.repeats)),
            scratch: vec![0; words::count(checks.row_count())],
            syndromes: vec![0; padded(checks.row_count())],
            repeated: vec![0; padded(checks.row_count())],
            decisions: Decisions::new(checks, 0..checks.row_count()),
            scale: plan.scale,
            shortfall: simd.splat(0),
            age: simd.splat(0),
            started: 0,
            cleared: 0,
        })
    }

    #[inline(always)]
    fn next_scale(&mut self) -> S::Vector {
        let s = self.simd;
        match self.scale {
            Scale::Fixed(scale) => s.splat(fraction(scale)),
            Scale::Adaptive => {
                let halved = s.mul_fraction(self.shortfall, s.splat(fraction(0.5) - 1));
                self.shortfall = s.select(s.mask(self.cleared), s.splat(fraction(0.5) - 1), halved);
                s.sub(s.splat(i16::MAX), self.shortfall)
            }
        }
    }

    #[inline(always)]
    fn sweep(&mut self) {
        let s = self.simd;
        self.age = s.keep(s.mask(!self.cleared), s.add(self.age, s.splat(1)));
        let inputs = Inputs {
            age: self.age,
            scale: self.next_scale(),
            simd: self.simd,
            units: &self.units,
            syndromes: &self.syndromes,
            repeated: &self.repeated,
            started: std::mem::take(&mut self.started),
            cleared: std::mem::take(&mut self.cleared),
        };
        match self.repeats {
            Some(_) => self.schedule.sweep::<true>(&inputs, self.decisions.sets.values_mut()),
            None => self.schedule.sweep::<false>(&inputs, self.decisions.sets.values_mut()),
        }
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

impl<S: Simd, W: Sweep<S>> Engine for Kernel<S, W> {
    fn lane_count(&self) -> usize {
        S::LANES
    }

    fn watch(&mut self, matrix: &SparseMatrix, checks: Range<usize>) {
        self.decisions = Decisions::new(matrix, checks);
    }

    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize) {
        self.simd.enable(
            #[inline(always)]
            || {
                self.started |= 1 << lane;
                write_lane(self.simd, &mut self.syndromes, lane, syndrome);
                self.change_member(lane, member);
            },
        );
    }

    fn relay(&mut self, lane: usize, member: usize) {
        self.simd.enable(
            #[inline(always)]
            || self.change_member(lane, member),
        );
    }

    fn iterate(&mut self, running: u32, remaining: &mut [u32; Lanes::MAX]) -> (u32, u32) {
        self.simd.enable(
            #[inline(always)]
            || {
                self.sweep();
                let mut at_limit = 0;
                for (lane, remaining) in remaining[..S::LANES].iter_mut().enumerate() {
                    *remaining = remaining.wrapping_sub(1);
                    at_limit |= u32::from(*remaining == 0) << lane;
                }
                (self.decisions.violated(&self.syndromes, running), at_limit)
            },
        )
    }

    fn decision(&self, lane: usize, out: &mut [u64]) {
        self.simd.enable(
            #[inline(always)]
            || read_lane(self.simd, self.decisions.sets.values(), lane, out),
        );
    }

    fn discard_posteriors(&mut self) {
        self.schedule.discard_posteriors();
    }

    fn posteriors(&self, lane: usize, out: &mut [f64]) {
        for (slot, posterior) in out.iter_mut().zip(self.schedule.posteriors()) {
            *slot = f64::from(S::lane(posterior, lane)) * self.units.nats_per_unit;
        }
    }
}
