use bytemuck::cast;
use wide::{i8x32, i16x16, u8x32, u16x16};

use super::lanewise::Lanewise;
use super::simd::Simd;

type V = i16x16;
type B = i8x32;

/// Whatever the target always has: NEON on 64-bit ARM, SSE2 on x86-64, and plain loops elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Portable;

/// Defines methods that are one expression.
macro_rules! methods {
    ($($name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            $body
        }
    )*};
}

const LANE_BITS: [i16; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, i16::MIN];

impl Lanewise for Portable {
    const LANES: usize = 16;
    type Element = i16;
    type Vector = V;
    type Mask = V;
    type Set = u32;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    methods! {
        splat(value: i16) -> V = V::splat(value);
        add(a: V, b: V) -> V = a.saturating_add(b);
        sub(a: V, b: V) -> V = a.saturating_sub(b);
        add_wrapping(a: V, b: V) -> V = a + b;
        sub_wrapping(a: V, b: V) -> V = a - b;
        min(a: V, b: V) -> V = a.min(b);
        max(a: V, b: V) -> V = a.max(b);
        min_unsigned(a: V, b: V) -> V = a - cast::<u16x16, V>(cast::<V, u16x16>(a).saturating_sub(cast(b)));
        max_unsigned(a: V, b: V) -> V = b + cast::<u16x16, V>(cast::<V, u16x16>(a).saturating_sub(cast(b)));
        xor(a: V, b: V) -> V = a ^ b;
        mul_fraction(a: V, b: V) -> V = a.mul_scale_round(b);
        abs(a: V) -> V = a.max(V::ZERO - a);
        sign_fill(a: V) -> V = a >> 15;
        negative_bits(a: V) -> u32 = a.to_bitmask();
        mask(bits: u32) -> V = (V::splat(bits as i16) & V::from(LANE_BITS)).simd_eq(V::from(LANE_BITS));
        select(mask: V, chosen: V, otherwise: V) -> V = otherwise ^ (mask & (chosen ^ otherwise));
        keep(mask: V, a: V) -> V = mask & a;
    }
}

impl Simd for Portable {
    type Bytes = Bytes;
    type Narrow = Self;

    methods! {
        bytes() -> Bytes = Bytes;
        narrow() -> Self = Self;
        mul_wrapping(a: V, b: V) -> V = a * b;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Bytes;

impl Lanewise for Bytes {
    const LANES: usize = 32;
    type Element = i8;
    type Vector = B;
    type Mask = B;
    type Set = u32;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    methods! {
        splat(value: i16) -> B = B::splat(value as i8);
        add(a: B, b: B) -> B = a.saturating_add(b);
        sub(a: B, b: B) -> B = a.saturating_sub(b);
        add_wrapping(a: B, b: B) -> B = a + b;
        sub_wrapping(a: B, b: B) -> B = a - b;
        min(a: B, b: B) -> B = a.min(b);
        max(a: B, b: B) -> B = a.max(b);
        min_unsigned(a: B, b: B) -> B = cast(cast::<B, u8x32>(a).min(cast(b)));
        max_unsigned(a: B, b: B) -> B = cast(cast::<B, u8x32>(a).max(cast(b)));
        xor(a: B, b: B) -> B = a ^ b;
        // Products have 16 bits, so the low bytes and the high ones take turns. Each result is a product's high byte.
        mul_fraction(a: B, fraction: B) -> B = {
            let (a, fraction): (V, V) = (cast(a), cast(fraction));
            let (low_bytes, half) = (V::splat(0xff), V::splat(128));
            let low: V = ((a << 8) >> 8) * (fraction & low_bytes) + half;
            let high: V = (a >> 8) * ((fraction >> 8) & low_bytes) + half;
            cast::<V, B>(((low >> 8) & low_bytes) | (high & !low_bytes))
        };
        abs(a: B) -> B = a.max(B::ZERO - a);
        sign_fill(a: B) -> B = a.simd_lt(B::ZERO);
        negative_bits(a: B) -> u32 = a.to_bitmask();
        mask(bits: u32) -> B = {
            let spread: B = cast(bits.to_le_bytes().map(|byte| u64::from_ne_bytes([byte; 8])));
            let lane_bits: B = cast([[1u8, 2, 4, 8, 16, 32, 64, 128]; 4]);
            (spread & lane_bits).simd_eq(lane_bits)
        };
        select(mask: B, chosen: B, otherwise: B) -> B = otherwise ^ (mask & (chosen ^ otherwise));
        keep(mask: B, a: B) -> B = mask & a;
    }
}
