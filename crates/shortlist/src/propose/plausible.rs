//! Which parts of a window are *plausible*, so that the members of a later look get to see them.
//!
//! Most are so because the initial BP gave them a low posterior. But a look that saw only those would share that BP's
//! mistakes. Where many parts overlap, BP can settle on some and rule out another whose checks are all violated. So a
//! part is plausible too if most of its checks are violated, whatever BP says.

use std::ops::Range;

use bp::Suspect;
use gf2::words;

use crate::beliefs::Beliefs;
use crate::layout::Sides;

/// The share of its checks that counts as most.
const MOST: f64 = 0.6;

#[derive(Clone, Debug, Default)]
pub(super) struct Plausible {
    /// With their posteriors. Some may come twice.
    pub(super) parts: Vec<Suspect>,
    /// For each part. They are 0 between calls.
    violated_counts: Vec<u32>,
    /// The parts of each violated check in turn.
    touched: Vec<usize>,
}

impl Plausible {
    /// Finds the parts of a window whose posterior is below `bound`, or whose checks are mostly in the syndrome.
    pub(super) fn find(
        &mut self,
        beliefs: &Beliefs,
        window: &Range<usize>,
        sides: Sides,
        syndrome: &[u64],
        bound: f64,
    ) {
        let layout = beliefs.layout;
        self.parts.clear();
        for (side, parts) in layout.sides.iter().zip(layout.parts_in(window.clone())) {
            if sides.include(side.is_observed) {
                beliefs.find_suspects(parts, bound, &mut self.parts);
            }
        }
        self.add_mostly_violated(beliefs, window, sides, syndrome);
    }

    fn add_mostly_violated(&mut self, beliefs: &Beliefs, window: &Range<usize>, sides: Sides, syndrome: &[u64]) {
        let (layout, graph) = (beliefs.layout, beliefs.part_problem.graph());
        self.violated_counts.resize(layout.parts.count(), 0);
        let violated = layout.checks_touched_from(window).filter(|&check| words::get(syndrome, check));
        for check in violated.filter(|&check| sides.include(layout.check_is_observed(check))) {
            self.touched.extend(graph.variables_of(check));
        }
        for &part in &self.touched {
            self.violated_counts[part] += 1;
        }
        for part in self.touched.drain(..) {
            let count = std::mem::take(&mut self.violated_counts[part]);
            let is_mostly_violated = f64::from(count) >= MOST * graph.checks_of(part).len() as f64;
            if is_mostly_violated && window.contains(&layout.slice_of(part)) {
                self.parts.push(Suspect::new(part, beliefs.posterior(part)));
            }
        }
    }
}
