use std::arch::x86_64::*;

use super::lanewise::{Lanewise, Twice, intrinsics};
use super::narrow::Narrow;
use super::simd::Simd;

type V = __m256i;

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }
}

impl Lanewise for Avx2 {
    const LANES: usize = 16;
    type Element = i16;
    type Vector = V;
    type Mask = V;
    type Set = u32;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only if the CPU has this feature.
        unsafe { enabled(work) }
    }

    intrinsics! {
        splat(value: i16) -> V = _mm256_set1_epi16(value);
        splat_twice(value: Twice) -> V = _mm256_set1_epi32(value.0);
        add(a: V, b: V) -> V = _mm256_adds_epi16(a, b);
        sub(a: V, b: V) -> V = _mm256_subs_epi16(a, b);
        add_wrapping(a: V, b: V) -> V = _mm256_add_epi16(a, b);
        sub_wrapping(a: V, b: V) -> V = _mm256_sub_epi16(a, b);
        min(a: V, b: V) -> V = _mm256_min_epi16(a, b);
        max(a: V, b: V) -> V = _mm256_max_epi16(a, b);
        min_unsigned(a: V, b: V) -> V = _mm256_min_epu16(a, b);
        max_unsigned(a: V, b: V) -> V = _mm256_max_epu16(a, b);
        xor(a: V, b: V) -> V = _mm256_xor_si256(a, b);
        mul_fraction(a: V, b: V) -> V = _mm256_mulhrs_epi16(a, b);
        abs(a: V) -> V = _mm256_abs_epi16(a);
        sign_fill(a: V) -> V = _mm256_srai_epi16::<15>(a);
        negative_bits(a: V) -> u32 =
            _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a))) as u32;
        mask(bits: u32) -> V = {
            let lane_bits: V = bytemuck::cast::<[u16; 16], V>(std::array::from_fn(|lane| 1 << lane));
            _mm256_cmpeq_epi16(_mm256_and_si256(_mm256_set1_epi16(bits as i16), lane_bits), lane_bits)
        };
        select(mask: V, chosen: V, otherwise: V) -> V = _mm256_blendv_epi8(otherwise, chosen, mask);
        keep(mask: V, a: V) -> V = _mm256_and_si256(mask, a);
        gather_bits(sets: &[u32; 16], lane: usize) -> u16 = {
            let [low, high]: [V; 2] = bytemuck::cast(*sets);
            let to_top = _mm256_set1_epi32(31 - lane as i32);
            let low = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_sllv_epi32(low, to_top)));
            let high = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_sllv_epi32(high, to_top)));
            (high << 8 | low) as u16
        };
    }
}

impl Simd for Avx2 {
    type Bytes = Bytes;
    type Narrow = Narrow;

    fn narrow(self) -> Narrow {
        Narrow::detect().expect("the CPU has AVX2")
    }

    fn bytes(self) -> Bytes {
        Bytes(self)
    }

    intrinsics! {
        mul_wrapping(a: V, b: V) -> V = _mm256_mullo_epi16(a, b);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Bytes(Avx2);

impl Lanewise for Bytes {
    const LANES: usize = 32;
    type Element = i8;
    type Vector = V;
    type Mask = V;
    type Set = u32;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.enable(work)
    }

    #[inline(always)]
    fn gather_bits(self, sets: &[u32; 16], lane: usize) -> u16 {
        self.0.gather_bits(sets, lane)
    }

    intrinsics! {
        splat(value: i16) -> V = _mm256_set1_epi8(value as i8);
        add(a: V, b: V) -> V = _mm256_adds_epi8(a, b);
        sub(a: V, b: V) -> V = _mm256_subs_epi8(a, b);
        add_wrapping(a: V, b: V) -> V = _mm256_add_epi8(a, b);
        sub_wrapping(a: V, b: V) -> V = _mm256_sub_epi8(a, b);
        min(a: V, b: V) -> V = _mm256_min_epi8(a, b);
        max(a: V, b: V) -> V = _mm256_max_epi8(a, b);
        min_unsigned(a: V, b: V) -> V = _mm256_min_epu8(a, b);
        max_unsigned(a: V, b: V) -> V = _mm256_max_epu8(a, b);
        xor(a: V, b: V) -> V = _mm256_xor_si256(a, b);
        // Products have 16 bits, so the even lanes and the odd ones take turns. Each result is a product's high byte.
        mul_fraction(a: V, fraction: V) -> V = {
            let (low_bytes, half) = (_mm256_set1_epi16(0xff), _mm256_set1_epi16(128));
            let even = _mm256_add_epi16(_mm256_maddubs_epi16(_mm256_and_si256(low_bytes, fraction), a), half);
            let odd = _mm256_add_epi16(_mm256_maddubs_epi16(_mm256_andnot_si256(low_bytes, fraction), a), half);
            _mm256_or_si256(_mm256_srli_epi16::<8>(even), _mm256_andnot_si256(low_bytes, odd))
        };
        abs(a: V) -> V = _mm256_abs_epi8(a);
        sign_fill(a: V) -> V = _mm256_cmpgt_epi8(_mm256_setzero_si256(), a);
        negative_bits(a: V) -> u32 = _mm256_movemask_epi8(a) as u32;
        mask(bits: u32) -> V = {
            let byte_of_lane: V = bytemuck::cast::<[u8; 32], V>(std::array::from_fn(|lane| lane as u8 / 8));
            let lane_bits: V = bytemuck::cast::<[u8; 32], V>(std::array::from_fn(|lane| 1 << (lane % 8)));
            let spread = _mm256_shuffle_epi8(_mm256_set1_epi32(bits as i32), byte_of_lane);
            _mm256_cmpeq_epi8(_mm256_and_si256(spread, lane_bits), lane_bits)
        };
        select(mask: V, chosen: V, otherwise: V) -> V = _mm256_blendv_epi8(otherwise, chosen, mask);
        keep(mask: V, a: V) -> V = _mm256_and_si256(mask, a);
    }
}
