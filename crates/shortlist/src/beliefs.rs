use bp::{Lanes, Problem, Suspect};
use trellis::cost::{self, Cost};

use crate::layout::Layout;

/// All that is known of one shot after the initial BP.
#[derive(Clone, Copy)]
pub(crate) struct Beliefs<'a> {
    pub(crate) layout: &'a Layout,
    /// The checks against the faults, and against the parts, both under the shot's priors.
    pub(crate) problem: &'a Problem,
    pub(crate) part_problem: &'a Problem,
    pub(crate) priors_are_usual: bool,
    /// The factor on the thresholds for posteriors and rivals. It is 1 unless the noise is very low.
    pub(crate) threshold_scale: f64,
    /// The posterior, in nats, below which a part is a suspect.
    pub(crate) bound: f64,
    /// The posterior below which a suspect is *strong*. An answer of strong suspects needs no second look.
    pub(crate) strong_bound: Cost,
    /// In the order of their parts.
    pub(crate) suspects: &'a [Suspect],
    /// Where the posteriors are.
    pub(crate) lanes: &'a Lanes,
    pub(crate) lane: usize,
}

impl Beliefs<'_> {
    #[inline]
    pub(crate) fn posterior(&self, part: usize) -> f64 {
        self.lanes.posterior(self.lane, part)
    }

    /// Those of all parts, which is far quicker than asking for each.
    pub(crate) fn write_posteriors(&self, posteriors: &mut Vec<f64>) {
        posteriors.resize(self.layout.parts.count(), 0.0);
        self.lanes.posteriors(self.lane, posteriors);
    }

    #[inline]
    pub(crate) fn lone_fault(&self, part: usize) -> usize {
        self.layout.parts.lone_fault(part, self.problem.llrs())
    }

    #[inline]
    pub(crate) fn cost(&self, fault: usize) -> Cost {
        cost::from_nats(self.problem.llrs()[fault])
    }
}
