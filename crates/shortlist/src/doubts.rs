//! The places where a correction is in doubt, and the windows around them.
//!
//! There are two kinds of doubt. A *rival* is another class that was seen, some way behind. A *miss* is a sign that the
//! search has not seen the truth, which [`check`](crate::check) looks for.
//!
//! A pass reopens the *windows* around the doubts, and leaves the rest as it is. With a margin of 2:
//!
//! ```text
//! slice      0  1  2  3  4  5  6  7  8  9  10 11 12 13 14 15 16 17 18 19
//! doubts           m        r──r                         m
//! windows    ├────────────────────────┤            ├───────────┤
//! ```

use std::ops::Range;

use bp::decoding::confidence;
use trellis::cost::{self, Cost};

use crate::layout::Layout;

/// Windows that touch are joined up to this many slices. Longer ones would outgrow the cache, and BP would seldom
/// converge on all of one at once.
const LONGEST_JOINED_WINDOW: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    /// Those from before the current pass come first, by their first slice.
    rivals: Vec<Rival>,
    earlier_rival_count: usize,
    rival_parts: Vec<usize>,
    /// The slices of each.
    misses: Vec<Range<usize>>,
}

#[derive(Clone, Debug)]
struct Rival {
    gap: Cost,
    slices: Range<usize>,
    /// The parts in which it differs.
    parts: Range<usize>,
    is_reopened: bool,
}

impl Doubts {
    pub(crate) fn clear(&mut self) {
        self.rivals.clear();
        self.rival_parts.clear();
        self.misses.clear();
    }

    pub(crate) fn add_rival(&mut self, layout: &Layout, gap: Cost, difference: impl Iterator<Item = usize>) {
        let start = self.rival_parts.len();
        self.rival_parts.extend(difference);
        let slices = self.rival_parts[start..].iter().map(|&part| layout.slice_of(part));
        let slices = slices.clone().min().unwrap_or(0)..slices.max().unwrap_or(0) + 1;
        self.rivals.push(Rival { gap, slices, parts: start..self.rival_parts.len(), is_reopened: false });
    }

    pub(crate) fn add_miss(&mut self, slice: usize) {
        self.misses.push(slice..slice + 1);
    }

    /// Begins a pass: lists in order the windows around all misses, and around the rivals that are closer than `close`.
    /// Two windows may overlap. The misses are forgotten, as the pass will check its own answers.
    pub(crate) fn begin_pass(
        &mut self,
        close: Cost,
        margin: usize,
        slice_count: usize,
        windows: &mut Vec<Range<usize>>,
    ) {
        self.rivals.sort_by_key(|rival| rival.slices.start);
        self.earlier_rival_count = self.rivals.len();
        let doubts = &mut self.misses;
        doubts.extend(self.rivals.iter().filter(|rival| rival.gap < close).map(|rival| rival.slices.clone()));
        doubts.sort_unstable_by_key(|slices| (slices.start, slices.end));

        windows.clear();
        for doubt in doubts.drain(..) {
            let start = doubt.start.saturating_sub(margin);
            let end = (doubt.end + margin).min(slice_count);
            match windows.last_mut() {
                Some(last) if end <= last.end => {}
                Some(last) if start <= last.end && end - last.start <= LONGEST_JOINED_WINDOW => last.end = end,
                Some(last) if start == last.start => last.end = end,
                _ => windows.push(start..end),
            }
        }
    }

    /// Marks the earlier rivals that lie within a window, which will be weighed again. `visit` gets their parts.
    pub(crate) fn reopen(&mut self, window: &Range<usize>, mut visit: impl FnMut(usize)) {
        let earlier = &mut self.rivals[..self.earlier_rival_count];
        let first = earlier.partition_point(|rival| rival.slices.start < window.start);
        let starting_within = earlier[first..].iter_mut().take_while(|rival| rival.slices.start < window.end);
        for rival in starting_within.filter(|rival| rival.slices.end <= window.end) {
            rival.is_reopened = true;
            self.rival_parts[rival.parts.clone()].iter().copied().for_each(&mut visit);
        }
    }

    /// Ends a pass, whose rivals replace those that it reopened.
    pub(crate) fn end_pass(&mut self) {
        self.rivals.retain(|rival| !rival.is_reopened);
    }

    /// The log of the odds that every rival is wrong, or 0 if they are below even or there is a miss.
    pub(crate) fn confidence(&self) -> f64 {
        if !self.misses.is_empty() {
            return 0.0;
        }
        self.rivals.iter().map(|rival| cost::to_nats(rival.gap)).fold(f64::INFINITY, confidence::of_both)
    }
}

#[cfg(test)]
mod tests {
    use bp::Problem;
    use gf2::SparseMatrix;

    use super::*;

    /// A chain of 20 checks, in which part i lies in slice i.
    fn chain() -> Layout {
        let faults = SparseMatrix::from_rows(20, (0..19).rev().map(|check| [check, check + 1])).unwrap();
        Layout::new(&Problem::uniform(faults.transpose(), 0.1).unwrap(), None)
    }

    #[test]
    fn windows_surround_the_misses_and_the_close_rivals_alone() {
        let (mut doubts, mut windows) = (Doubts::default(), Vec::new());
        [2, 15].into_iter().for_each(|slice| doubts.add_miss(slice));
        doubts.add_rival(&chain(), 10, [5, 6].into_iter());
        doubts.add_rival(&chain(), 640, [11].into_iter());
        assert_eq!(doubts.confidence(), 0.0);
        doubts.begin_pass(100, 2, 20, &mut windows);
        assert_eq!(windows, [0..9, 13..18]);

        let mut reopened = Vec::new();
        windows.iter().for_each(|window| doubts.reopen(window, |part| reopened.push(part)));
        doubts.end_pass();
        assert_eq!((reopened, doubts.confidence()), (vec![5, 6], 10.0));
    }
}
