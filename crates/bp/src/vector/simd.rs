//! The operations. A value of a type that implements [`Simd`] is proof that the CPU has its instructions.

use crate::lane_set::MAX_LANES;

/// A value in both halves of 32 bits. CPUs spread that over a vector as they load it, where 16 bits take a further step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Twice(pub(super) i32);

impl Twice {
    #[inline(always)]
    pub(crate) fn new(value: i16) -> Self {
        Self(i32::from(value) << 16 | i32::from(value as u16))
    }

    #[inline(always)]
    pub(crate) fn get(self) -> i16 {
        self.0 as i16
    }
}

/// A vector of 16-bit lanes. Where one bit stands for each lane, lane 0 is the lowest.
pub(crate) trait Simd: Copy + Send + 'static {
    const LANES: usize;
    type Vector: bytemuck::Pod + Send + Sync;
    type Mask: Copy + Send + Sync;
    /// The narrowest vectors that the same CPU has. They take less time and less cache where few lanes are in use.
    type Narrow: Simd;
    /// Whether [`permute`](Self::permute) is one instruction.
    const PERMUTES: bool = false;

    fn narrow(self) -> Self::Narrow;

    /// Runs `work` with these instructions enabled. It must be `#[inline(always)]`, as must all that it calls.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, value: i16) -> Self::Vector;
    fn splat_twice(self, value: Twice) -> Self::Vector;

    #[inline(always)]
    fn load(self, lanes: &[i16; MAX_LANES]) -> Self::Vector {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes[..Self::LANES]))
    }

    #[inline(always)]
    fn lane(vector: &Self::Vector, lane: usize) -> i16 {
        bytemuck::cast_slice(std::slice::from_ref(vector))[lane]
    }

    #[inline(always)]
    fn set_lane(vector: &mut Self::Vector, lane: usize, value: i16) {
        bytemuck::cast_slice_mut(std::slice::from_mut(vector))[lane] = value;
    }

    /// The smallest of all lanes, none of which is negative.
    #[inline(always)]
    fn least_unsigned(self, a: Self::Vector) -> i16 {
        (0..Self::LANES).fold(i16::MAX, |least, lane| least.min(Self::lane(&a, lane)))
    }

    /// For each lane the number of another, in the form that [`permute`](Self::permute) takes.
    #[inline(always)]
    fn permutation(self, lanes: &[i16; MAX_LANES]) -> Self::Vector {
        self.load(lanes)
    }

    /// Each lane gets the lane of `source` that `lanes` names.
    #[inline(always)]
    fn permute(self, source: Self::Vector, mut lanes: Self::Vector) -> Self::Vector {
        for lane in 0..Self::LANES {
            let value = Self::lane(&source, Self::lane(&lanes, lane) as usize);
            Self::set_lane(&mut lanes, lane, value);
        }
        lanes
    }

    /// Saturating.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Saturating.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// On some CPUs these two are twice as fast as those that saturate.
    fn add_wrapping(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_wrapping(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min_unsigned(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max_unsigned(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The low 16 bits of a·b.
    fn mul_wrapping(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a·b/2¹⁵, rounded half up.
    fn mul_fraction(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The magnitude, as an unsigned number.
    fn abs(self, a: Self::Vector) -> Self::Vector;
    /// −1 in negative lanes, and 0 in the others.
    fn sign_fill(self, a: Self::Vector) -> Self::Vector;
    fn negative_bits(self, a: Self::Vector) -> u32;

    fn mask(self, bits: u32) -> Self::Mask;
    fn select(self, mask: Self::Mask, chosen: Self::Vector, otherwise: Self::Vector) -> Self::Vector;
    /// Zeroes the lanes outside the mask.
    fn keep(self, mask: Self::Mask, a: Self::Vector) -> Self::Vector;

    /// Collects bit `lane` of each of 16 lane sets.
    #[inline(always)]
    fn gather_bits(self, sets: &[u32; 16], lane: usize) -> u16 {
        sets.iter().enumerate().fold(0, |bits, (index, set)| bits | (set >> lane & 1) << index) as u16
    }

    /// Writes `bits` to bit `lane` of each of 16 lane sets.
    #[inline(always)]
    fn scatter_bits(self, sets: &mut [u32; 16], lane: usize, bits: u16) {
        for (index, set) in sets.iter_mut().enumerate() {
            *set = *set & !(1 << lane) | u32::from(bits & 1 << index != 0) << lane;
        }
    }
}

/// Defines methods of [`Simd`] that are one expression of intrinsics on registers.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsics {
    ($($name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            // SAFETY: `self` exists only if the CPU has these instructions, and none of them takes a pointer.
            unsafe { $body }
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
pub(super) use intrinsics;
