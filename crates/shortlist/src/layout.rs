//! What the search knows of a problem whatever its priors: its parts, its sides and its slices.

use std::ops::Range;
use std::sync::Arc;

use bp::Problem;
use bp::decoding::parts::Parts;
use bp::decoding::tags;
use gf2::{SparseMatrix, words};

#[derive(Debug)]
pub(crate) struct Layout {
    /// Those of each side are in the order of their slices. A part's slice is that of its earliest check.
    pub(crate) parts: Arc<Parts>,
    /// Whether the problem has observables. If not, the likeliest correction is wanted on every side.
    pub(crate) has_classes: bool,
    pub(crate) fault_tags: Vec<u64>,
    pub(crate) part_tags: Vec<u64>,
    /// One or two.
    pub(crate) sides: Vec<Side>,
    /// Whether an unobserved side can explain any syndrome, so that a prediction need not look at it.
    pub(crate) may_skip_unobserved: bool,
    pub(crate) check_slices: Arc<[u32]>,
    /// A row for each slice.
    checks_by_slice: SparseMatrix,
    /// How many slices a fault's last check can be after its first. It is 1 unless the slices were given.
    pub(crate) span: usize,
    part_slices: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Side {
    pub(crate) parts: Range<usize>,
    /// Packed.
    pub(crate) checks: Vec<u64>,
    /// Whether its parts can change the class. If not, any correction of its checks will do.
    pub(crate) is_observed: bool,
}

/// The sides that a step takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sides {
    Observed,
    Unobserved,
    /// With their Y faults.
    Joint,
}

impl Sides {
    #[inline]
    pub(crate) fn include(self, is_observed: bool) -> bool {
        self == Self::Joint || (self == Self::Observed) == is_observed
    }
}

impl Layout {
    /// `parts` are those of two sides, if the problem has them.
    pub(crate) fn new(problem: &Problem, parts: Option<Parts>) -> Self {
        // Not the rounds, as a window needs a thin border, and an answer must not depend on annotations.
        Self::with_slices(problem, parts, problem.structure().slices().of_checks())
    }

    /// `slices` has the slice of each check.
    pub(crate) fn with_slices(problem: &Problem, parts: Option<Parts>, slices: &[usize]) -> Self {
        let fault_tags = tags::of_variables(problem);
        let parts = parts.filter(|parts| tags_add_up(parts, &fault_tags)).unwrap_or_else(|| Parts::whole(problem));
        let earliest = |checks: &[usize]| checks.iter().map(|&check| slices[check]).min().unwrap_or(0);
        let parts = parts.sorted_by_key(earliest);
        let part_tags = tags_of_parts(&parts, &fault_tags);

        let has_classes = problem.observables().row_count() > 0;
        let side = |(index, range): (usize, Range<usize>)| {
            let mut checks = vec![0; words::count(problem.check_count())];
            let own = (0..problem.check_count()).filter(|&check| parts.side_of(check) == index);
            own.for_each(|check| words::flip(&mut checks, check));
            let is_observed = !has_classes || part_tags[range.clone()].iter().any(|&tag| tag != 0);
            Side { parts: range, checks, is_observed }
        };
        let sides: Vec<_> = parts.of_sides().enumerate().map(side).collect();

        let part_slices = parts.checks.rows().map(|checks| earliest(checks) as u32).collect();
        let slice_count = slices.iter().max().map_or(0, |last| last + 1);
        let span_of =
            |checks: &[usize]| checks.iter().map(|&check| slices[check]).max().unwrap_or(0) - earliest(checks);
        Self {
            span: problem.graph().variables().rows().map(span_of).fold(1, usize::max),
            check_slices: slices.iter().map(|&slice| slice as u32).collect(),
            checks_by_slice: grouped(slices, slice_count),
            may_skip_unobserved: sides.iter().all(|side| side.is_observed || explains_anything(&parts, side)),
            parts: Arc::new(parts),
            has_classes,
            fault_tags,
            part_tags,
            sides,
            part_slices,
        }
    }

    pub(crate) fn check_count(&self) -> usize {
        self.check_slices.len()
    }

    pub(crate) fn slice_count(&self) -> usize {
        self.checks_by_slice.row_count()
    }

