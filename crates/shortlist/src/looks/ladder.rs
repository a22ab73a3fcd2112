//! How far each look reaches. The later looks form a ladder: each rung has the same parts as the last, and more of each.
//!
//! ```text
//! rung                          0      1      2      3      4
//! rivals taken up, in nats      6      3
//! margin, in slices             4      5      7     11     19
//! plausible, above the bound    1    3.5      6    8.5    all
//! legs                          1      4      7     10     13     and the beam has 256 states for each
//! beam depth, in nats          24     33     42     51     60
//! members with strong jitter    0      0      0     16     16
//! ```
//!
//! `effort` multiplies what is counted: states, legs and the quorum. It adds its logarithm to what is in nats.

use bp::{Error, Member, Panel, Schedule};
use lists::MemberSettings;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use trellis::{Beam, cost};

use crate::propose::Proposer;

const RUNGS: usize = 5;
const FIRST_BEAM: Beam = Beam::new(48, 12.0);
/// On the lowest rung.
const BEAM_WIDTH: usize = 256;
/// In a trap, the truth is far behind an answer that leaves a check violated, until that check closes.
const BEAM_DEPTH: Steps = Steps { first: 24.0, step: 9.0 };
/// Weighing a rival once more gains little, so each rung takes up only those that are closer by this step.
const CLOSE_RIVAL: Steps = Steps { first: 6.0, step: -3.0 };
const PLAUSIBLE: Steps = Steps { first: 1.0, step: 2.5 };
/// The legs of each member, and the factor on the beam.
const WORK: Steps = Steps { first: 1.0, step: 3.0 };
const FIRST_STRONG_RUNG: usize = 3;
/// To this, each rung adds twice as much as the last, so that the highest can hold a long string and its rival.
const LEAST_MARGIN: usize = 3;
/// The shortlist has the faults that a member puts below this many nats.
const SUSPECT: f64 = 3.0;
const MIN_SUM_SCALE: f64 = 0.95;
const QUORUM: usize = 8;

/// A number that changes by the same step from rung to rung.
struct Steps {
    first: f64,
    step: f64,
}

impl Steps {
    fn at(&self, rung: usize) -> f64 {
        self.first + self.step * rung as f64
    }
}

/// How far a later look reaches. All but the margin and the beam are in nats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    /// It takes up the rivals that are closer than this.
    pub(super) close_rival: f64,
    /// The slices that it reopens on either side of a doubt.
    pub(super) margin: usize,
    /// The members' graph has what the initial BP puts up to this far above its bound.
    pub(super) plausible: f64,
    /// The shortlist has the faults that a member puts below this.
    pub(super) suspect: f64,
    pub(super) beam: Beam,
}

impl Reach {
    fn of_rung(rung: usize, effort: f64) -> Self {
        let is_highest = rung + 1 == RUNGS;
        Self {
            close_rival: CLOSE_RIVAL.at(rung) + effort.ln(),
            margin: LEAST_MARGIN + (1 << rung),
            plausible: if is_highest { f64::INFINITY } else { PLAUSIBLE.at(rung) + effort.ln() },
            suspect: SUSPECT + effort.ln() / 2.0,
            beam: at_effort(Beam::new(BEAM_WIDTH * WORK.at(rung) as usize, BEAM_DEPTH.at(rung)), effort),
        }
    }

    pub(super) fn with_thresholds_times(self, factor: f64) -> Self {
        Self {
            close_rival: self.close_rival * factor,
            margin: self.margin,
            plausible: self.plausible * factor,
            suspect: self.suspect * factor,
            beam: deepened(self.beam, factor),
        }
    }
}

pub(super) fn first_beam(effort: f64) -> Beam {
    at_effort(FIRST_BEAM, effort)
}

fn at_effort(beam: Beam, effort: f64) -> Beam {
    Beam { width: lists::scaled(beam.width, effort), depth: beam.depth + cost::from_nats(effort.ln()) }
}

pub(super) fn deepened(beam: Beam, factor: f64) -> Beam {
    Beam { depth: (f64::from(beam.depth) * factor) as cost::Cost, ..beam }
}

/// From the lowest rung to the highest.
pub(super) fn rungs(settings: &MemberSettings, is_joint: bool) -> Result<Vec<(Reach, Proposer)>, Error> {
    let bp = settings.min_sum(Schedule::Layered, MIN_SUM_SCALE, MemberSettings::LEG_ITERATIONS);
    let (low, high) = settings.memory(is_joint);
    let quorum = lists::scaled(QUORUM, settings.effort).min(Panel::MEMBERS);
    let mut seeds = SplitMix64::seed_from_u64(settings.seed);
    let rung = |rung: usize| {
        // Legs that never converge are the worst case, so their number grows slowly with the effort.
        let leg_count = settings.legs.unwrap_or(lists::scaled(WORK.at(rung) as usize, settings.effort.sqrt()));
        let leg = |index: usize| {
            let share = if index < Panel::MEMBERS { MemberSettings::FIRST_LEG_SHARE } else { 1.0 };
            let spread = (index % Panel::MEMBERS) as f64 / (Panel::MEMBERS - 1) as f64;
            let is_strong = rung >= FIRST_STRONG_RUNG && index % 2 == 1;
            let jitter = if is_strong { MemberSettings::STRONG_JITTER } else { MemberSettings::JITTER * spread };
            let jitter = settings.jitter.unwrap_or(jitter);
            Member::default().with_memory(low * share, high * share).with_jitter(jitter).with_seed(seeds.next_u64())
        };
        let legs: Vec<_> = (0..leg_count * Panel::MEMBERS).map(leg).collect();
        Ok((Reach::of_rung(rung, settings.effort), Proposer { panel: Panel::new(&bp, &legs)?, quorum }))
    };
    (0..RUNGS).map(rung).collect()
}
