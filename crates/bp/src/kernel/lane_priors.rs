//! A vector of priors for each variable, for lanes whose shots have priors of their own.
//!
//! It is built when the first such shot comes, and read only while one is running. A lane remembers which variables
//! it changed, so starting a shot costs as much as its changes and the last shot's.

use crate::lane_set::MAX_BYTE_LANES;
use crate::units::ShotUnits;
use crate::vector::{Lanewise, Twice};

#[derive(Clone)]
pub(super) struct LanePriors<S: Lanewise> {
    vectors: Vec<S::Vector>,
    changed: [Vec<u32>; MAX_BYTE_LANES],
    nats_per_unit: [f64; MAX_BYTE_LANES],
    /// The lanes whose priors are not the usual ones.
    own_lanes: u64,
}

impl<S: Lanewise> LanePriors<S> {
    pub(super) fn new() -> Self {
        Self {
            vectors: Vec::new(),
            changed: [const { Vec::new() }; MAX_BYTE_LANES],
            nats_per_unit: [0.0; MAX_BYTE_LANES],
            own_lanes: 0,
        }
    }

    /// Gives a lane the usual priors.
    #[inline(always)]
    pub(super) fn restore(&mut self, lane: usize, usual: &[Twice]) {
        if self.own_lanes & 1 << lane != 0 {
            self.own_lanes &= !(1 << lane);
            for variable in self.changed[lane].drain(..) {
                S::set_lane(&mut self.vectors[variable as usize], lane, usual[variable as usize].get());
            }
        }
    }

    /// Gives a lane that has the usual priors a shot's own.
    #[inline(always)]
    pub(super) fn change(&mut self, simd: S, lane: usize, usual: &[Twice], shot: &ShotUnits) {
        if self.vectors.is_empty() {
            self.vectors.extend(usual.iter().map(|&prior| simd.splat_twice(prior)));
        }
        self.own_lanes |= 1 << lane;
        self.nats_per_unit[lane] = shot.nats_per_unit;
        self.changed[lane].extend(shot.changes.iter().map(|&(variable, _)| variable));
        for &(variable, prior) in &shot.changes {
            S::set_lane(&mut self.vectors[variable as usize], lane, prior);
        }
    }

    /// The vectors, if any of these lanes needs them.
    #[inline(always)]
    pub(super) fn vectors_for(&self, lanes: u64) -> Option<&[S::Vector]> {
        (self.own_lanes & lanes != 0).then_some(&self.vectors)
    }

    /// A lane's unit, if its priors are its own.
    pub(super) fn nats_per_unit(&self, lane: usize) -> Option<f64> {
        (self.own_lanes & 1 << lane != 0).then_some(self.nats_per_unit[lane])
    }
}
