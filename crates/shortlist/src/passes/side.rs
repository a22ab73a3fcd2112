//! The first pass: decodes the whole shot from the suspects of the initial BP, one side at a time.

use trellis::Beam;

use super::numbers;
use crate::beliefs::Beliefs;
use crate::check;
use crate::correction::Correction;
use crate::infer::Inference;
use crate::layout::Layout;
use crate::propose::SideList;
use crate::settings::Settings;

#[derive(Clone, Debug)]
pub(crate) struct SidePass {
    beam: Beam,
    /// Whether elimination may settle an observed side.
    eliminates_observed: bool,
    list: SideList,
}

impl SidePass {
    pub(crate) fn new(layout: &Layout, settings: &Settings) -> Self {
        Self {
            beam: numbers::side_beam(settings.members.effort),
            eliminates_observed: settings.elimination,
            list: SideList::new(layout.parts.count()),
        }
    }

    pub(crate) fn run(&mut self, beliefs: &Beliefs, inference: &mut Inference, correction: &mut Correction) {
        for side in &beliefs.layout.sides {
            self.list.propose(beliefs, side);

            // Elimination flips as little as it can, which is wrong for a variable that is likely to flip.
            let may_eliminate =
                !beliefs.problem.has_likely_variables() && (self.eliminates_observed || !side.is_observed);
            if may_eliminate && inference.eliminate(beliefs, side, &mut self.list, correction) {
                continue;
            }
            let beam = numbers::deepened(self.beam, beliefs.threshold_scale);
            let chosen = inference.on_side(beliefs, &self.list, beam, correction);

            if side.is_observed {
                check::side(beliefs, &self.list, chosen, correction);
            }
        }
        check::residual(beliefs.layout, correction);
    }
}
