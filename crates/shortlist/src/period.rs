use std::ops::Range;

use bp::decoding::parts::Parts;
use gf2::words;

/// How a problem repeats itself: add these to a slice, a check and a fault, and you get the same ones a period later.
#[derive(Clone, Debug)]
pub struct Period {
    /// The slices of a period.
    pub slices: usize,
    /// Its checks.
    pub checks: usize,
    /// Its faults.
    pub faults: usize,
    /// The slices in which that holds. The ends of a problem differ from its middle.
    pub regular: Range<usize>,
}

impl Period {
    /// For packed checks. Those of the first period drop out.
    pub(crate) fn move_checks_back(&self, checks: &mut [u64]) {
        let ones: Vec<_> = words::support(checks).filter_map(|check| check.checked_sub(self.checks)).collect();
        checks.fill(0);
        ones.into_iter().for_each(|check| words::flip(checks, check));
    }

    /// Whether the sides repeat too. `starts` has the first check of each slice.
    pub(crate) fn holds_for(&self, parts: &Parts, starts: &[usize]) -> bool {
        let mut checks = starts[self.regular.start]..starts[self.regular.end] - self.checks;
        checks.all(|check| parts.side_of(check) == parts.side_of(check + self.checks))
    }
}
