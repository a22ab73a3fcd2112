//! The operations that lanes of 8 bits and of 16 both have. They are all that plain min-sum needs.

use std::ops::{BitOr, BitXor};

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

/// A word with a bit for each lane. Lane 0 is the lowest.
pub(crate) trait Set:
    bytemuck::Pod + Eq + Send + Sync + Into<u64> + BitOr<Output = Self> + BitXor<Output = Self>
{
    /// The lanes that it has room for.
    fn of(lanes: u64) -> Self;
}

impl Set for u32 {
    #[inline(always)]
    fn of(lanes: u64) -> Self {
        lanes as Self
    }
}

impl Set for u64 {
    #[inline(always)]
    fn of(lanes: u64) -> Self {
        lanes
    }
}

/// The number in one lane. Outside the vectors it is always an `i16`.
pub(crate) trait Element: bytemuck::Pod + Into<i16> {
    const IS_BYTE: bool;
    /// The value must be in range.
    fn of(value: i16) -> Self;
}

impl Element for i16 {
    const IS_BYTE: bool = false;

    #[inline(always)]
    fn of(value: i16) -> Self {
        value
    }
}

impl Element for i8 {
    const IS_BYTE: bool = true;

    #[inline(always)]
    fn of(value: i16) -> Self {
        value as Self
    }
}

/// A vector of lanes. A value of a type that implements this is proof that the CPU has its instructions.
pub(crate) trait Lanewise: Copy + Send + 'static {
    const LANES: usize;
    type Element: Element;
    type Vector: bytemuck::Pod + Send + Sync;
    type Mask: Copy + Send + Sync;
    type Set: Set;

    /// Runs `work` with these instructions enabled. It must be `#[inline(always)]`, as must all that it calls.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, value: i16) -> Self::Vector;

    #[inline(always)]
    fn splat_twice(self, value: Twice) -> Self::Vector {
        self.splat(value.get())
    }

    #[inline(always)]
    fn lane(vector: &Self::Vector, lane: usize) -> i16 {
        bytemuck::cast_slice::<_, Self::Element>(std::slice::from_ref(vector))[lane].into()
    }

    #[inline(always)]
    fn set_lane(vector: &mut Self::Vector, lane: usize, value: i16) {
        bytemuck::cast_slice_mut(std::slice::from_mut(vector))[lane] = Self::Element::of(value);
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
    /// The product, rounded half up. A fraction of 16 bits is signed and counts 2⁻¹⁵, and one of 8 is unsigned and counts 2⁻⁸.
    fn mul_fraction(self, a: Self::Vector, fraction: Self::Vector) -> Self::Vector;
    /// The magnitude, as an unsigned number.
    fn abs(self, a: Self::Vector) -> Self::Vector;
    /// −1 in negative lanes, and 0 in the others.
    fn sign_fill(self, a: Self::Vector) -> Self::Vector;
    fn negative_bits(self, a: Self::Vector) -> Self::Set;

    fn mask(self, bits: Self::Set) -> Self::Mask;
    fn select(self, mask: Self::Mask, chosen: Self::Vector, otherwise: Self::Vector) -> Self::Vector;
    /// Zeroes the lanes outside the mask.
    fn keep(self, mask: Self::Mask, a: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn mask_of(self, lanes: u64) -> Self::Mask {
        self.mask(Self::Set::of(lanes))
    }

    /// Collects bit `lane` of each of 16 lane sets.
    #[inline(always)]
    fn gather_bits(self, sets: &[Self::Set; 16], lane: usize) -> u16 {
        let bit_of = |set: Self::Set| u16::from(set.into() >> lane & 1 == 1);
        sets.iter().enumerate().fold(0, |bits, (index, &set)| bits | bit_of(set) << index)
    }

    /// Writes `bits` to bit `lane` of each of 16 lane sets.
    #[inline(always)]
    fn scatter_bits(self, sets: &mut [Self::Set; 16], lane: usize, bits: u16) {
        let own = Self::Set::of(1 << lane);
        for (index, set) in sets.iter_mut().enumerate() {
            let to_clear = if bits & 1 << index == 0 { own } else { Self::Set::of(0) };
            *set = (*set | own) ^ to_clear;
        }
    }
}

/// Defines methods that are one expression of intrinsics on registers.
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
