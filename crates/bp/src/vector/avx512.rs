use std::arch::x86_64::*;

use super::lanewise::{Lanewise, Twice, intrinsics};
use super::narrow::Narrow;
use super::simd::Simd;

type V = __m512i;

#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let has_vectors = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw");
        (has_vectors && is_x86_feature_detected!("bmi2")).then_some(Self(()))
    }
}

impl Lanewise for Avx512 {
    const LANES: usize = 32;
    type Element = i16;
    type Vector = V;
    type Mask = u32;
    type Set = u32;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only if the CPU has these features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn mask(self, bits: u32) -> u32 {
        bits
    }

    intrinsics! {
        splat(value: i16) -> V = _mm512_set1_epi16(value);
        splat_twice(value: Twice) -> V = _mm512_set1_epi32(value.0);
        add(a: V, b: V) -> V = _mm512_adds_epi16(a, b);
        sub(a: V, b: V) -> V = _mm512_subs_epi16(a, b);
        add_wrapping(a: V, b: V) -> V = _mm512_add_epi16(a, b);
        sub_wrapping(a: V, b: V) -> V = _mm512_sub_epi16(a, b);
        min(a: V, b: V) -> V = _mm512_min_epi16(a, b);
        max(a: V, b: V) -> V = _mm512_max_epi16(a, b);
        min_unsigned(a: V, b: V) -> V = _mm512_min_epu16(a, b);
        max_unsigned(a: V, b: V) -> V = _mm512_max_epu16(a, b);
        xor(a: V, b: V) -> V = _mm512_xor_si512(a, b);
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

impl Simd for Avx512 {
    type Bytes = Bytes;
    type Narrow = Narrow;
    const PERMUTES: bool = true;

    fn narrow(self) -> Narrow {
        Narrow::detect().expect("AVX-512 includes AVX2")
    }

    fn bytes(self) -> Bytes {
        Bytes { cpu: self, even_lanes: 0x5555_5555_5555_5555 }
    }

    intrinsics! {
        permute(source: V, lanes: V) -> V = _mm512_permutexvar_epi16(lanes, source);
        mul_wrapping(a: V, b: V) -> V = _mm512_mullo_epi16(a, b);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Bytes {
    cpu: Avx512,
    /// As a constant, it would make the compiler turn one masked shuffle into three instructions.
    even_lanes: u64,
}

impl Lanewise for Bytes {
    const LANES: usize = 64;
    type Element = i8;
    type Vector = V;
    type Mask = u64;
    type Set = u64;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        self.cpu.enable(work)
    }

    #[inline(always)]
    fn mask(self, bits: u64) -> u64 {
        bits
    }

    /// Products have 16 bits, so the even lanes and the odd ones take turns. Each result is a product's high byte.
    #[inline(always)]
    fn mul_fraction(self, a: V, fraction: V) -> V {
        let (of_even, of_odd) = (self.keep(self.even_lanes, fraction), self.keep(!self.even_lanes, fraction));
        let high_bytes: V = bytemuck::cast::<[u8; 64], V>(std::array::from_fn(|lane| (lane as u8 % 16) | 1));
        // SAFETY: `self` exists only if the CPU has these instructions, and none of them takes a pointer.
        unsafe {
            let half = _mm512_set1_epi16(128);
            let even = _mm512_add_epi16(_mm512_maddubs_epi16(of_even, a), half);
            let odd = _mm512_add_epi16(_mm512_maddubs_epi16(of_odd, a), half);
            _mm512_mask_shuffle_epi8(odd, self.even_lanes, even, high_bytes)
        }
    }

    intrinsics! {
        splat(value: i16) -> V = _mm512_set1_epi8(value as i8);
        add(a: V, b: V) -> V = _mm512_adds_epi8(a, b);
        sub(a: V, b: V) -> V = _mm512_subs_epi8(a, b);
        add_wrapping(a: V, b: V) -> V = _mm512_add_epi8(a, b);
        sub_wrapping(a: V, b: V) -> V = _mm512_sub_epi8(a, b);
        min(a: V, b: V) -> V = _mm512_min_epi8(a, b);
        max(a: V, b: V) -> V = _mm512_max_epi8(a, b);
        min_unsigned(a: V, b: V) -> V = _mm512_min_epu8(a, b);
        max_unsigned(a: V, b: V) -> V = _mm512_max_epu8(a, b);
        xor(a: V, b: V) -> V = _mm512_xor_si512(a, b);
        abs(a: V) -> V = _mm512_abs_epi8(a);
        sign_fill(a: V) -> V = _mm512_movm_epi8(_mm512_movepi8_mask(a));
        negative_bits(a: V) -> u64 = _mm512_movepi8_mask(a);
        select(mask: u64, chosen: V, otherwise: V) -> V = _mm512_mask_blend_epi8(mask, otherwise, chosen);
        keep(mask: u64, a: V) -> V = _mm512_maskz_mov_epi8(mask, a);
        gather_bits(sets: &[u64; 16], lane: usize) -> u16 = {
            let [low, high]: [V; 2] = bytemuck::cast(*sets);
            let bit = _mm512_set1_epi64(1 << lane);
            _mm512_kunpackb(_mm512_test_epi64_mask(high, bit).into(), _mm512_test_epi64_mask(low, bit).into())
        };
        scatter_bits(sets: &mut [u64; 16], lane: usize, bits: u16) -> () = {
            let bit = _mm512_set1_epi64(1 << lane);
            for (half, bits) in sets.as_chunks_mut::<8>().0.iter_mut().zip(bits.to_le_bytes()) {
                let cleared = _mm512_andnot_si512(bit, bytemuck::cast(*half));
                *half = bytemuck::cast(_mm512_mask_or_epi64(cleared, bits, cleared, bit));
            }
        };
    }
}
