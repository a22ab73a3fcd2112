//! Jitter, and the memory of Relay-BP (arXiv:2506.01779).
//!
//! In each iteration a variable counts with a *bias* in place of its prior:
//!
//! ```text
//! jittered = prior + prior · jitter · (second draw)
//! bias     = jittered + γ · (last posterior − jittered),     γ = centre + radius · (first draw)
//! ```
//!
//! With a prior of 256, no jitter, γ = ¼ and a last posterior of −144, the bias is 256 + ¼ · (−400) = 156: the variable
//! partly remembers that it looked flipped. A new leg clears the messages and keeps the posteriors, so it remembers
//! the last leg. A new decoding has nothing to remember. [`draws`](crate::draws) has the random numbers.

use std::sync::Arc;

use super::inputs::Inputs;
use crate::draws::{self, Draws};
use crate::engine::Plan;
use crate::lane_set::MAX_LANES;
use crate::units::PRIOR_CAP;
use crate::vector::{Simd, Twice};

#[derive(Clone)]
pub(super) struct Memory<S: Simd> {
    members: Arc<[Draws<i16>]>,
    variable_keys: Arc<[Twice]>,
    /// The member that each lane runs.
    lanes: Draws<[i16; MAX_LANES]>,
    /// Under the layered schedules, the bias that each posterior now includes.
    biases: Vec<S::Vector>,
}

/// The formula above, for every lane at once.
pub(crate) struct Formula<S: Simd> {
    simd: S,
    draws: Draws<S::Vector>,
    remembers: S::Mask,
}

impl<S: Simd> Formula<S> {
    /// `remembers` is the set of lanes that have a last posterior.
    #[inline(always)]
    pub(crate) fn new(s: S, lanes: &Draws<[i16; MAX_LANES]>, remembers: u32) -> Self {
        let draws = Draws {
            mix: s.load(&lanes.mix),
            spread: s.load(&lanes.spread),
            centre: s.load(&lanes.centre),
            radius: s.load(&lanes.radius),
            jitter: s.load(&lanes.jitter),
        };
        Self { simd: s, draws, remembers: s.mask(remembers) }
    }

    #[inline(always)]
    pub(crate) fn first_draw(&self, key: Twice) -> S::Vector {
        let s = self.simd;
        s.mul_wrapping(s.xor(s.splat_twice(key), self.draws.mix), self.draws.spread)
    }

    #[inline(always)]
    pub(crate) fn jittered(&self, first_draw: S::Vector, prior: S::Vector) -> S::Vector {
        let s = self.simd;
        let second_draw = s.mul_wrapping(first_draw, self.draws.spread);
        let share = s.mul_fraction(second_draw, self.draws.jitter);
        // A prior takes a quarter of the range at most, so this cannot overflow.
        s.add_wrapping(prior, s.mul_fraction(prior, share))
    }

    #[inline(always)]
    pub(crate) fn bias(&self, first_draw: S::Vector, jittered: S::Vector, last_posterior: S::Vector) -> S::Vector {
        let s = self.simd;
        let gamma = s.add(self.draws.centre, s.mul_fraction(first_draw, self.draws.radius));
        let remembered = s.keep(self.remembers, s.sub(last_posterior, jittered));
        let bias = s.add(jittered, s.mul_fraction(remembered, gamma));
        s.max(s.min(bias, s.splat(PRIOR_CAP)), s.splat(-PRIOR_CAP))
    }
}

impl<S: Simd> Memory<S> {
    pub(super) fn new(simd: S, plan: &Plan) -> Self {
        let variable_count = plan.problem.variable_count();
        Self {
            members: plan.members.iter().map(Draws::of).collect(),
            variable_keys: draws::variable_keys(variable_count),
            lanes: Draws::default(),
            biases: vec![simd.splat(0); if plan.schedule.is_layered() { variable_count } else { 0 }],
        }
    }

    #[inline(always)]
    pub(super) fn set_member(&mut self, lane: usize, member: usize) {
        self.lanes.set_lane(lane, &self.members[member]);
    }

    /// Opens an iteration of a layered schedule: the new bias replaces the old one inside each posterior.
    #[inline(always)]
    pub(super) fn replace_biases(&mut self, inputs: &Inputs<S>, posteriors: &mut [S::Vector]) {
        let s = inputs.simd;
        let formula = Formula::new(s, &self.lanes, !inputs.started as u32);
        let has_messages = s.mask_of(!inputs.cleared);
        let variables = posteriors.iter_mut().zip(&mut self.biases).zip(self.variable_keys.iter());
        inputs.priors.zip(
            s,
            variables,
            #[inline(always)]
            |((posterior, bias), &key), prior| {
                let draw = formula.first_draw(key);
                let messages = s.keep(has_messages, s.sub(*posterior, *bias));
                *bias = formula.bias(draw, formula.jittered(draw, prior), *posterior);
                *posterior = s.add(*bias, messages);
            },
        );
    }

    /// Opens an iteration of the parallel schedule: the posteriors being collected start from the new biases. As in
    /// Relay-BP, a new leg's first messages to the checks are the priors.
    #[inline(always)]
    pub(super) fn start_from_biases(
        &self,
        inputs: &Inputs<S>,
        posteriors: &mut [S::Vector],
        collected: &mut [S::Vector],
    ) {
        let s = inputs.simd;
        let formula = Formula::new(s, &self.lanes, !inputs.started as u32);
        let cleared = s.mask_of(inputs.cleared);
        let variables = posteriors.iter_mut().zip(collected).zip(self.variable_keys.iter());
        inputs.priors.zip(
            s,
            variables,
            #[inline(always)]
            |((posterior, collected), &key), prior| {
                let draw = formula.first_draw(key);
                let jittered = formula.jittered(draw, prior);
                *collected = formula.bias(draw, jittered, *posterior);
                *posterior = s.select(cleared, jittered, *posterior);
            },
        );
    }
}
