use crate::cost::{self, Cost};

/// The states that survive a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beam {
    /// About how many at most.
    pub width: usize,
    /// How far they may be behind the best.
    pub depth: Cost,
}

impl Beam {
    pub(crate) const MAX_WIDTH: usize = 1 << 22;
    /// 10,000 nats, which keeps the scores in range.
    const MAX_DEPTH: Cost = 50 * cost::MAX;

    /// A beam of this many states, and this many nats deep, up to 200. A deeper one is written with its fields.
    pub const fn new(width: usize, depth: f64) -> Self {
        Self { width, depth: cost::from_nats(depth) }
    }

    #[inline]
    pub(crate) fn is_valid(self) -> bool {
        (1..=Self::MAX_WIDTH).contains(&self.width) && (0..=Self::MAX_DEPTH).contains(&self.depth)
    }
}
