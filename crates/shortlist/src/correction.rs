//! One shot's correction in the making, which each look may improve.

use std::ops::Range;

use gf2::words;

use crate::beliefs::Beliefs;
use crate::layout::Layout;
use crate::period::Period;

#[derive(Clone, Debug, Default)]
pub(crate) struct Correction {
    /// In the order of their slices.
    flips: Vec<Flip>,
    /// What they leave of the syndrome, packed.
    residual: Vec<u64>,
}

/// A fault of the correction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Flip {
    pub(crate) slice: usize,
    pub(crate) fault: usize,
}

impl Correction {
    /// Starts a shot, with nothing flipped.
    pub(crate) fn begin(&mut self, syndrome: &[u64]) {
        self.flips.clear();
        self.residual.clear();
        self.residual.extend(syndrome);
    }

    /// Adds a violated check to the syndrome.
    pub(crate) fn receive(&mut self, check: usize) {
        words::flip(&mut self.residual, check);
    }

    /// Takes out the faults before a slice. They stay in the residual.
    pub(crate) fn take_before(&mut self, slice: usize) -> impl Iterator<Item = usize> {
        self.flips.drain(..self.flips.partition_point(|flip| flip.slice < slice)).map(|flip| flip.fault)
    }

    /// Gives up on the checks that are still violated before this one. Returns whether there were any.
    pub(crate) fn abandon_before(&mut self, end: usize) -> bool {
        let violated: Vec<_> =
            words::support(&self.residual[..words::count(end)]).filter(|&check| check < end).collect();
        violated.iter().for_each(|&check| words::flip(&mut self.residual, check));
        !violated.is_empty()
    }

    pub(crate) fn move_back(&mut self, by: &Period) {
        for flip in &mut self.flips {
            *flip = Flip { slice: flip.slice - by.slices, fault: flip.fault - by.faults };
        }
        by.move_checks_back(&mut self.residual);
    }

    pub(crate) fn flips(&self) -> &[Flip] {
        &self.flips
    }

    pub(crate) fn faults_in(&self, slices: &Range<usize>) -> impl Iterator<Item = usize> + Clone + use<'_> {
        let [start, end] = [slices.start, slices.end].map(|end| self.flips.partition_point(|flip| flip.slice < end));
        self.flips[start..end].iter().map(|flip| flip.fault)
    }

    pub(crate) fn residual(&self) -> &[u64] {
        &self.residual
    }

    /// Writes what its other faults leave to those in a window: the packed syndrome that these would have to explain.
    pub(crate) fn syndrome_in(&self, beliefs: &Beliefs, window: &Range<usize>, syndrome: &mut Vec<u64>) {
        syndrome.clone_from(&self.residual);
        for &check in self.faults_in(window).flat_map(|fault| beliefs.problem.graph().checks_of(fault)) {
            words::flip(syndrome, check);
        }
    }

    /// Whether it explains all of the syndrome.
    pub(crate) fn is_complete(&self) -> bool {
        words::is_zero(&self.residual)
    }

    /// Whether it explains the syndrome on the observed sides.
    pub(crate) fn explains_observed(&self, layout: &Layout) -> bool {
        let mut observed = layout.sides.iter().filter(|side| side.is_observed);
        observed.all(|side| side.checks.iter().zip(&self.residual).all(|(checks, violated)| checks & violated == 0))
    }

    /// Adds these faults, or takes them out again.
    pub(crate) fn flip(&mut self, beliefs: &Beliefs, faults: impl IntoIterator<Item = usize>) {
        let layout = beliefs.layout;
        for fault in faults {
            self.flips.push(Flip { slice: layout.slice_of_fault(fault), fault });
            for &part in layout.parts.of_fault.row(fault) {
                layout.parts.checks.row(part).iter().for_each(|&check| words::flip(&mut self.residual, check));
            }
        }
        // This sort takes linear time where a few have been added to many.
        self.flips.sort();
        let mut count = 0;
        for index in 0..self.flips.len() {
            let cancels = count > 0 && self.flips[count - 1] == self.flips[index];
            self.flips[count] = self.flips[index];
            count = if cancels { count - 1 } else { count + 1 };
        }
        self.flips.truncate(count);
    }
}
