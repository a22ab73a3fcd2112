//! The poll: a quick way to lay remainders to rest.
//!
//! In most shots with a close remainder the first look was right, and merely needed a part that the initial BP had not
//! made sure of. So before any later look, a panel decodes a narrow window around that part, on the observed sides alone.
//! No trellis runs, and the answer stays as it is.
//!
//! The members count as [support](crate::check) only if there is no sign of another class nearby: the first look has seen no
//! rival there, all members that converge are in the answer's class, and their suspects hold no logical operator. On a code
//! of large distance that is the rule. On a small one it is the exception, and there the later looks are needed.

use std::ops::Range;

use bp::Error;

use super::ladder;
use crate::beliefs::Beliefs;
use crate::check::Check;
use crate::correction::Correction;
use crate::doubts::{Closeness, Doubts};
use crate::infer::Inference;
use crate::layout::Layout;
use crate::propose::{Proposer, SideList, WindowList};
use crate::settings::Settings;

/// The slices on either side of a remainder.
const MARGIN: usize = 2;

#[derive(Clone, Debug)]
pub(crate) struct Poll {
    /// In nats, as for a rung.
    plausible: f64,
    proposer: Proposer,
    windows: Vec<Range<usize>>,
    list: WindowList,
}

impl Poll {
    /// `None` without classes, as the members could then not disagree.
    pub(crate) fn new(layout: &Layout, settings: &Settings) -> Result<Option<Self>, Error> {
        if !layout.has_classes {
            return Ok(None);
        }
        let (reach, proposer) = ladder::poll(&settings.members)?;
        Ok(Some(Self { plausible: reach.plausible, proposer, windows: Vec::new(), list: WindowList::new(layout) }))
    }

    /// Polls around the close remainders, and brings them up to date. The correction needs only its observed parts, and
    /// `side_list` is that of its first look. Returns the iterations of all members together.
    pub(crate) fn run(
        &mut self,
        beliefs: &Beliefs,
        side_list: &SideList,
        correction: &Correction,
        inference: &mut Inference,
        check: &mut Check,
        doubts: &mut Doubts,
    ) -> u32 {
        let Self { plausible, proposer, windows, list } = self;
        let layout = beliefs.layout;
        doubts.find_windows(Closeness::of_remainders(beliefs), MARGIN, beliefs.scope.slices(), windows);
        windows.retain(|window| !doubts.has_rival_in(window));
        if windows.is_empty() {
            return 0;
        }

        let mut iterations = 0u32;
        for window in windows.iter() {
            list.open_observed(beliefs, side_list, correction, window, *plausible * beliefs.thresholds.scale);
            iterations = iterations.saturating_add(list.poll(beliefs, proposer));
            let members = list.members_in_class(layout, &proposer.panel, layout.tag_of(correction.faults_in(window)));
            let is_unanimous = members == proposer.panel.converged().count_ones();
            if members > 0 && is_unanimous && !inference.holds_logical(beliefs, list.polled_parts()) {
                check.add_support(layout, correction.faults_in(window), members);
            }
        }
        check.find_remainders(beliefs, correction, doubts);
        iterations
    }
}
