//! One shot's correction in the making, which the passes hand on.

use std::ops::Range;

use gf2::words;

use crate::doubts::Doubts;
use crate::layout::Layout;

#[derive(Clone, Debug, Default)]
pub(crate) struct Correction {
    /// The parts that flip, and what they leave of the syndrome, both packed.
    chosen: Vec<u64>,
    residual: Vec<u64>,
    pub(crate) doubts: Doubts,
}

impl Correction {
    /// Starts a shot, with nothing flipped.
    pub(crate) fn begin(&mut self, layout: &Layout, syndrome: &[u64]) {
        self.chosen.clear();
        self.chosen.resize(words::count(layout.parts.count()), 0);
        self.residual.clear();
        self.residual.extend(syndrome);
        self.doubts.clear();
    }

    pub(crate) fn chosen(&self) -> &[u64] {
        &self.chosen
    }

    pub(crate) fn has(&self, part: usize) -> bool {
        words::get(&self.chosen, part)
    }

    pub(crate) fn residual(&self) -> &[u64] {
        &self.residual
    }

    pub(crate) fn residual_and_doubts(&mut self) -> (&[u64], &mut Doubts) {
        (&self.residual, &mut self.doubts)
    }

    #[inline]
    pub(crate) fn flip(&mut self, layout: &Layout, part: usize) {
        words::flip(&mut self.chosen, part);
        layout.parts.checks.row(part).iter().for_each(|&check| words::flip(&mut self.residual, check));
    }

    /// Takes back all that was decided within a window. `visit` gets each part there that was chosen or in a rival.
    pub(crate) fn reopen(&mut self, layout: &Layout, window: &Range<usize>, mut visit: impl FnMut(usize)) {
        for &part in window.clone().flat_map(|slice| layout.parts_by_slice.row(slice)) {
            if self.has(part) {
                self.flip(layout, part);
                visit(part);
            }
        }
        self.doubts.reopen(window, visit);
    }
}
