//! What the search knows of a problem whatever its priors: its parts, its sides and its slices.

use std::ops::Range;
use std::sync::Arc;

use bp::Problem;
use bp::decoding::parts::Parts;
use bp::decoding::tags;
use gf2::{SparseMatrix, words};

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) parts: Arc<Parts>,
    /// Whether the problem has observables. If not, the likeliest correction is wanted on every side.
    pub(crate) has_classes: bool,
    pub(crate) fault_tags: Vec<u64>,
    pub(crate) part_tags: Vec<u64>,
    /// One or two.
    pub(crate) sides: Vec<Side>,
    pub(crate) check_slices: Arc<[u32]>,
    /// A row for each slice.
    checks_by_slice: SparseMatrix,
    /// A row for each slice: the parts whose earliest check is in it.
    pub(crate) parts_by_slice: SparseMatrix,
    /// How many slices a fault's last check can be after its first. It is 1 unless the slices were given.
    pub(crate) span: usize,
    part_slices: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct Side {
    pub(crate) parts: Range<usize>,
    /// Packed.
    pub(crate) checks: Vec<u64>,
    /// Whether its parts can change the class. If not, any correction of its checks will do.
    pub(crate) is_observed: bool,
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

        let earliest = |checks: &[usize]| checks.iter().map(|&check| slices[check]).min().unwrap_or(0);
        let part_slices: Vec<_> = parts.checks.rows().map(earliest).collect();
        let slice_count = slices.iter().max().map_or(0, |last| last + 1);
        let span_of =
            |checks: &[usize]| checks.iter().map(|&check| slices[check]).max().unwrap_or(0) - earliest(checks);
        Self {
            span: problem.graph().variables().rows().map(span_of).fold(1, usize::max),
            check_slices: slices.iter().map(|&slice| slice as u32).collect(),
            checks_by_slice: grouped(slices, slice_count),
            parts_by_slice: grouped(&part_slices, slice_count),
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

    /// For each side, the parts of some slices. The parts must be in the order of their slices.
    pub(crate) fn parts_in(&self, slices: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<'_> {
        self.sides.iter().map(move |side| {
            let own = &self.part_slices[side.parts.clone()];
            let first_of = |slice: usize| side.parts.start + own.partition_point(|&earliest| earliest < slice);
            first_of(slices.start)..first_of(slices.end)
        })
    }

    #[inline]
    pub(crate) fn slice_of(&self, part: usize) -> usize {
        self.part_slices[part]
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

/// A row for each slice, with the indices that have it.
fn grouped(slices: &[usize], count: usize) -> SparseMatrix {
    let by_index = SparseMatrix::from_rows(count, slices.iter().map(|slice| [slice]));
    by_index.expect("the slices were counted").transpose()
}
