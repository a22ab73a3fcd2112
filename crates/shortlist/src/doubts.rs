//! The places where a correction is in doubt, and the windows around them.
//!
//! A doubt is a class that might be the true one, with its *gap*: how far it is behind. A *rival* is one that inference
//! has seen. A *remainder* stands for those that no list has held, and [`check`](crate::check) gives its gap.
//!
//! A look reopens the *windows* around the close doubts, and leaves the rest as it is. With a margin of 2:
//!
//! ```text
//! slice      0  1  2  3  4  5  6  7  8  9  10 11 12 13 14 15 16 17 18 19
//! doubts           x        x──x                         x
//! windows    ├────────────────────────┤            ├───────────┤
//! ```

use std::ops::Range;

use bp::decoding::confidence;
use trellis::cost::{self, Cost};

use crate::layout::Layout;
use crate::period::Period;

/// Windows that touch are joined up to this many margins. Longer ones would outgrow the cache, and BP would seldom
/// converge on all of one at once.
const JOINED_MARGINS: usize = 5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    /// Those from before the latest look come first, by their first slice.
    rivals: Vec<Rival>,
    earlier_rival_count: usize,
    rival_faults: Vec<usize>,
    pub(crate) remainders: Vec<Doubt>,
    /// If it is set, a look takes up only the doubts whose last slice is among these.
    pub(crate) due: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub(crate) gap: Cost,
    pub(crate) slices: Range<usize>,
}

impl Doubt {
    pub(crate) fn last_slice(&self) -> usize {
        self.slices.end - 1
    }
}

#[derive(Clone, Debug)]
struct Rival {
    doubt: Doubt,
    /// The faults in which it differs from the correction, and the class of those.
    faults: Range<usize>,
    tag: u64,
    is_reopened: bool,
}

/// The gaps below which a look takes up a doubt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Closeness {
    pub(crate) rival: Cost,
    pub(crate) remainder: Cost,
}

impl Doubts {
    pub(crate) fn clear(&mut self) {
        self.rivals.clear();
        self.earlier_rival_count = 0;
        self.rival_faults.clear();
        self.remainders.clear();
        self.due = None;
    }

    pub(crate) fn add_rival(&mut self, layout: &Layout, gap: Cost, difference: impl Iterator<Item = usize>) {
        let start = self.rival_faults.len();
        self.rival_faults.extend(difference);
        let faults = self.rival_faults[start..].iter().copied();
        let slices = faults.clone().map(|fault| layout.slice_of_fault(fault));
        let slices = slices.clone().min().unwrap_or(0)..slices.max().unwrap_or(0) + 1;
        let (tag, faults) = (layout.tag_of(faults), start..self.rival_faults.len());
        self.rivals.push(Rival { doubt: Doubt { gap, slices }, faults, tag, is_reopened: false });
    }

    /// Whether the latest look has found a rival that differs by this tag, and that reaches into a window.
    pub(crate) fn has_new_rival(&self, tag: u64, window: &Range<usize>) -> bool {
        let new = self.rivals[self.earlier_rival_count..].iter().rev();
        new.take_while(|rival| rival.doubt.slices.end > window.start).any(|rival| rival.tag == tag)
    }

    /// Those that are due.
    pub(crate) fn close(&self, closeness: Closeness) -> impl Iterator<Item = &Doubt> {
        let rivals = self.rivals.iter().map(|rival| &rival.doubt).filter(move |doubt| doubt.gap < closeness.rival);
        let remainders = self.remainders.iter().filter(move |doubt| doubt.gap < closeness.remainder);
        rivals.chain(remainders).filter(|doubt| self.due.as_ref().is_none_or(|due| due.contains(&doubt.last_slice())))
    }

    pub(crate) fn has_close(&self, closeness: Closeness) -> bool {
        self.close(closeness).next().is_some()
    }

    /// From now on, none of the rivals so far counts as [new](Self::has_new_rival).
    pub(crate) fn age_rivals(&mut self) {
        self.rivals.sort_by_key(|rival| rival.doubt.slices.start);
        self.earlier_rival_count = self.rivals.len();
    }

    /// Begins a look: lists in order the windows around the close doubts. Two windows may overlap.
    pub(crate) fn begin_look(
        &mut self,
        closeness: Closeness,
        margin: usize,
        scope: Range<usize>,
        windows: &mut Vec<Range<usize>>,
    ) {
        self.age_rivals();
        let mut close: Vec<_> = self.close(closeness).map(|doubt| doubt.slices.clone()).collect();
        close.sort_unstable_by_key(|slices| (slices.start, slices.end));

        // A string of doubts may have a rival that is as long, on either side of it.
        let mut widened = Vec::new();
        for string in close.chunk_by(|before, after| after.start <= before.end) {
            let length = string[string.len() - 1].start - string[0].start;
            let margin = length.clamp(margin, JOINED_MARGINS * margin);
            let around = |doubt: &Range<usize>| {
                doubt.start.saturating_sub(margin).max(scope.start)..(doubt.end + margin).min(scope.end)
            };
            widened.extend(string.iter().map(|doubt| (around(doubt), margin)));
        }
        widened.sort_by_key(|(window, _)| window.start);

        windows.clear();
        for (Range { start, end }, margin) in widened {
            match windows.last_mut() {
                Some(last) if end <= last.end => {}
                Some(last) if start <= last.end && end - last.start <= JOINED_MARGINS * margin => last.end = end,
                Some(last) if start == last.start => last.end = end,
                _ => windows.push(start..end),
            }
        }
    }

