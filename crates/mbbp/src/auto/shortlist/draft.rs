//! One shot's correction in the making, and the places where it is in doubt.
//!
//! There are two kinds of doubt. A *rival* is another class that was seen, some way behind. *Trouble* is a sign that
//! the search has missed the truth: a check that is left violated, or a flip that BP hardly suspected.
//!
//! A review reopens the *regions* around the doubts, and leaves the rest as it is. With a margin of 2:
//!
//! ```text
//! slice      0  1  2  3  4  5  6  7  8  9  10 11 12 13 14 15 16 17 18 19
//! doubts           t        r──r                         t
//! regions    ├────────────────────────┤            ├───────────┤
//! ```

use std::ops::Range;

use gf2::words;

use super::cost::{self, Cost};
use super::layout::Layout;
use crate::auto::confidence;

/// Regions that touch are joined up to this many slices. Longer ones would outgrow the cache, and BP would seldom
/// converge on all of one at once.
const LONGEST_JOINED_REGION: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    /// The parts that flip, and what they leave of the syndrome, both packed.
    chosen: Vec<u64>,
    residual: Vec<u64>,
    /// Those from before the current review come first, by their first slice.
    rivals: Vec<Rival>,
    earlier_rival_count: usize,
    rival_parts: Vec<usize>,
    troubles: Vec<Range<usize>>,
}

#[derive(Clone, Debug)]
struct Rival {
    gap: Cost,
    slices: Range<usize>,
    /// The parts in which it differs.
    parts: Range<usize>,
    is_reopened: bool,
}

impl Draft {
    pub(super) fn begin(&mut self, layout: &Layout, syndrome: &[u64]) {
        self.chosen.clear();
        self.chosen.resize(words::count(layout.parts.count()), 0);
        self.residual.clear();
        self.residual.extend(syndrome);
        self.rivals.clear();
        self.rival_parts.clear();
        self.troubles.clear();
    }

    pub(super) fn chosen(&self) -> &[u64] {
        &self.chosen
    }

    pub(super) fn has(&self, part: usize) -> bool {
        words::get(&self.chosen, part)
    }

    pub(super) fn residual(&self) -> &[u64] {
        &self.residual
    }

    #[inline]
    pub(super) fn flip(&mut self, layout: &Layout, part: usize) {
        words::flip(&mut self.chosen, part);
        layout.parts.checks.row(part).iter().for_each(|&check| words::flip(&mut self.residual, check));
    }

    pub(super) fn add_rival(&mut self, layout: &Layout, gap: Cost, difference: impl Iterator<Item = usize>) {
        let start = self.rival_parts.len();
        self.rival_parts.extend(difference);
        let slices = self.rival_parts[start..].iter().map(|&part| layout.slice_of(part));
        let slices = slices.clone().min().unwrap_or(0)..slices.max().unwrap_or(0) + 1;
        self.rivals.push(Rival { gap, slices, parts: start..self.rival_parts.len(), is_reopened: false });
    }

    pub(super) fn add_trouble(&mut self, slice: usize) {
        self.troubles.push(slice..slice + 1);
    }

    /// Ends the screen or a review. An observed check that is still violated is trouble.
    pub(super) fn take_stock(&mut self, layout: &Layout) {
        self.rivals.retain(|rival| !rival.is_reopened);
        for check in words::support(&self.residual).filter(|&check| layout.check_is_observed(check)) {
            let slice = layout.check_slices[check] as usize;
            self.troubles.push(slice..slice + 1);
        }
    }

    /// Begins a review: lists in order the regions around all trouble, and around the rivals that are closer than
    /// `close`. Two regions may overlap.
    pub(super) fn find_regions(
        &mut self,
        close: Cost,
        margin: usize,
        layout: &Layout,
        regions: &mut Vec<Range<usize>>,
    ) {
        self.rivals.sort_by_key(|rival| rival.slices.start);
        self.earlier_rival_count = self.rivals.len();
        self.troubles.extend(self.rivals.iter().filter(|rival| rival.gap < close).map(|rival| rival.slices.clone()));
        self.troubles.sort_unstable_by_key(|slices| (slices.start, slices.end));

        regions.clear();
        for doubt in self.troubles.drain(..) {
            let start = doubt.start.saturating_sub(margin);
            let end = (doubt.end + margin).min(layout.parts_by_slice.row_count());
            match regions.last_mut() {
                Some(last) if end <= last.end => {}
                Some(last) if start <= last.end && end - last.start <= LONGEST_JOINED_REGION => last.end = end,
                Some(last) if start == last.start => last.end = end,
                _ => regions.push(start..end),
            }
        }
    }

    /// Takes back all that was decided within a region. `visit` gets each part there that was chosen or in a rival.
    pub(super) fn reopen(&mut self, layout: &Layout, region: &Range<usize>, mut visit: impl FnMut(usize)) {
        for &part in region.clone().flat_map(|slice| layout.parts_by_slice.row(slice)) {
            if words::get(&self.chosen, part) {
                self.flip(layout, part);
                visit(part);
            }
        }
        let earlier = &mut self.rivals[..self.earlier_rival_count];
        let first = earlier.partition_point(|rival| rival.slices.start < region.start);
        let starting_within = earlier[first..].iter_mut().take_while(|rival| rival.slices.start < region.end);
        for rival in starting_within.filter(|rival| rival.slices.end <= region.end) {
            rival.is_reopened = true;
            self.rival_parts[rival.parts.clone()].iter().copied().for_each(&mut visit);
        }
    }

    /// The log of the odds that every rival is wrong, or 0 if they are below even or there is trouble.
    pub(super) fn confidence(&self) -> f64 {
        if !self.troubles.is_empty() {
            return 0.0;
        }
        self.rivals.iter().map(|rival| cost::to_nats(rival.gap)).fold(f64::INFINITY, confidence::of_both)
    }
}
