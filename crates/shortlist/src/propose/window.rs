//! The shortlist of one window, on both sides at once, from a panel of members.
//!
//! All that any member suspects goes on the list, with the faults that are *known* there: those of the correction and
//! of its rivals. So inference can join the best of each member, wherever in the window that one was right.

use std::ops::Range;

use bp::{Panel, Suspect};
use gf2::words;

use super::side::SideList;
use super::subgraph::Subgraph;
use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::doubts::Doubts;
use crate::layout::{Layout, Sides};

/// The members of one look.
#[derive(Clone, Debug)]
pub(crate) struct Proposer {
    pub(crate) panel: Panel,
    /// How many members must converge for the panel to stop early.
    pub(crate) quorum: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct WindowList {
    /// In ascending order.
    pub(crate) faults: Vec<usize>,
    /// What they have to explain, packed.
    pub(crate) syndrome: Vec<u64>,
    subgraph: Subgraph,
    /// The variables of the subgraph that a member suspects.
    suspects: Vec<Suspect>,
}

impl WindowList {
    pub(crate) fn new(layout: &Layout) -> Self {
        Self {
            faults: Vec::new(),
            syndrome: Vec::new(),
            subgraph: Subgraph::new(layout.check_count(), layout.parts.count()),
            suspects: Vec::new(),
        }
    }

    /// Reopens a window of the correction. The members will see the suspects, all that is as plausible as any part
    /// of the correction there, and what is up to `beyond` nats less so.
    pub(crate) fn open(
        &mut self,
        beliefs: &Beliefs,
        correction: &Correction,
        doubts: &mut Doubts,
        window: &Range<usize>,
        beyond: f64,
    ) {
        let bound = self.take_held(beliefs, correction, window) + beyond;
        doubts.reopen(window, &mut self.faults);
        self.subgraph.select_parts(beliefs, &self.faults, bound, window, Sides::Joint, &self.syndrome);
        self.subgraph.connect_jointly(beliefs, bound, window, &self.syndrome);
    }

    /// Like [`open`](Self::open), for a poll: on the observed sides alone, whose parts cost what they did in `side_list`.
    pub(crate) fn open_observed(
        &mut self,
        beliefs: &Beliefs,
        side_list: &SideList,
        correction: &Correction,
        window: &Range<usize>,
        beyond: f64,
    ) {
        let bound = self.take_held(beliefs, correction, window) + beyond;
        self.subgraph.select_parts(beliefs, &self.faults, bound, window, Sides::Observed, &self.syndrome);
        self.subgraph.connect_observed(beliefs, side_list, window, &self.syndrome);
    }

    /// Runs the members for a poll. Returns their iterations together.
    pub(crate) fn poll(&mut self, beliefs: &Beliefs, proposer: &mut Proposer) -> u32 {
        let bound = beliefs.thresholds.bound;
        let outcome = proposer.panel.run(&mut self.subgraph.graph, Some(proposer.quorum), bound, &mut self.suspects);
        outcome.iterations * Panel::MEMBERS as u32
    }

    /// The parts that the correction has in the window of the last poll, and those that a member suspected.
    pub(crate) fn polled_parts(&self) -> impl Iterator<Item = usize> {
        let Subgraph { parts, known_count, .. } = &self.subgraph;
        let suspected = self.suspects.iter().map(|suspect| suspect.variable).filter(move |index| index >= known_count);
        (0..*known_count).chain(suspected).map(|index| parts[index].original)
    }

    /// Starts from the correction's faults in a window. Returns the bound on suspects, or if it is higher the posterior of
    /// their least plausible part.
    fn take_held(&mut self, beliefs: &Beliefs, correction: &Correction, window: &Range<usize>) -> f64 {
        correction.syndrome_in(beliefs, window, &mut self.syndrome);
        self.faults.clear();
        self.faults.extend(correction.faults_in(window));
        let held_parts = self.faults.iter().flat_map(|&fault| beliefs.layout.observed_parts(fault));
        held_parts.map(|part| beliefs.posterior(part)).fold(beliefs.thresholds.bound, f64::max)
    }

    /// Lists the faults that a member puts below `bound`, in nats. Returns the iterations of all members together.
    pub(crate) fn propose(&mut self, beliefs: &Beliefs, proposer: &mut Proposer, bound: f64) -> u32 {
        let outcome = proposer.panel.run(&mut self.subgraph.graph, Some(proposer.quorum), bound, &mut self.suspects);
        // Members that are all lost suspect thousands of faults between them, which would swamp the trellis.
        if outcome.converged == 0 {
            self.suspects.retain(|suspect| suspect.llr < 0.0);
        }
        let Subgraph { parts, known_count, unions, .. } = &self.subgraph;

        // The known parts may pair up in other ways than they have.
        self.faults.extend(parts[..*known_count].iter().map(|part| beliefs.lone_fault(part.original)));
        self.faults.extend(unions.iter().filter(|union| union.lies_below(*known_count)).map(|union| union.fault));
        self.faults.extend(self.suspects.iter().map(|suspect| match parts.get(suspect.variable) {
            Some(part) => beliefs.lone_fault(part.original),
            None => unions[suspect.variable - parts.len()].fault,
        }));
        self.faults.sort_unstable();
        self.faults.dedup();
        outcome.iterations * Panel::MEMBERS as u32
    }

    /// How many members converged to the class with this tag.
    pub(crate) fn members_in_class(&self, layout: &Layout, panel: &Panel, tag: u64) -> u32 {
        let mut tags = [0; Panel::MEMBERS];
        for (part, &members) in self.subgraph.parts.iter().zip(panel.flipped_by()) {
            for member in words::support(&[u64::from(members)]) {
                tags[member] ^= layout.part_tags[part.original];
            }
        }
        words::support(&[u64::from(panel.converged())]).filter(|&member| tags[member] == tag).count() as u32
    }
}