    /// Marks the earlier rivals that lie within a window, which will be weighed again, and adds their faults to a list.
    pub(crate) fn reopen(&mut self, window: &Range<usize>, faults: &mut Vec<usize>) {
        let earlier = &mut self.rivals[..self.earlier_rival_count];
        let first = earlier.partition_point(|rival| rival.doubt.slices.start < window.start);
        let starting_within = earlier[first..].iter_mut().take_while(|rival| rival.doubt.slices.start < window.end);
        for rival in starting_within.filter(|rival| rival.doubt.slices.end <= window.end) {
            rival.is_reopened = true;
            faults.extend(&self.rival_faults[rival.faults.clone()]);
        }
    }

    /// Ends a look, whose rivals replace those that it reopened.
    pub(crate) fn end_look(&mut self) {
        self.earlier_rival_count -= self.rivals.iter().filter(|rival| rival.is_reopened).count();
        self.rivals.retain(|rival| !rival.is_reopened);
    }

    /// Takes out the doubts that begin before a slice. Returns the [confidence](Self::confidence) that those leave.
    pub(crate) fn take_before(&mut self, slice: usize) -> f64 {
        let rivals = self.rivals.extract_if(.., |rival| rival.doubt.slices.start < slice);
        let remainders = self.remainders.extract_if(.., |doubt| doubt.slices.start < slice);
        let confidence = confidence_after(rivals.map(|rival| rival.doubt.gap), remainders.map(|doubt| doubt.gap));
        let faults = std::mem::take(&mut self.rival_faults);
        for rival in &mut self.rivals {
            let start = self.rival_faults.len();
            self.rival_faults.extend(&faults[rival.faults.clone()]);
            rival.faults = start..self.rival_faults.len();
        }
        self.age_rivals();
        confidence
    }

    /// Call it just after [`take_before`](Self::take_before).
    pub(crate) fn move_back(&mut self, by: &Period) {
        for Doubt { slices, .. } in self.rivals.iter_mut().map(|rival| &mut rival.doubt).chain(&mut self.remainders) {
            *slices = slices.start - by.slices..slices.end - by.slices;
        }
        self.rival_faults.iter_mut().for_each(|fault| *fault -= by.faults);
    }

    /// The log of the odds that the correction's class is the true one, or 0 if they are below even.
    pub(crate) fn confidence(&self) -> f64 {
        confidence_after(self.rivals.iter().map(|rival| rival.doubt.gap), self.remainders.iter().map(|doubt| doubt.gap))
    }
}

/// From the gaps of some rivals and remainders.
fn confidence_after(rivals: impl Iterator<Item = Cost>, remainders: impl Iterator<Item = Cost>) -> f64 {
    let gaps = rivals.chain(remainders.reduce(cost::either));
    gaps.map(|gap| cost::to_nats(gap.max(0))).fold(f64::INFINITY, confidence::of_both)
}

#[cfg(test)]
mod tests {
    use bp::Problem;
    use gf2::SparseMatrix;

    use super::*;

    /// A chain of 20 checks, in which fault i lies in slice i.
    fn chain() -> Layout {
        let faults = SparseMatrix::from_rows(20, (0..19).rev().map(|check| [check, check + 1])).unwrap();
        Layout::new(&Problem::uniform(faults.transpose(), 0.1).unwrap(), None)
    }

    #[test]
    fn windows_surround_the_close_doubts_alone() {
        let (mut doubts, mut windows) = (Doubts::default(), Vec::new());
        for (gap, slice) in [(150, 2), (-20, 15), (250, 19)] {
            doubts.remainders.push(Doubt { gap, slices: slice..slice + 1 });
        }
        doubts.add_rival(&chain(), 10, [5, 6].into_iter());
        doubts.add_rival(&chain(), 640, [11].into_iter());
        assert_eq!(doubts.confidence(), 0.0);
        doubts.begin_look(Closeness { rival: 100, remainder: 200 }, 2, 0..20, &mut windows);
        assert_eq!(windows, [0..9, 13..18]);

        let mut reopened = Vec::new();
        windows.iter().for_each(|window| doubts.reopen(window, &mut reopened));
        doubts.end_look();
        doubts.remainders.clear();
        assert_eq!((reopened, doubts.confidence()), (vec![5, 6], 10.0));
    }
}
