use bp::{Lanes, Problem, Suspect};
use trellis::cost::{self, Cost};

use crate::layout::Layout;

/// A part is a *strong* suspect if its posterior is below this many nats.
const STRONG: f64 = 4.0;

/// All that is known of one shot after the initial BP.
#[derive(Clone, Copy)]
pub(crate) struct Beliefs<'a> {
    pub(crate) layout: &'a Layout,
    /// The problem under the shot's priors, and the prior LLR of each part under those.
    pub(crate) problem: &'a Problem,
    pub(crate) part_llrs: &'a [f64],
    /// The factor on every threshold of the search. It is 1 unless the noise is very low.
    pub(crate) threshold_scale: f64,
    /// The posterior, in nats, below which a part is a suspect.
    pub(crate) bound: f64,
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

    /// The posterior below which a part is a strong suspect.
    #[inline]
    pub(crate) fn strong_bound(&self) -> Cost {
        cost::from_nats(STRONG * self.threshold_scale)
    }
}
