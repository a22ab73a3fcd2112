use bytemuck::cast;
use wide::{i16x16, u16x16};

use super::Simd;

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

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn lane(vector: &V, lane: usize) -> i16 {
        vector.as_array()[lane]
    }

    #[inline(always)]
    fn set_lane(vector: &mut V, lane: usize, value: i16) {
        bytemuck::cast_mut::<V, [i16; 16]>(vector)[lane] = value;
    }

    methods! {
        splat(value: i16) -> V = V::splat(value);
        load(lanes: &[i16; 32]) -> V = cast::<_, [V; 2]>(*lanes)[0];
        add(a: V, b: V) -> V = a.saturating_add(b);
        sub(a: V, b: V) -> V = a.saturating_sub(b);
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
