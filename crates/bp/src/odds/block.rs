//! A few numbers side by side, and sum-product's formulas on them. The compiler makes each loop one instruction.

use std::ops::Mul;

use decoding::CERTAIN;

use crate::float::TANH_CAP;

/// The numbers in a vector of 512 bits.
pub(super) const LANES: usize = 8;

/// Odds are held below this, so that a certain flip gives no ∞/∞.
const MOST_ODDS: f64 = 1e300;

#[derive(Clone, Copy)]
pub(super) struct Block<const N: usize>(pub(super) [f64; N]);

impl<const N: usize> Block<N> {
    pub(super) const ONE: Self = Self([1.0; N]);

    #[inline(always)]
    pub(super) fn zip(mut self, other: Self, formula: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..N {
            self.0[lane] = formula(self.0[lane], other.0[lane]);
        }
        self
    }

    /// A variable's posterior odds, from its prior odds and the product of its messages.
    #[inline(always)]
    pub(super) fn posterior(prior: Self, messages: Self) -> Self {
        prior.zip(messages, |prior, messages| at_most(prior * messages, MOST_ODDS))
    }

    /// What a variable tells a check: the leaning of its posterior without that check's message.
    #[inline(always)]
    pub(super) fn leaning(posterior: Self, message: Self) -> Self {
        posterior.zip(message, |posterior, message| (message - posterior) / (message + posterior))
    }

    /// What a check tells a variable, from the product of the leanings before it and that of those after it.
    #[inline(always)]
    pub(super) fn message(before: Self, after: Self) -> Self {
        before.zip(after, |before, after| {
            let leaning = at_least(at_most(before * after, TANH_CAP), -TANH_CAP);
            (1.0 - leaning) / (1.0 + leaning)
        })
    }

    /// Negates the lanes in which these posterior odds decide for a flip.
    #[inline(always)]
    pub(super) fn flipped_by(self, posterior: Self) -> Self {
        self.zip(posterior, |sign, posterior| if is_flipped(posterior) { -sign } else { sign })
    }

    /// Bit i is whether lane i is negative.
    #[inline(always)]
    pub(super) fn negative_bits(self) -> u32 {
        self.0.iter().enumerate().fold(0, |bits, (lane, value)| bits | u32::from(value.is_sign_negative()) << lane)
    }
}

impl<const N: usize> Mul for Block<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
}

/// Replaces a check's messages. `posterior` gives that of the variable at a position, and `sign` is −1 if the check is
/// violated. `leanings` is scratch space of at least the same length.
#[inline(always)]
pub(super) fn update_check<const N: usize>(
    sign: Block<N>,
    posterior: impl Fn(usize) -> Block<N>,
    messages: &mut [Block<N>],
    leanings: &mut [Block<N>],
) {
    let leanings = &mut leanings[..messages.len()];
    let mut before = sign;
    for (position, (message, leaning)) in messages.iter_mut().zip(&mut *leanings).enumerate() {
        *leaning = Block::leaning(posterior(position), *message);
        *message = before;
        before = before * *leaning;
    }
    let mut after = Block::ONE;
    for (message, &leaning) in messages.iter_mut().zip(&*leanings).rev() {
        *message = Block::message(*message, after);
        after = after * leaning;
    }
}

#[inline(always)]
pub(super) fn is_flipped(odds: f64) -> bool {
    odds > 1.0
}

pub(super) fn from_llr(llr: f64) -> f64 {
    (-llr).exp().min(MOST_ODDS)
}

pub(super) fn to_llr(odds: f64) -> f64 {
    (0.0 - odds.ln()).min(CERTAIN)
}

/// Unlike `f64::min`, which must look out for NaN, this is one instruction.
#[inline(always)]
fn at_most(value: f64, limit: f64) -> f64 {
    if value < limit { value } else { limit }
}

#[inline(always)]
fn at_least(value: f64, limit: f64) -> f64 {
    if value > limit { value } else { limit }
}
