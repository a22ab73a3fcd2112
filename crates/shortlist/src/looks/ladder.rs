//! How far each look reaches. The later looks form a ladder: each rung has the same parts as the last, and more of each.
//!
//! ```text
//! rung                          0      1      2      3      4
//! obscure rivals, in nats       6      3
//! margin, in slices             4      5      7     11     19
//! plausible, above the bound    2      4      6      8    all
//! legs                          1      4      7     10     13     and the beam has 512 states for each
//! members with strong jitter    0      0      0     16     16
//! ```
//!
//! `effort` multiplies the states and the quorum, and its square root the legs. It adds its logarithm to what is in nats, or
//! half of that to the bound on suspects.

use bp::{Error, Member, Panel, Schedule};
use lists::MemberSettings;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use trellis::{Beam, cost};

use crate::propose::{Proposer, STRONG};

/// A class that is less than this many nats behind may yet win when both are weighed more fully.
pub(super) const CLOSE: f64 = 6.0;

pub(crate) const RUNGS: usize = 5;
const FIRST_BEAM: Beam = Beam::new(32, 2.0 * CLOSE);
/// On the lowest rung. It is deep because in a trap, the truth is far behind an answer that leaves a check violated,
/// until that check closes.
const LATER_BEAM: Beam = Beam::new(512, 40.0);
/// For rivals alone, the beam is this many times narrower, and half as deep.
const RIVALS_NARROWING: usize = 4;
const PLAUSIBLE_PER_RUNG: f64 = 2.0;
const LEGS_PER_RUNG: usize = 3;
const FIRST_STRONG_RUNG: usize = 3;
/// To this, each rung adds twice as much as the last, so that the highest can hold a long string and its rival.
const LEAST_MARGIN: usize = 3;
/// For members to converge on a colour code, it takes more memory than Relay-BP has.
const MEMORY: (f64, f64) = (-0.1, 0.9);
const QUORUM: usize = 8;

/// How far a later look reaches. All but the margin and the beam are in nats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    /// It takes up the obscure rivals that are closer than this. A clear one must be closer by up to [`CLOSE`].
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
        let plausible = PLAUSIBLE_PER_RUNG * (rung + 1) as f64 + effort.ln();
        Self {
            // Weighing a rival once more gains less each time. At the usual effort it ends after two rungs.
            close_rival: CLOSE * (1.0 - rung as f64 / 2.0) + effort.ln(),
            margin: LEAST_MARGIN + (1 << rung),
            plausible: if is_highest { f64::INFINITY } else { plausible },
            suspect: STRONG + effort.ln() / 2.0,
            beam: at_effort(Beam { width: LATER_BEAM.width * usual_legs(rung), ..LATER_BEAM }, effort),
        }
    }

    /// A window without a close remainder has no trap, and only its rivals need weighing.
    pub(super) fn beam_for_rivals(&self) -> Beam {
        Beam { width: self.beam.width.div_ceil(RIVALS_NARROWING), depth: self.beam.depth / 2 }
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

fn usual_legs(rung: usize) -> usize {
    1 + LEGS_PER_RUNG * rung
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
pub(super) fn rungs(settings: &MemberSettings) -> Result<Vec<(Reach, Proposer)>, Error> {
    let mut seeds = SplitMix64::seed_from_u64(settings.seed);
    (0..RUNGS).map(|rung| rung_from(settings, rung, &mut seeds)).collect()
}

/// Like the lowest rung, with other members.
pub(super) fn poll(settings: &MemberSettings) -> Result<(Reach, Proposer), Error> {
    rung_from(settings, 0, &mut SplitMix64::seed_from_u64(!settings.seed))
}

fn rung_from(settings: &MemberSettings, rung: usize, seeds: &mut SplitMix64) -> Result<(Reach, Proposer), Error> {
    let bp = settings.min_sum(Schedule::Layered, 1.0, MemberSettings::LEG_ITERATIONS);
    // Legs that never converge are the worst case, so their number grows slowly with the effort.
    let leg_count = settings.legs.unwrap_or(lists::scaled(usual_legs(rung), settings.effort.sqrt()));
    let places = (0..leg_count).flat_map(|leg| (0..Panel::MEMBERS).map(move |member| (leg, member)));
    let legs: Vec<_> =
        places.map(|(leg, member)| leg_of(settings, rung, leg, member).with_seed(seeds.next_u64())).collect();
    let quorum = lists::scaled(QUORUM, settings.effort).min(Panel::MEMBERS);
    Ok((Reach::of_rung(rung, settings.effort), Proposer { panel: Panel::new(&bp, &legs)?, quorum }))
}

/// The members are spread from no jitter to the usual one, and in their first leg from the mild memory to none.
fn leg_of(settings: &MemberSettings, rung: usize, leg: usize, member: usize) -> Member {
    let spread = member as f64 / (Panel::MEMBERS - 1) as f64;
    let (low, high) = settings.memory.unwrap_or(MEMORY);
    let share = if leg == 0 { MemberSettings::MILD_SHARE * (1.0 - spread) } else { 1.0 };
    let is_strong = rung >= FIRST_STRONG_RUNG && member % 2 == 1;
    let jitter = if is_strong { MemberSettings::STRONG_JITTER } else { MemberSettings::JITTER * spread };
    Member::default().with_memory(low * share, high * share).with_jitter(settings.jitter.unwrap_or(jitter))
}
