//! The places where a correction is in doubt, and the windows around them.
//!
//! A doubt is a class that might be the true one, with its *gap*: how far it is behind. A *rival* is one that inference
//! has seen. A *remainder* stands for those that no list has held, and [`check`](crate::check) gives its gap.
//!
//! A small gap alone is no reason to look again. Where the initial BP wavered between just these two answers, the parts in
//! which they differ have posteriors near 0. That is a true near-tie, and every look would find the same. The higher those
//! posteriors, the more *obscure* the rival, and the likelier it is that the list has left out something better.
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

use crate::beliefs::Beliefs;
use crate::period::Period;

/// Windows that touch are joined up to this many margins. Longer ones would outgrow the cache, and BP would seldom
/// converge on all of one at once.
const JOINED_MARGINS: usize = 5;
/// A look can be expected to move a rival's gap by a nat for this much obscurity.
const OBSCURITY_PER_NAT: Cost = 4;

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
    /// The posteriors of the observed parts in which it differs, each counted from 0 up.
    obscurity: Cost,
    /// The faults in which it differs from the correction, and the class of those.
    faults: Range<usize>,
    tag: u64,
    is_reopened: bool,
}

/// The gaps below which a look takes up a doubt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Closeness {
    /// This holds for an obscure rival. A clear one must be closer by up to `clear_margin`.
    pub(crate) rival: Cost,
    pub(crate) clear_margin: Cost,
    pub(crate) remainder: Cost,
}

impl Closeness {
    /// For remainders alone.
    pub(crate) fn of_remainders(beliefs: &Beliefs) -> Self {
        // A remainder is close if its part is no strong suspect, and has too little support to make up for that.
        Self { rival: Cost::MIN, clear_margin: 0, remainder: beliefs.remainder_gap(beliefs.thresholds.strong_bound) }
    }

    fn takes_up(self, rival: &Rival) -> bool {
        let margin = (self.clear_margin - rival.obscurity / OBSCURITY_PER_NAT).max(0);
        rival.doubt.gap + margin < self.rival
    }
}

impl Doubts {
    pub(crate) fn clear(&mut self) {
        self.rivals.clear();
        self.earlier_rival_count = 0;
        self.rival_faults.clear();
        self.remainders.clear();
        self.due = None;
    }

    pub(crate) fn add_rival(&mut self, beliefs: &Beliefs, gap: Cost, difference: impl Iterator<Item = usize>) {
        let layout = beliefs.layout;
        let start = self.rival_faults.len();
        self.rival_faults.extend(difference);
        let faults = self.rival_faults[start..].iter().copied();
        let slices = faults.clone().map(|fault| layout.slice_of_fault(fault));
        let slices = slices.clone().min().unwrap_or(0)..slices.max().unwrap_or(0) + 1;
        let parts = faults.clone().flat_map(|fault| layout.observed_parts(fault));
        let obscurity = parts.map(|part| beliefs.posterior(part).max(0.0)).sum::<f64>();
        let (tag, faults) = (layout.tag_of(faults), start..self.rival_faults.len());
        self.rivals.push(Rival {
            doubt: Doubt { gap, slices },
            obscurity: cost::from_nats(obscurity),
            faults,
            tag,
            is_reopened: false,
        });
    }

    /// Whether the latest look has found a rival that differs by this tag, and that reaches into a window.
    pub(crate) fn has_new_rival(&self, tag: u64, window: &Range<usize>) -> bool {
        let new = self.rivals[self.earlier_rival_count..].iter().rev();
        new.take_while(|rival| rival.doubt.slices.end > window.start).any(|rival| rival.tag == tag)
    }

    /// Those that are due.
    pub(crate) fn close(&self, closeness: Closeness) -> impl Iterator<Item = &Doubt> {
        let rivals = self.rivals.iter().filter(move |rival| closeness.takes_up(rival)).map(|rival| &rival.doubt);
        let remainders = self.remainders.iter().filter(move |doubt| doubt.gap < closeness.remainder);
        rivals.chain(remainders).filter(|doubt| self.due.as_ref().is_none_or(|due| due.contains(&doubt.last_slice())))
    }

    pub(crate) fn has_close(&self, closeness: Closeness) -> bool {
        self.close(closeness).next().is_some()
    }

    /// Whether a rival reaches into a window, however far behind it is.
    pub(crate) fn has_rival_in(&self, window: &Range<usize>) -> bool {
        self.rivals.iter().any(|Rival { doubt, .. }| doubt.slices.start < window.end && window.start < doubt.slices.end)
    }

    /// From now on, none of the rivals so far counts as [new](Self::has_new_rival).
    pub(crate) fn age_rivals(&mut self) {
        self.rivals.sort_by_key(|rival| rival.doubt.slices.start);
        self.earlier_rival_count = self.rivals.len();
    }

    /// Lists in order the windows around the close doubts. Two windows may overlap.
    pub(crate) fn find_windows(
        &self,
        closeness: Closeness,
        margin: usize,
        scope: Range<usize>,
        windows: &mut Vec<Range<usize>>,
    ) {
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
    use super::*;
    use crate::testing::{problem, with_shot};

    /// A chain of 20 checks, in which fault i lies in slice i. Nothing is violated, so each posterior is above `cost`.
    fn on_chain(cost: f64, test: impl FnOnce(&Beliefs)) {
        let sets: Vec<_> = (0..19).rev().map(|check| [check, check + 1]).collect();
        let faults: Vec<_> = sets.iter().map(|checks| (&checks[..], cost)).collect();
        with_shot(&problem(20, &faults), &[], |beliefs, _| test(beliefs));
    }

    #[test]
    fn windows_surround_the_close_doubts_alone() {
        let (mut doubts, mut windows) = (Doubts::default(), Vec::new());
        for (gap, slice) in [(150, 2), (-20, 15), (250, 19)] {
            doubts.remainders.push(Doubt { gap, slices: slice..slice + 1 });
        }
        on_chain(2.0, |beliefs| {
            doubts.add_rival(beliefs, 10, [5, 6].into_iter());
            doubts.add_rival(beliefs, 640, [11].into_iter());
        });
        assert_eq!(doubts.confidence(), 0.0);
        doubts.age_rivals();
        doubts.find_windows(Closeness { rival: 100, clear_margin: 0, remainder: 200 }, 2, 0..20, &mut windows);
        assert_eq!(windows, [0..9, 13..18]);

        let mut reopened = Vec::new();
        windows.iter().for_each(|window| doubts.reopen(window, &mut reopened));
        doubts.end_look();
        doubts.remainders.clear();
        assert_eq!((reopened, doubts.confidence()), (vec![5, 6], 10.0));
    }

    #[test]
    fn a_near_tie_is_taken_up_only_if_it_is_obscure() {
        let six = cost::from_nats(6.0);
        for (cost, is_close) in [(0.1, false), (4.0, true)] {
            let mut doubts = Doubts::default();
            on_chain(cost, |beliefs| doubts.add_rival(beliefs, cost::from_nats(1.0), [5, 6].into_iter()));
            assert_eq!(doubts.has_close(Closeness { rival: six, clear_margin: six, remainder: 0 }), is_close);
        }
    }
}
