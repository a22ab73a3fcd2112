use std::arch::x86_64::*;

use super::narrow::Narrow;
use super::simd::{Simd, Twice, intrinsics};

type V = __m512i;

#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let has_vectors = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw");
        (has_vectors && is_x86_feature_detected!("bmi2")).then_some(Self(()))
    }
}

impl Simd for Avx512 {
    const LANES: usize = 32;
    type Vector = V;
    type Mask = u32;
    type Narrow = Narrow;
    const PERMUTES: bool = true;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only if the CPU has these features.
        unsafe { enabled(work) }
    }

    fn narrow(self) -> Narrow {
        Narrow::detect().expect("AVX-512 includes AVX2")
    }

    #[inline(always)]
    fn mask(self, bits: u32) -> u32 {
        bits
    }

    intrinsics! {
        splat(value: i16) -> V = _mm512_set1_epi16(value);
        splat_twice(value: Twice) -> V = _mm512_set1_epi32(value.0);
        permute(source: V, lanes: V) -> V = _mm512_permutexvar_epi16(lanes, source);
        add(a: V, b: V) -> V = _mm512_adds_epi16(a, b);
        sub(a: V, b: V) -> V = _mm512_subs_epi16(a, b);
        add_wrapping(a: V, b: V) -> V = _mm512_add_epi16(a, b);
        sub_wrapping(a: V, b: V) -> V = _mm512_sub_epi16(a, b);
        min(a: V, b: V) -> V = _mm512_min_epi16(a, b);
        max(a: V, b: V) -> V = _mm512_max_epi16(a, b);
        min_unsigned(a: V, b: V) -> V = _mm512_min_epu16(a, b);
        max_unsigned(a: V, b: V) -> V = _mm512_max_epu16(a, b);
        xor(a: V, b: V) -> V = _mm512_xor_si512(a, b);
        mul_wrapping(a: V, b: V) -> V = _mm512_mullo_epi16(a, b);
        mul_fraction(a: V, b: V) -> V = _mm512_mulhrs_epi16(a, b);
        abs(a: V) -> V = _mm512_abs_epi16(a);
        sign_fill(a: V) -> V = _mm512_srai_epi16::<15>(a);
        negative_bits(a: V) -> u32 = _mm512_movepi16_mask(a);
        select(mask: u32, chosen: V, otherwise: V) -> V = _mm512_mask_blend_epi16(mask, otherwise, chosen);
        keep(mask: u32, a: V) -> V = _mm512_maskz_mov_epi16(mask, a);
        gather_bits(sets: &[u32; 16], lane: usize) -> u16 =
            _mm512_test_epi32_mask(bytemuck::cast(*sets), _mm512_set1_epi32(1 << lane));
        scatter_bits(sets: &mut [u32; 16], lane: usize, bits: u16) -> () = {
            let bit = _mm512_set1_epi32(1 << lane);
            let cleared = _mm512_andnot_si512(bit, bytemuck::cast(*sets));
            *sets = bytemuck::cast(_mm512_mask_or_epi32(cleared, bits, cleared, bit));
        };
    }
}
