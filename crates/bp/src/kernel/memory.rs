//! Priors that vary by lane: jitter, and Relay-BP's memory.
//!
//! The random factors are not stored. Each is a hash of a key for the variable and two keys for the member, which
//! takes fewer cycles than a load from a table that outgrows the cache, and makes a change of member free.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::units::{PRIOR_CAP, fraction};
use super::{Inputs, Plan};
use crate::vector::Simd;
use crate::{Lanes, Member};

/// A member as the lanes hold it: two hash keys, the centre and radius of γ, and the jitter.
type Parameters<T> = [T; 5];

pub(super) struct Memory<S: Simd> {
    members: Vec<Parameters<i16>>,
    lanes: Parameters<[i16; Lanes::MAX]>,
    variable_keys: Vec<i16>,
    /// The prior that each posterior now includes.
    biases: Vec<S::Vector>,
}

fn parameters(member: &Member) -> Parameters<i16> {
    let keys = SplitMix64::seed_from_u64(member.seed).next_u64();
    let (low, high) = member.memory;
    let (centre, radius) = (fraction((low + high) / 2.0), fraction((high - low) / 2.0));
    [keys as i16, (keys >> 16) as i16 | 1, centre, radius, fraction(member.jitter)]
}

impl<S: Simd> Memory<S> {
    pub(super) fn new(simd: S, plan: &Plan) -> Self {
        let mut random = SplitMix64::seed_from_u64(0);
        Self {
            members: plan.members.iter().map(parameters).collect(),
            lanes: [[0; Lanes::MAX]; 5],
            variable_keys: (0..plan.problem.variable_count()).map(|_| random.next_u64() as i16).collect(),
            biases: vec![simd.splat(0); plan.problem.variable_count()],
        }
    }

    #[inline(always)]
    pub(super) fn set_member(&mut self, lane: usize, member: usize) {
        for (lanes, value) in self.lanes.iter_mut().zip(self.members[member]) {
            lanes[lane] = value;
        }
    }

    /// Replaces the prior inside each posterior with the one for the coming iteration.
    #[inline(always)]
    pub(super) fn update_priors(&mut self, inputs: &Inputs<S>, posteriors: &mut [S::Vector]) {
        let s = inputs.simd;
        let [mix, spread, centre, radius, jitter] = &self.lanes;
        let (mix, spread, centre, radius, jitter) =
            (s.load(mix), s.load(spread), s.load(centre), s.load(radius), s.load(jitter));
        let (remembers, has_messages) = (s.mask(!inputs.started), s.mask(!inputs.cleared));
        let constants = inputs.units.priors.iter().zip(&self.variable_keys);
        for ((posterior, bias), (&prior, &key)) in posteriors.iter_mut().zip(&mut self.biases).zip(constants) {
            let draw = s.mul_wrapping(s.xor(s.splat(key), mix), spread);
            let strength = s.add(centre, s.mul_fraction(draw, radius));
            let wobble = s.mul_fraction(s.mul_wrapping(draw, spread), jitter);
            let prior = s.add(s.splat(prior), s.mul_fraction(s.splat(prior), wobble));
            let pull = s.mul_fraction(s.keep(remembers, s.sub(*posterior, prior)), strength);
            let next = s.max(s.min(s.add(prior, pull), s.splat(PRIOR_CAP)), s.splat(-PRIOR_CAP));
            *posterior = s.add(s.keep(has_messages, s.sub(*posterior, *bias)), next);
            *bias = next;
        }
    }
}
