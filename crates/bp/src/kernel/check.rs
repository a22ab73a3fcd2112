//! Min-sum at one check of any weight, in two passes over its incoming messages.
//!
//! A check tells each variable the smallest size among the others. That is the least of all, except for the edge that
//! has it, which gets the second least:
//!
//! ```text
//! incoming         80   −25   100      least 25, second 80, one minus sign
//! reply           −25    80   −25      at scale 1, for a check that is not violated
//! ```

use crate::vector::{Element, Lanewise, Simd};

/// What a check has heard so far.
pub(crate) struct Heard<S: Lanewise> {
    simd: S,
    least: S::Vector,
    second: S::Vector,
    /// In the top bit, the parity of the check and all signs.
    signs: S::Vector,
}

impl<S: Lanewise> Heard<S> {
    /// No reply is larger than `cap`. `least` is the cap too, or the size of a further message that is not negative.
    #[inline(always)]
    pub(crate) fn new(simd: S, violated: S::Set, least: S::Vector, cap: S::Vector) -> Self {
        Self { simd, least, second: cap, signs: simd.keep(simd.mask(violated), simd.splat(-1)) }
    }

    #[inline(always)]
    pub(crate) fn hear(&mut self, incoming: S::Vector) {
        let s = self.simd;
        let size = s.abs(incoming);
        self.second = s.min_unsigned(self.second, s.max_unsigned(self.least, size));
        self.least = s.min_unsigned(self.least, size);
        self.signs = s.xor(self.signs, incoming);
    }

    /// Where the lanes have heard different edges of one check, gives each what all have heard.
    #[inline(always)]
    pub(super) fn join_lanes(&mut self)
    where
        S: Simd,
    {
        let s = self.simd;
        let least = s.least_unsigned(self.least);
        let holders = s.negative_bits(s.sub_wrapping(self.least, s.splat(least + 1)));
        let is_shared = holders.count_ones() > 1;
        let rest = s.select(s.mask(holders), self.second, self.least);
        self.second = s.splat(if is_shared { least } else { s.least_unsigned(rest) });
        self.least = s.splat(least);
        self.signs = s.splat(-i16::from(s.negative_bits(self.signs).count_ones() % 2 == 1));
    }

    /// The reply to one of the messages, once all are heard.
    #[inline(always)]
    pub(crate) fn reply(&self, incoming: S::Vector, scale: S::Vector) -> S::Vector {
        let s = self.simd;
        // Clipped to `second`, a size is one of the two minima, and the other is the least of the rest.
        let size = s.xor(s.xor(self.least, self.second), s.min_unsigned(s.abs(incoming), self.second));
        signed(s, size, scale, self.signs, incoming)
    }
}

/// The replies of a short row, whose messages fit in registers. Running minima from both ends take fewer steps there.
#[inline(always)]
pub(super) fn replies<S: Lanewise, const DEGREE: usize>(
    s: S,
    violated: S::Set,
    cap: S::Vector,
    scale: S::Vector,
    incoming: &[S::Vector; DEGREE],
) -> [S::Vector; DEGREE] {
    let mut signs = s.keep(s.mask(violated), s.splat(-1));
    let mut replies = [cap; DEGREE];
    let mut before = cap;
    for (reply, &incoming) in replies.iter_mut().zip(incoming) {
        *reply = before;
        before = s.min_unsigned(before, s.abs(incoming));
        signs = s.xor(signs, incoming);
    }
    // Read as unsigned, −1 is the largest size.
    let mut after = s.splat(-1);
    for (reply, &incoming) in replies.iter_mut().zip(incoming).rev() {
        *reply = signed(s, s.min_unsigned(*reply, after), scale, signs, incoming);
        after = s.min_unsigned(after, s.abs(incoming));
    }
    replies
}

/// The scaled size, with the parity of all `signs` but that of `incoming`.
#[inline(always)]
fn signed<S: Lanewise>(s: S, size: S::Vector, scale: S::Vector, signs: S::Vector, incoming: S::Vector) -> S::Vector {
    if S::Element::IS_BYTE {
        let minus = s.sign_fill(s.xor(signs, incoming));
        return s.sub_wrapping(s.xor(s.mul_fraction(size, scale), minus), minus);
    }
    // Inverting every bit of the scale negates it to within 2⁻¹⁵, so signs are applied by XOR.
    let row_scale = s.xor(scale, s.sign_fill(signs));
    s.mul_fraction(size, s.xor(row_scale, s.sign_fill(incoming)))
}
