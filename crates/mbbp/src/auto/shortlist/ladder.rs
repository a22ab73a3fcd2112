//! The reviews, from the cheapest to the dearest, with their numbers.
//!
//! `effort` multiplies what is counted: states, legs and the quorum. It adds its logarithm to what is in nats.

use bp::{Error, Member, Panel, Schedule};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::review::{Review, Scope};
use super::trellis::Beam;
use crate::auto::AutoSettings;
use crate::auto::profile::{self, FIRST_LEG_SHARE};

const LEAN_BEAM: Beam = Beam::new(128, 18.0);
const WIDE_BEAM: Beam = Beam::new(400, 20.0);
/// In a trap, the truth is far behind an answer that leaves a check violated, until that check closes.
const DEEP_BEAM: Beam = Beam::new(400, 60.0);

/// These members have no memory, which would make them too sure of one answer to name any other. They need not
/// converge, and between them they suspect the faults of every class that is in the running.
const WITH_JITTER: [Scope; 2] = [
    Scope { close: 6.0, margin: 2, plausible: 1.5, suspect: 3.5, beam: LEAN_BEAM, patience: Some(5.0), slack: None },
    Scope { close: 3.0, margin: 4, plausible: 4.0, suspect: 4.5, beam: WIDE_BEAM, patience: Some(5.0), slack: None },
];
const JITTER: f64 = 0.33;
const JITTER_SCALE: f64 = 0.9;
const JITTER_ITERATIONS: u32 = 8;

/// Where trouble remains, the truth is hard to find at all. These members run legs until a few have converged.
///
/// Half a dozen faults with a light syndrome can trap every member in the same wrong place, which would set the failure
/// rate at low noise. Members with priors that are all but random get out. Under strong noise they seldom converge, so
/// they come second, and what they suspect without converging vouches for nothing.
const WITH_MEMORY: [Rung; 3] = [
    Rung { scope: AT_TROUBLE, legs: 12, jitters: &[0.0] },
    Rung {
        scope: Scope { margin: 4, plausible: 7.0, patience: None, ..AT_TROUBLE },
        legs: 12,
        jitters: &[STRONG_JITTER],
    },
    Rung { scope: Scope { plausible: ALL, ..AT_TROUBLE }, legs: 24, jitters: &[0.0, STRONG_JITTER] },
];
const AT_TROUBLE: Scope = Scope {
    close: NO_RIVAL,
    margin: 3,
    plausible: 5.0,
    suspect: 1.0,
    beam: DEEP_BEAM,
    patience: Some(10.0),
    slack: Some(5.0),
};
const NO_RIVAL: f64 = f64::NEG_INFINITY;
const ALL: f64 = f64::INFINITY;
const STRONG_JITTER: f64 = 0.95;
const MEMORY_SCALE: f64 = 1.0;
const LEG_ITERATIONS: u32 = 24;
const QUORUM: usize = 8;

struct Rung {
    scope: Scope,
    legs: usize,
    /// The members take these in turn.
    jitters: &'static [f64],
}

pub(super) fn reviews(settings: &AutoSettings, is_joint: bool) -> Result<Vec<Review>, Error> {
    let mut seeds = SplitMix64::seed_from_u64(settings.seed);
    let mut member = || Member::default().with_seed(seeds.next_u64());
    let mut reviews = Vec::new();

    let bp = settings.min_sum(Schedule::Layered, JITTER_SCALE, JITTER_ITERATIONS);
    for scope in WITH_JITTER {
        let members = [(); Panel::MEMBERS].map(|()| member().with_jitter(settings.jitter.unwrap_or(JITTER)));
        reviews.push(Review { scope: scope.scaled(settings.effort), panel: Panel::new(&bp, &members)?, quorum: None });
    }

    let bp = settings.min_sum(Schedule::Layered, MEMORY_SCALE, LEG_ITERATIONS);
    let (low, high) = profile::memory(settings, is_joint);
    let quorum = Some(profile::scaled(QUORUM, settings.effort).min(Panel::MEMBERS));
    for Rung { scope, legs, jitters } in WITH_MEMORY {
        // Legs that never converge are the worst case, so their number grows slowly.
        let leg_count = settings.legs.unwrap_or(profile::scaled(legs, settings.effort.sqrt()));
        let leg = |index: usize| {
            let share = if index < Panel::MEMBERS { FIRST_LEG_SHARE } else { 1.0 };
            member().with_memory(low * share, high * share).with_jitter(jitters[index % jitters.len()])
        };
        let legs: Vec<_> = (0..leg_count * Panel::MEMBERS).map(leg).collect();
        reviews.push(Review { scope: scope.scaled(settings.effort), panel: Panel::new(&bp, &legs)?, quorum });
    }
    Ok(reviews)
}
