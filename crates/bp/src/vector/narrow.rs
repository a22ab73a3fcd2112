use std::arch::x86_64::*;

// This and `avx2` must import each other: AVX2 names these as its narrowest vectors, and these hold its proof of the CPU.
use super::avx2::Avx2;
use super::lanewise::{Lanewise, Twice, intrinsics};
use super::simd::Simd;
use crate::lane_set::MAX_LANES;

type V = __m128i;

/// Eight lanes, on a CPU with AVX2.
#[derive(Clone, Copy)]
pub(super) struct Narrow(Avx2);

impl Narrow {
    pub(super) fn detect() -> Option<Self> {
        Avx2::detect().map(Self)
    }
}

impl Lanewise for Narrow {
    const LANES: usize = 8;
    type Element = i16;
    type Vector = V;
    type Mask = V;
    type Set = u32;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.enable(work)
    }

    intrinsics! {
        splat(value: i16) -> V = _mm_set1_epi16(value);
        splat_twice(value: Twice) -> V = _mm_set1_epi32(value.0);
        add(a: V, b: V) -> V = _mm_adds_epi16(a, b);
        sub(a: V, b: V) -> V = _mm_subs_epi16(a, b);
        add_wrapping(a: V, b: V) -> V = _mm_add_epi16(a, b);
        sub_wrapping(a: V, b: V) -> V = _mm_sub_epi16(a, b);
        min(a: V, b: V) -> V = _mm_min_epi16(a, b);
        max(a: V, b: V) -> V = _mm_max_epi16(a, b);
        min_unsigned(a: V, b: V) -> V = _mm_min_epu16(a, b);
        max_unsigned(a: V, b: V) -> V = _mm_max_epu16(a, b);
        xor(a: V, b: V) -> V = _mm_xor_si128(a, b);
        mul_fraction(a: V, b: V) -> V = _mm_mulhrs_epi16(a, b);
        abs(a: V) -> V = _mm_abs_epi16(a);
        sign_fill(a: V) -> V = _mm_srai_epi16::<15>(a);
        negative_bits(a: V) -> u32 = _mm_movemask_epi8(_mm_packs_epi16(a, _mm_setzero_si128())) as u32;
        mask(bits: u32) -> V = {
            let lane_bits: V = bytemuck::cast::<[u16; 8], V>(std::array::from_fn(|lane| 1 << lane));
            _mm_cmpeq_epi16(_mm_and_si128(_mm_set1_epi16(bits as i16), lane_bits), lane_bits)
        };
        select(mask: V, chosen: V, otherwise: V) -> V = _mm_blendv_epi8(otherwise, chosen, mask);
        keep(mask: V, a: V) -> V = _mm_and_si128(mask, a);
    }

    #[inline(always)]
    fn gather_bits(self, sets: &[u32; 16], lane: usize) -> u16 {
        self.0.gather_bits(sets, lane)
    }
}

impl Simd for Narrow {
    type Bytes = <Avx2 as Simd>::Bytes;
    type Narrow = Self;
    const PERMUTES: bool = true;

    fn bytes(self) -> Self::Bytes {
        self.0.bytes()
    }

    fn narrow(self) -> Self {
        self
    }

    /// The instruction moves bytes, so each lane names its two.
    fn permutation(self, lanes: &[i16; MAX_LANES]) -> V {
        self.load(&lanes.map(|lane| (2 * lane + 1) << 8 | (2 * lane)))
    }

    intrinsics! {
        permute(source: V, lanes: V) -> V = _mm_shuffle_epi8(source, lanes);
        least_unsigned(a: V) -> i16 = _mm_cvtsi128_si32(_mm_minpos_epu16(a)) as i16;
        mul_wrapping(a: V, b: V) -> V = _mm_mullo_epi16(a, b);
    }
}
