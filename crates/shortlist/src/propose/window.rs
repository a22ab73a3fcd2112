//! The shortlist of one window, on both sides at once, from a panel of members.
//!
//! All that any member suspects goes on the list, with what the correction held there. So inference can join the best
//! of each member, wherever in the window that one was right.

use std::ops::Range;

use bp::{Panel, Suspect};

use super::subgraph::Subgraph;
use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::layout::Layout;

/// The members of one pass.
#[derive(Clone, Debug)]
pub(crate) struct Proposer {
    pub(crate) panel: Panel,
    /// How many members must converge for the panel to stop early. With `None` they need not converge at all.
    pub(crate) quorum: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct WindowList {
    pub(crate) faults: Vec<usize>,
    /// How many members converged.
    pub(crate) converged: usize,
    subgraph: Subgraph,
    /// The variables of the subgraph that a member suspects, in order.
    suspects: Vec<Suspect>,
}

impl WindowList {
    pub(crate) fn new(layout: &Layout) -> Self {
        let subgraph = Subgraph::new(layout.check_count(), layout.parts.count());
        Self { faults: Vec::new(), converged: 0, subgraph, suspects: Vec::new() }
    }

    /// Reopens a window of the correction. The members will see what the initial BP puts below `bound`, in nats.
    pub(crate) fn open(&mut self, beliefs: &Beliefs, correction: &mut Correction, window: &Range<usize>, bound: f64) {
        self.subgraph.build(beliefs, correction, window, bound);
    }

    /// Lists the faults that a member puts below `bound`, in nats. Returns the iterations of all members together.
    pub(crate) fn propose(&mut self, beliefs: &Beliefs, proposer: &mut Proposer, bound: f64) -> u32 {
        let outcome = proposer.panel.run(&mut self.subgraph.graph, proposer.quorum, bound, &mut self.suspects);
        self.converged = outcome.converged;
        self.list_what_was_held(beliefs);
        // Members that should have converged and did not would only crowd a sound correction out of the beam.
        let have_failed = proposer.quorum.is_some() && outcome.converged == 0;
        let was_sound = self.subgraph.violated_before.is_empty();
        if !(have_failed && was_sound) {
            self.list_suspects(beliefs, bound);
        }
        outcome.iterations * Panel::MEMBERS as u32
    }

    /// The checks of the window that lie on a side without observables.
    pub(crate) fn unobserved_checks(&self) -> &[usize] {
        &self.subgraph.unobserved_checks
    }

    /// The lowest posterior that any member gave a part of the window, if one suspected it.
    pub(crate) fn lowest_posterior(&self, part: usize) -> Option<f64> {
        let place = self.suspects.binary_search_by_key(&self.subgraph.index_of(part), |suspect| suspect.variable);
        place.ok().map(|place| self.suspects[place].llr)
    }

    fn list_what_was_held(&mut self, beliefs: &Beliefs) {
        let Subgraph { parts, held_count, unions, .. } = &self.subgraph;
        let held_parts = parts[..*held_count].iter();
        let held_unions = unions.iter().filter(|union| union.lies_below(*held_count));
        self.faults.clear();
        self.faults.extend(held_parts.map(|part| lone_fault(beliefs, part.original)));
        self.faults.extend(held_unions.map(|union| union.fault));
    }

    fn list_suspects(&mut self, beliefs: &Beliefs, bound: f64) {
        let Subgraph { parts, held_count, unions, .. } = &self.subgraph;
        for &Suspect { variable, llr, .. } in self.suspects.iter().filter(|suspect| suspect.variable >= *held_count) {
            if let Some(part) = parts.get(variable) {
                // A side without observables matters less, so its suspects must be stronger.
                let matters = beliefs.layout.is_observed(part.original) || llr < bound / 2.0;
                self.faults.extend(matters.then(|| lone_fault(beliefs, part.original)));
            } else {
                let union = unions[variable - parts.len()];
                self.faults.extend((!union.lies_below(*held_count)).then_some(union.fault));
            }
        }
    }
}

#[inline]
fn lone_fault(beliefs: &Beliefs, part: usize) -> usize {
    beliefs.layout.parts.lone_fault(part, beliefs.problem.llrs())
}
