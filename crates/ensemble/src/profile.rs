//! The numbers that the ensemble runs with.
//!
//! On a code, members converge readily but to rival classes, so many short and varied ones pay.

use bp::{Member, Schedule, Settings};
use lists::MemberSettings;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::poll::Limits;

const MIN_SUM_SCALE: f64 = 0.875;
/// The interval of Relay-BP (arXiv:2506.01779).
const MEMORY: (f64, f64) = (-0.24, 0.66);
const LEGS: usize = 5;
const LIMITS: Limits = Limits { lead: 6, candidates: 16, members: 256 };
/// At the usual effort, a poll comes this far only if its members seldom converge, or its shot is rare. From here on,
/// every other member has the strong jitter.
const FIRST_LATE_MEMBER: usize = LIMITS.candidates;

pub(crate) struct Profile {
    /// The BP of one leg.
    pub(crate) leg: Settings,
    pub(crate) legs_per_member: usize,
    /// Every leg of member 0, then every leg of member 1, and so on.
    pub(crate) legs: Vec<Member>,
    pub(crate) limits: Limits,
}

impl Profile {
    pub(crate) fn new(is_joint: bool, settings: &MemberSettings) -> Self {
        // The joint graph's own order suits the cache.
        let schedule = if is_joint { Schedule::Layered } else { Schedule::Coloured };
        let limits = LIMITS.scaled(settings.effort);
        let legs_per_member = settings.legs.unwrap_or(LEGS);
        let (low, high) = settings.memory.unwrap_or(MEMORY);
        let mut seeds = SplitMix64::seed_from_u64(settings.seed);
        let leg = |index: usize| {
            let member = index / legs_per_member;
            let is_late = member >= FIRST_LATE_MEMBER && member % 2 == 1;
            let jitter = if is_late { MemberSettings::STRONG_JITTER } else { MemberSettings::JITTER };
            let jitter = settings.jitter.unwrap_or(jitter);
            let share = memory_share(index % legs_per_member, is_joint);
            Member::default().with_memory(low * share, high * share).with_jitter(jitter).with_seed(seeds.next_u64())
        };
        Self {
            leg: settings.min_sum(schedule, MIN_SUM_SCALE, MemberSettings::LEG_ITERATIONS),
            legs_per_member,
            legs: (0..limits.members * legs_per_member).map(leg).collect(),
            limits,
        }
    }
}

/// On the joint graph, jitter alone finds the lightest answers, and the parts have no prior to pull them back from a
/// strong memory. So there it rises evenly from none in the first leg to the mild share in the last of the usual legs.
fn memory_share(leg: usize, is_joint: bool) -> f64 {
    match (is_joint, leg) {
        (true, _) => MemberSettings::MILD_SHARE * (leg as f64 / (LEGS - 1) as f64).min(1.0),
        (false, 0) => MemberSettings::MILD_SHARE,
        (false, _) => 1.0,
    }
}
