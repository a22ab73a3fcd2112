//! The numbers of the passes, from the cheapest to the dearest.
//!
//! `effort` multiplies what is counted: states, legs and the quorum. It adds its logarithm to what is in nats.

use bp::{Error, Member, Panel, Schedule};
use lists::MemberSettings;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use trellis::{Beam, cost};

use crate::propose::Proposer;
use crate::settings::Settings;

const SIDE_BEAM: Beam = Beam::new(48, 14.0);
const LEAN_BEAM: Beam = Beam::new(128, 18.0);
const WIDE_BEAM: Beam = Beam::new(400, 20.0);
/// In a trap, the truth is far behind an answer that leaves a check violated, until that check closes.
const DEEP_BEAM: Beam = Beam::new(400, 60.0);
/// Members that converged give a short list, which can afford this many times the states. Fewer would lose their answers.
pub(super) const CONVERGED_WIDENING: usize = 8;
/// However low the effort, the shortlist has the faults below this many nats.
const LEAST_SUSPECT: f64 = 1.0;

/// These members have no memory, which would make them too sure of one answer to name any other. They need not
/// converge, and between them they suspect the faults of every class that is in the running.
const WITH_JITTER: [Scope; 2] = [
    Scope { close: 6.0, margin: 2, plausible: 1.5, suspect: 3.5, beam: LEAN_BEAM, tolerance: Some(5.0), slack: None },
    Scope { close: 3.0, margin: 4, plausible: 4.0, suspect: 4.5, beam: WIDE_BEAM, tolerance: Some(5.0), slack: None },
];
const JITTER: f64 = 0.33;
const JITTER_SCALE: f64 = 0.9;
const JITTER_ITERATIONS: u32 = 8;

/// Where misses remain, the truth is hard to find at all. These members run legs until a few have converged.
///
/// Half a dozen faults with a light syndrome can trap every member in the same wrong place, which would set the failure
/// rate at low noise. Members with priors that are all but random get out. Under strong noise they seldom converge, so
/// they come second, and what they suspect without converging vouches for nothing.
const WITH_MEMORY: [MemoryPass; 3] = [
    MemoryPass { scope: AT_MISSES, legs: 12, jitters: &[0.0] },
    MemoryPass {
        scope: Scope { margin: 4, plausible: 7.0, tolerance: None, ..AT_MISSES },
        legs: 12,
        jitters: &[STRONG_JITTER],
    },
    MemoryPass { scope: Scope { plausible: ALL, ..AT_MISSES }, legs: 24, jitters: &[0.0, STRONG_JITTER] },
];
const AT_MISSES: Scope = Scope {
    close: NO_RIVAL,
    margin: 3,
    plausible: 5.0,
    suspect: 1.0,
    beam: DEEP_BEAM,
    tolerance: Some(10.0),
    slack: Some(5.0),
};
const NO_RIVAL: f64 = f64::NEG_INFINITY;
const ALL: f64 = f64::INFINITY;
const STRONG_JITTER: f64 = 0.95;
const MEMORY_SCALE: f64 = 1.0;
const LEG_ITERATIONS: u32 = 24;
const QUORUM: usize = 8;

/// How far a window pass looks. All but the margin and the beam are in nats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    /// Beside the misses, it takes up the rivals that are closer than this.
    pub(super) close: f64,
    /// The slices that it reopens on either side of a doubt.
    pub(super) margin: usize,
    /// The members' graph has what the initial BP puts up to this far above its bound.
    pub(super) plausible: f64,
    /// The shortlist has the faults that a member puts below this. Those on a side without observables matter less,
    /// and must be below half of it.
    pub(super) suspect: f64,
    pub(super) beam: Beam,
    /// If no member has converged, an answer that lacks this much of their support is a miss. With `None`, any answer is.
    pub(super) tolerance: Option<f64>,
    /// The cost of leaving a check violated on a side without observables, if that is allowed.
    ///
    /// Members converge without that side, so a shortlist of their faults alone may have no way to explain it. The
    /// trellis would then give up their answer on the side that matters, to mend the one that does not.
    pub(super) slack: Option<f64>,
}

impl Scope {
    fn at_effort(self, effort: f64) -> Self {
        Self {
            close: self.close + effort.ln(),
            plausible: self.plausible + effort.ln(),
            suspect: (self.suspect + effort.ln() / 2.0).max(LEAST_SUSPECT),
            beam: at_effort(self.beam, effort),
            ..self
        }
    }

    pub(super) fn with_thresholds_times(self, factor: f64) -> Self {
        Self {
            close: self.close * factor,
            margin: self.margin,
            plausible: self.plausible * factor,
            suspect: self.suspect * factor,
            beam: deepened(self.beam, factor),
            tolerance: self.tolerance.map(|tolerance| tolerance * factor),
            slack: self.slack.map(|slack| slack * factor),
        }
    }
}

struct MemoryPass {
    scope: Scope,
    legs: usize,
    /// The members take these in turn.
    jitters: &'static [f64],
}

pub(super) fn side_beam(effort: f64) -> Beam {
    at_effort(SIDE_BEAM, effort)
}

fn at_effort(beam: Beam, effort: f64) -> Beam {
    Beam { width: lists::scaled(beam.width, effort), depth: beam.depth + cost::from_nats(effort.ln()) }
}

pub(super) fn deepened(beam: Beam, factor: f64) -> Beam {
    Beam { depth: (f64::from(beam.depth) * factor) as cost::Cost, ..beam }
}

pub(super) fn window_passes(settings: &Settings, is_joint: bool) -> Result<Vec<(Scope, Proposer)>, Error> {
    let Settings { members: shared, .. } = settings;
    let mut seeds = SplitMix64::seed_from_u64(shared.seed);
    let mut member = || Member::default().with_seed(seeds.next_u64());
    let mut passes = Vec::new();

    let bp = shared.min_sum(Schedule::Layered, JITTER_SCALE, JITTER_ITERATIONS);
    for scope in WITH_JITTER {
        let members = [(); Panel::MEMBERS].map(|()| member().with_jitter(shared.jitter.unwrap_or(JITTER)));
        passes.push((scope.at_effort(shared.effort), Proposer { panel: Panel::new(&bp, &members)?, quorum: None }));
    }

    let bp = shared.min_sum(Schedule::Layered, MEMORY_SCALE, LEG_ITERATIONS);
    let (low, high) = shared.memory(is_joint);
    let quorum = Some(lists::scaled(QUORUM, shared.effort).min(Panel::MEMBERS));
    for MemoryPass { scope, legs, jitters } in WITH_MEMORY {
        // Legs that never converge are the worst case, so their number grows slowly.
        let leg_count = shared.legs.unwrap_or(lists::scaled(legs, shared.effort.sqrt()));
        let leg = |index: usize| {
            let share = if index < Panel::MEMBERS { MemberSettings::FIRST_LEG_SHARE } else { 1.0 };
            member().with_memory(low * share, high * share).with_jitter(jitters[index % jitters.len()])
        };
        let legs: Vec<_> = (0..leg_count * Panel::MEMBERS).map(leg).collect();
        passes.push((scope.at_effort(shared.effort), Proposer { panel: Panel::new(&bp, &legs)?, quorum }));
    }
    Ok(passes)
}
