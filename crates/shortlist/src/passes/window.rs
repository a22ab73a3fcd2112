//! The later passes: each decodes the windows in doubt again, on both sides at once, with more care than the last.

use std::ops::Range;

use bp::{Batch, Error};
use trellis::{Beam, cost};

use super::numbers::{self, CONVERGED_WIDENING, Scope};
use crate::beliefs::Beliefs;
use crate::check;
use crate::correction::Correction;
use crate::infer::Inference;
use crate::layout::Layout;
use crate::propose::{Proposer, WindowList};
use crate::settings::Settings;

#[derive(Clone, Debug)]
pub(crate) struct WindowPasses {
    passes: Vec<(Scope, Proposer)>,
    windows: Vec<Range<usize>>,
    list: WindowList,
}

impl WindowPasses {
    pub(crate) fn new(layout: &Layout, settings: &Settings) -> Result<Self, Error> {
        let passes = numbers::window_passes(settings, layout.sides.len() > 1)?;
        Ok(Self { passes, windows: Vec::new(), list: WindowList::new(layout) })
    }

    /// Returns the iterations of all members together.
    pub(crate) fn run(
        &mut self,
        batch: &Batch,
        beliefs: &Beliefs,
        inference: &mut Inference,
        correction: &mut Correction,
    ) -> Result<u32, Error> {
        let Self { passes, windows, list } = self;
        let mut iterations = 0u32;
        for (scope, proposer) in passes {
            let scope = scope.with_thresholds_times(beliefs.threshold_scale);
            let slice_count = beliefs.layout.slice_count();
            correction.doubts.begin_pass(cost::from_nats(scope.close), scope.margin, slice_count, windows);
            if windows.is_empty() {
                continue;
            }
            for window in windows.iter() {
                batch.check_interrupt()?;
                list.open(beliefs, correction, window, beliefs.bound + scope.plausible);
                iterations = iterations.saturating_add(list.propose(beliefs, proposer, scope.suspect));

                let widening = if list.converged > 0 { CONVERGED_WIDENING } else { 1 };
                let beam = Beam { width: scope.beam.width * widening, ..scope.beam };
                let chosen = inference.in_window(beliefs, list, beam, scope.slack, correction);

                check::window(beliefs, list, chosen, proposer.quorum, scope.tolerance, correction);
            }
            correction.doubts.end_pass();
            check::residual(beliefs.layout, correction);
        }
        Ok(iterations)
    }
}
