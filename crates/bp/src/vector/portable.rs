use bytemuck::cast;
use wide::{i16x16, u16x16};

use super::simd::{Simd, Twice};

type V = i16x16;

/// Whatever the target always has: NEON on 64-bit ARM, SSE2 on x86-64, and plain loops elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Portable;

/// Defines methods of [`Simd`] that are one expression.
macro_rules! methods {
    ($($name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            $body
        }
    )*};
}

const LANE_BITS: [i16; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, i16::MIN];

impl Simd for Portable {
    const LANES: usize = 16;
    type Vector = V;
    type Mask = V;
    type Narrow = Self;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    methods! {
        narrow() -> Self = Self;
        splat(value: i16) -> V = V::splat(value);
        splat_twice(value: Twice) -> V = V::splat(value.get());
        add(a: V, b: V) -> V = a.saturating_add(b);
        sub(a: V, b: V) -> V = a.saturating_sub(b);
        add_wrapping(a: V, b: V) -> V = a + b;
        sub_wrapping(a: V, b: V) -> V = a - b;
        min(a: V, b: V) -> V = a.min(b);
        max(a: V, b: V) -> V = a.max(b);
        min_unsigned(a: V, b: V) -> V = a - cast::<u16x16, V>(cast::<V, u16x16>(a).saturating_sub(cast(b)));
        max_unsigned(a: V, b: V) -> V = b + cast::<u16x16, V>(cast::<V, u16x16>(a).saturating_sub(cast(b)));
        xor(a: V, b: V) -> V = a ^ b;
        mul_wrapping(a: V, b: V) -> V = a * b;
        mul_fraction(a: V, b: V) -> V = a.mul_scale_round(b);
        abs(a: V) -> V = a.max(V::ZERO - a);
        sign_fill(a: V) -> V = a >> 15;
        negative_bits(a: V) -> u32 = a.to_bitmask();
        mask(bits: u32) -> V = (V::splat(bits as i16) & V::from(LANE_BITS)).simd_eq(V::from(LANE_BITS));
        select(mask: V, chosen: V, otherwise: V) -> V = otherwise ^ (mask & (chosen ^ otherwise));
        keep(mask: V, a: V) -> V = mask & a;
    }
}
