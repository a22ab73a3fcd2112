//! Which parts of a window are *plausible*, so that the members of a later look get to see them.
//!
//! Most are so because the initial BP gave them a low posterior. But a look that saw only those would share that BP's
//! mistakes. Where many parts overlap, BP can settle on some and rule out another whose checks are all violated. So a
//! part is plausible too if most of its checks are violated, whatever BP says.

use std::ops::Range;

use gf2::words;

use crate::beliefs::Beliefs;

/// The share of its checks that counts as most.
const MOST: f64 = 0.6;

#[derive(Clone, Debug, Default)]
pub(super) struct Plausible {
    /// Those of the initial BP for the current scope, once a look has needed them.
    posteriors: Vec<f64>,
    has_posteriors: bool,
    /// For each part. They are 0 between calls.
    violated_counts: Vec<u32>,
    parts: Vec<usize>,
}

impl Plausible {
    /// Starts a scope.
    pub(super) fn begin(&mut self) {
        self.has_posteriors = false;
    }

    /// Finds the parts of a window whose posterior is below `bound`, or whose checks are mostly in the syndrome.
    pub(super) fn find(&mut self, beliefs: &Beliefs, window: &Range<usize>, syndrome: &[u64], bound: f64) {
        if !std::mem::replace(&mut self.has_posteriors, true) {
            beliefs.write_posteriors(&mut self.posteriors);
        }
        self.parts.clear();
        for slice in window.clone() {
            self.add_below(beliefs.layout.parts_by_slice.row(slice), bound);
        }
        self.add_mostly_violated(beliefs, window, syndrome);
    }

    /// Some may come twice.
    pub(super) fn parts(&self) -> &[usize] {
        &self.parts
    }

    #[inline]
    pub(super) fn posterior(&self, part: usize) -> f64 {
        self.posteriors[part]
    }

    /// It writes each part and then keeps it or not, which spares it a branch.
    fn add_below(&mut self, parts: &[usize], bound: f64) {
        let mut count = self.parts.len();
        self.parts.resize(count + parts.len(), 0);
        for &part in parts {
            self.parts[count] = part;
            count += usize::from(self.posteriors[part] < bound);
        }
        self.parts.truncate(count);
    }

    fn add_mostly_violated(&mut self, beliefs: &Beliefs, window: &Range<usize>, syndrome: &[u64]) {
        let (layout, graph) = (beliefs.layout, beliefs.part_problem.graph());
        self.violated_counts.resize(layout.parts.count(), 0);
        let violated = layout.checks_touched_from(window).filter(|&check| words::get(syndrome, check));
        let touched: Vec<_> = violated.map(|check| graph.variables_of(check)).collect();
        for &part in touched.iter().copied().flatten() {
            self.violated_counts[part] += 1;
        }
        for &part in touched.iter().copied().flatten() {
            let count = std::mem::take(&mut self.violated_counts[part]);
            let is_mostly_violated = f64::from(count) >= MOST * graph.checks_of(part).len() as f64;
            if is_mostly_violated && window.contains(&layout.slice_of(part)) {
                self.parts.push(part);
            }
        }
    }
}
