use std::arch::x86_64::*;

use super::narrow::Narrow;
use super::simd::{Simd, Twice, intrinsics};

type V = __m256i;

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }
}

impl Simd for Avx2 {
    const LANES: usize = 16;
    type Vector = V;
    type Mask = V;
    type Narrow = Narrow;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only if the CPU has this feature.
        unsafe { enabled(work) }
    }

    fn narrow(self) -> Narrow {
        Narrow::detect().expect("the CPU has AVX2")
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
        mul_wrapping(a: V, b: V) -> V = _mm256_mullo_epi16(a, b);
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
