//! The random factors of memory and jitter.
//!
//! They are not stored. Each is a hash of a key for the variable and two keys for the member, which takes fewer cycles
//! than a load from a table that outgrows the cache, and makes a change of member free. In 16-bit wrapping arithmetic,
//! with a draw read as a fraction in [−1, 1):
//!
//! ```text
//! first  = (variable's key XOR mix) · spread       γ             = centre + radius · first
//! second = first · spread                          jitter factor = 1 + jitter · second
//! ```

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::Member;
use crate::lane_set::MAX_LANES;
use crate::vector::Twice;

/// What a 16-bit fraction calls 1.
const ONE: f64 = 32768.0;

/// A member's part of the formula, as plain numbers or as one number for each lane.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Draws<T> {
    pub(crate) mix: T,
    /// Odd, so that multiplying by it loses no bit.
    pub(crate) spread: T,
    pub(crate) centre: T,
    pub(crate) radius: T,
    pub(crate) jitter: T,
}

impl Draws<i16> {
    pub(crate) fn of(member: &Member) -> Self {
        let keys = SplitMix64::seed_from_u64(member.seed).next_u64();
        let (low, high) = member.memory;
        Self {
            mix: keys as i16,
            spread: (keys >> 16) as i16 | 1,
            centre: fraction((low + high) / 2.0),
            radius: fraction((high - low) / 2.0),
            jitter: fraction(member.jitter),
        }
    }

    /// The memory strength γ of the variable with this key.
    pub(crate) fn strength(&self, key: Twice) -> f64 {
        real(self.centre) + real(self.radius) * real(self.first(key))
    }

    /// The factor on the prior of the variable with this key.
    pub(crate) fn jitter_factor(&self, key: Twice) -> f64 {
        1.0 + real(self.jitter) * real(self.first(key).wrapping_mul(self.spread))
    }

    fn first(&self, key: Twice) -> i16 {
        (key.get() ^ self.mix).wrapping_mul(self.spread)
    }
}

impl Draws<[i16; MAX_LANES]> {
    #[inline(always)]
    pub(crate) fn set_lane(&mut self, lane: usize, member: &Draws<i16>) {
        self.mix[lane] = member.mix;
        self.spread[lane] = member.spread;
        self.centre[lane] = member.centre;
        self.radius[lane] = member.radius;
        self.jitter[lane] = member.jitter;
    }
}

pub(crate) fn variable_keys(count: usize) -> Arc<[Twice]> {
    let mut random = SplitMix64::seed_from_u64(0);
    (0..count).map(|_| Twice::new(random.next_u64() as i16)).collect()
}

/// A factor in (−1, 1] for [`Simd::mul_fraction`](crate::vector::Simd::mul_fraction).
#[inline(always)]
pub(crate) fn fraction(value: f64) -> i16 {
    (value * ONE) as i16
}

fn real(fraction: i16) -> f64 {
    f64::from(fraction) / ONE
}
