use std::array::from_fn;

use super::Simd;

const LANES: usize = 16;
type V = [i16; LANES];

#[derive(Clone, Copy)]
pub(super) struct Portable;

/// Defines methods of [`Simd`] by what they do in one lane.
macro_rules! lanewise {
    ($($name:ident($($argument:ident),*) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: V),*) -> V {
            let mut result = [0; LANES];
            for lane in 0..LANES {
                $(let $argument = $argument[lane];)*
                result[lane] = $body;
            }
            result
        }
    )*};
}

impl Simd for Portable {
    const LANES: usize = LANES;
    type Vector = V;
    type Mask = V;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, value: i16) -> V {
        [value; LANES]
    }

    #[inline(always)]
    fn load(self, lanes: &[i16; 32]) -> V {
        from_fn(|lane| lanes[lane])
    }

    #[inline(always)]
    fn lane(vector: &V, lane: usize) -> i16 {
        vector[lane]
    }

    lanewise! {
        add(a, b) = a.saturating_add(b);
        sub(a, b) = a.saturating_sub(b);
        min(a, b) = a.min(b);
        max(a, b) = a.max(b);
        min_unsigned(a, b) = (a as u16).min(b as u16) as i16;
        max_unsigned(a, b) = (a as u16).max(b as u16) as i16;
        xor(a, b) = a ^ b;
        mul_wrapping(a, b) = a.wrapping_mul(b);
        // The high and low halves of the product apart, so that no lane has to widen.
        mul_fraction(a, b) = {
            let (high, low) = (((i32::from(a) * i32::from(b)) >> 16) as i16, a.wrapping_mul(b) as u16);
            high.wrapping_add(high).wrapping_add((((low >> 14) + 1) >> 1) as i16)
        };
        abs(a) = a.wrapping_abs();
        sign_fill(a) = a >> 15;
        select(mask, chosen, otherwise) = mask & chosen | !mask & otherwise;
        keep(mask, a) = mask & a;
    }

    #[inline(always)]
    fn negative_bits(self, a: V) -> u32 {
        let bits = self.keep(self.sign_fill(a), from_fn(|lane| 1 << lane));
        u32::from(bits.into_iter().fold(0, |all, bit| all | bit) as u16)
    }

    #[inline(always)]
    fn mask(self, bits: u32) -> V {
        from_fn(|lane| -i16::from(bits as u16 & 1 << lane != 0))
    }
}