    /// The checks that the faults of a window can have: those of its slices, and of a span after it.
    pub(crate) fn checks_touched_from(&self, window: &Range<usize>) -> impl Iterator<Item = usize> + use<'_> {
        let slices = window.start..(window.end + self.span).min(self.slice_count());
        slices.flat_map(|slice| self.checks_by_slice.row(slice)).copied()
    }

    /// For each side, the parts of some slices.
    pub(crate) fn parts_in(&self, slices: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<'_> {
        self.sides.iter().map(move |side| {
            let own = &self.part_slices[side.parts.clone()];
            let first_of =
                |slice: usize| side.parts.start + own.partition_point(|&earliest| (earliest as usize) < slice);
            first_of(slices.start)..first_of(slices.end)
        })
    }

    #[inline]
    pub(crate) fn slice_of(&self, part: usize) -> usize {
        self.part_slices[part] as usize
    }

    /// That of its earliest check.
    #[inline]
    pub(crate) fn slice_of_fault(&self, fault: usize) -> usize {
        self.parts.of_fault.row(fault).iter().map(|&part| self.slice_of(part)).min().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn is_observed(&self, part: usize) -> bool {
        self.sides[self.side_of(part)].is_observed
    }

    #[inline]
    pub(crate) fn side_of(&self, part: usize) -> usize {
        usize::from(part >= self.sides[0].parts.end)
    }

    /// Those of a fault's parts that can change the class.
    #[inline]
    pub(crate) fn observed_parts(&self, fault: usize) -> impl Iterator<Item = usize> {
        self.parts.of_fault.row(fault).iter().copied().filter(|&part| self.is_observed(part))
    }

    /// The class of a set of faults.
    pub(crate) fn tag_of(&self, faults: impl IntoIterator<Item = usize>) -> u64 {
        faults.into_iter().fold(0, |tag, fault| tag ^ self.fault_tags[fault])
    }

    #[inline]
    pub(crate) fn check_is_observed(&self, check: usize) -> bool {
        self.sides[self.parts.side_of(check)].is_observed
    }
}

fn tags_of_parts(parts: &Parts, fault_tags: &[u64]) -> Vec<u64> {
    parts.lone_faults.rows().map(|faults| fault_tags[faults[0]]).collect()
}

/// Whether the class of a set of parts is the same whichever faults make them.
fn tags_add_up(parts: &Parts, fault_tags: &[u64]) -> bool {
    let tags = tags_of_parts(parts, fault_tags);
    let sums = parts.of_fault.rows().map(|parts| parts.iter().fold(0, |sum, &part| sum ^ tags[part]));
    sums.eq(fault_tags.iter().copied())
}

/// Whether each check of a side is shown to be a sum of parts: it is, if some part has it and otherwise only such checks.
fn explains_anything(parts: &Parts, side: &Side) -> bool {
    let parts_of_checks = parts.checks.transpose();
    let mut unshown = side.checks.clone();
    let mut unshown_counts: Vec<_> = parts.checks.rows().map(<[usize]>::len).collect();
    let mut ready: Vec<_> = side.parts.clone().filter(|&part| unshown_counts[part] == 1).collect();
    while let Some(part) = ready.pop() {
        let Some(&check) = parts.checks.row(part).iter().find(|&&check| words::get(&unshown, check)) else { continue };
        words::flip(&mut unshown, check);
        for &other in parts_of_checks.row(check) {
            unshown_counts[other] -= 1;
            ready.extend((unshown_counts[other] == 1).then_some(other));
        }
    }
    words::is_zero(&unshown)
}

/// A row for each slice, with the indices that have it.
fn grouped(slices: &[usize], count: usize) -> SparseMatrix {
    let by_index = SparseMatrix::from_rows(count, slices.iter().map(|slice| [slice]));
    by_index.expect("the slices were counted").transpose()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::problem;

    #[test]
    fn a_side_explains_anything_only_if_its_checks_are_independent() {
        let explains = |faults: &[(&[usize], f64)]| {
            let layout = Layout::new(&problem(3, faults), None);
            explains_anything(&layout.parts, &layout.sides[0])
        };
        assert!(explains(&[(&[0, 1], 1.0), (&[1, 2], 1.0), (&[2], 1.0)]));
        // On a ring, nothing explains a single violated check.
        assert!(!explains(&[(&[0, 1], 1.0), (&[1, 2], 1.0), (&[0, 2], 1.0)]));
    }
}
