use bp::decoding::keys::{Declare, Keys, Named};
use gf2::words;

use crate::MAX_EXHAUSTIVE_ORDER;

/// Which of the variables outside the basis are tried. Order 0 tries none, and an order above n − rank is clamped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// The combination sweep: each variable alone, and each pair among this many most suspect ones.
    Sweep(usize),
    /// Every subset of this many most suspect variables.
    Exhaustive(usize),
}

impl Search {
    /// The order.
    pub fn order(self) -> usize {
        match self {
            Self::Sweep(order) | Self::Exhaustive(order) => order,
        }
    }

    /// Leaves in `best` the first of the cheapest choices among `outside`, which has the most suspect first.
    #[inline]
    pub(crate) fn cheapest(self, outside: &[usize], best: &mut Vec<usize>, mut cost_of: impl FnMut(&[usize]) -> f64) {
        best.clear();
        if self.order() == 0 {
            return;
        }
        let mut least = cost_of(&[]);
        let mut consider = |chosen: &[usize]| {
            let cost = cost_of(chosen);
            if cost < least {
                least = cost;
                best.clear();
                best.extend(chosen);
            }
        };
        let suspects = &outside[..self.order().min(outside.len())];
        match self {
            Self::Sweep(_) => {
                outside.iter().for_each(|&variable| consider(&[variable]));
                for (index, &first) in suspects.iter().enumerate() {
                    suspects[index + 1..].iter().for_each(|&second| consider(&[first, second]));
                }
            }
            Self::Exhaustive(_) => {
                let mut chosen = [0; MAX_EXHAUSTIVE_ORDER];
                for subset in 1..1u64 << suspects.len() {
                    chosen.iter_mut().zip(words::support(&[subset])).for_each(|(slot, bit)| *slot = suspects[bit]);
                    consider(&chosen[..subset.count_ones() as usize]);
                }
            }
        }
    }
}

impl Named for Search {
    const NAMES: &[(&str, Self)] = &[("sweep", Self::Sweep(0)), ("exhaustive", Self::Exhaustive(0))];
}

impl Declare for Search {
    fn declare(&mut self, keys: &mut impl Keys) {
        // Naming another search keeps the decoder's own default order.
        let kept_order = self.order();
        keys.key("search", self);
        let (Self::Sweep(order) | Self::Exhaustive(order)) = self;
        *order = kept_order;
        keys.key("order", order);
    }
}

/// A key that sorts variables by ascending posterior, so the most suspect first, and then by `place`.
///
/// A variable likelier than not counts as flipped from the start, so what is suspected of it is that it did not flip.
#[inline]
pub(crate) fn suspicion_key(posterior: f64, llr: f64, place: usize) -> u64 {
    const SIGN: u32 = 1 << 31;
    let bits = ((posterior * llr.signum()) as f32).to_bits();
    let ascending = if bits & SIGN == 0 { bits | SIGN } else { !bits };
    u64::from(ascending) << 32 | place as u64
}

/// The `place` of a [`suspicion_key`].
#[inline]
pub(crate) fn place_of(key: u64) -> usize {
    key as u32 as usize
}
