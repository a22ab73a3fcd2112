//! Each lane's iteration, and what follows from it.

use crate::Scale;
use crate::draws::fraction;
use crate::vector::{Element, Lanewise, Simd};

/// The iterations after which the parallel schedule [nudges](Clock::nudge) the priors.
const NUDGE_AFTER: i16 = 128;
/// 2³² divided by the golden ratio, which scatters consecutive numbers.
const SCATTER: usize = 0x9e37_79b9;

#[derive(Clone, Copy)]
pub(super) struct Clock<S: Lanewise> {
    rule: Scale,
    /// Each lane's factor on its check messages, as a fraction.
    pub(super) scale: S::Vector,
    /// Counted from 0.
    age: S::Vector,
}

impl<S: Lanewise> Clock<S> {
    /// The largest fraction, and one just under ½, so that halving again and again ends at zero in spite of the rounding.
    const NEARLY_ONE: i16 = if S::Element::IS_BYTE { u8::MAX as i16 } else { i16::MAX };
    const NEARLY_HALF: i16 = Self::NEARLY_ONE / 2;

    pub(super) fn new(simd: S, rule: Scale) -> Self {
        let scale = match rule {
            Scale::Adaptive => Self::NEARLY_ONE,
            // With an odd fraction no product is half way between two units, so both signs round alike.
            Scale::Fixed(scale) if S::Element::IS_BYTE => (scale * f64::from(Self::NEARLY_ONE)) as i16 | 1,
            Scale::Fixed(scale) => fraction(scale),
        };
        Self { rule, scale: simd.splat(scale), age: simd.splat(0) }
    }

    /// Begins an iteration, which is the first for the lanes `cleared`.
    #[inline(always)]
    pub(super) fn tick(&mut self, s: S, cleared: u64) {
        self.age = s.keep(s.mask_of(!cleared), s.add(self.age, s.splat(1)));
        if self.rule == Scale::Adaptive {
            // What the scale lacks of 1 is 2⁻ᵗ in iteration t.
            let (one, half) = (s.splat(Self::NEARLY_ONE), s.splat(Self::NEARLY_HALF));
            let halved = s.mul_fraction(s.sub_wrapping(one, self.scale), half);
            self.scale = s.sub_wrapping(one, s.select(s.mask_of(cleared), half, halved));
            if S::Element::IS_BYTE {
                // The next odd fraction, as above.
                self.scale = s.max_unsigned(self.scale, s.xor(self.scale, s.splat(1)));
            }
        }
    }

    /// Whether the scale is the same in every iteration.
    pub(super) fn is_steady(&self) -> bool {
        self.rule != Scale::Adaptive
    }
}

impl<S: Simd> Clock<S> {
    /// The lanes that are due for a nudge.
    #[inline(always)]
    pub(super) fn late(&self, s: S) -> u32 {
        s.negative_bits(s.sub(s.splat(NUDGE_AFTER), self.age))
    }

    /// What to add to the priors of the variables with these [keys](nudge_key): 0 or −1.
    ///
    /// Under equal priors the parallel schedule can treat the two halves of a stabiliser exactly alike, and never choose.
    /// In `f64`, rounding errors grow until they end that. Integers have none, so after about as many iterations a
    /// changing half of the priors loses one unit.
    #[inline(always)]
    pub(super) fn nudge(&self, s: S, keys: S::Vector) -> S::Vector {
        s.sign_fill(s.mul_wrapping(self.age, keys))
    }
}

#[inline(always)]
pub(super) fn nudge_key(variable: usize) -> i16 {
    (variable.wrapping_mul(SCATTER) >> 8) as i16
}
