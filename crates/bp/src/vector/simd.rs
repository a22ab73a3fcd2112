//! The further operations of 16-bit lanes, for memory and for the kernels that take one syndrome.

use super::lanewise::Lanewise;
use crate::lane_set::MAX_LANES;

/// A vector of 16-bit lanes.
pub(crate) trait Simd: Lanewise<Element = i16, Set = u32> {
    /// The 8-bit lanes of the same back end.
    type Bytes: Lanewise<Element = i8>;
    /// The narrowest vectors that the same CPU has. They take less time and less cache where few lanes are in use.
    type Narrow: Simd;
    /// Whether [`permute`](Self::permute) is one instruction.
    const PERMUTES: bool = false;

    fn narrow(self) -> Self::Narrow;

    fn bytes(self) -> Self::Bytes;

    /// The low 16 bits of a·b.
    fn mul_wrapping(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn load(self, lanes: &[i16; MAX_LANES]) -> Self::Vector {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes[..Self::LANES]))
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
}
