/// The most lanes of 16 bits that any back end has.
pub(crate) const MAX_LANES: usize = 32;
/// The same for 8 bits: one for each bit of a [`LaneSet`].
pub(crate) const MAX_BYTE_LANES: usize = u64::BITS as usize;

/// A set of lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LaneSet(pub(crate) u64);

impl LaneSet {
    /// The lanes below `count`, which is from 1 to 64.
    #[inline]
    pub(crate) const fn first(count: usize) -> Self {
        Self(u64::MAX >> (u64::BITS as usize - count))
    }

    /// Whether the set holds no lane.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }

    /// The number of lanes.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.count_ones() as usize
    }

    /// The lanes that the set holds now, ascending.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lane = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(lane)
        })
    }

    /// Whether the set holds this lane.
    #[inline]
    pub fn contains(&self, lane: usize) -> bool {
        self.0 >> lane & 1 == 1
    }

    /// The lanes in both sets.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// The lowest lane that the set does not hold.
    #[inline]
    pub fn first_absent(&self) -> usize {
        self.0.trailing_ones() as usize
    }

    /// Adds a lane.
    #[inline]
    pub fn insert(&mut self, lane: usize) {
        self.0 |= 1 << lane;
    }

    /// Takes a lane out.
    #[inline]
    pub fn remove(&mut self, lane: usize) {
        self.0 &= !(1 << lane);
    }
}
