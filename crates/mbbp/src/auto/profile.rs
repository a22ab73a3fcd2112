//! The numbers that `auto` runs with. They follow from two facts: whether the problem looks like a code or like a
//! circuit, and whether it has a joint graph.

use bp::{Member as Leg, Problem, Schedule, Settings};
use osd::Search;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::AutoSettings;
use super::poll::Limits;

/// A code has two or three variables a check, even with measurement errors. A circuit has nine or more.
const CIRCUIT_VARIABLES_PER_CHECK: usize = 5;
const FIRST_PASS_SCALE: f64 = 0.8;
/// The interval of Relay-BP (arXiv:2506.01779).
const MEMORY: (f64, f64) = (-0.24, 0.66);
/// The parts of the joint graph have no prior to pull them back, so they bear less memory.
const JOINT_MEMORY: (f64, f64) = (-0.1, 0.4);
/// A member's first leg has this share of the memory: most shots need no more, and its answers are lighter.
const FIRST_LEG_SHARE: f64 = 0.5;
/// OSD does best on the posteriors of a short and strongly damped run.
const FALLBACK_SCALE: f64 = 0.625;
const FALLBACK_ITERATIONS: u32 = 10;
const FALLBACK_ORDER: usize = 10;

struct Regime {
    first_pass_iterations: u32,
    scale: f64,
    jitter: f64,
    leg_iterations: u32,
    legs: usize,
    limits: Limits,
}

/// On a code, members converge readily but to rival classes, so many short and varied ones pay.
const CODE: Regime = Regime {
    first_pass_iterations: 3,
    scale: 0.875,
    jitter: 0.375,
    leg_iterations: 20,
    legs: 5,
    limits: Limits { lead: 6, candidates: 16, members: 256 },
};

/// On a circuit, converging at all is the hard part, so members are few and persistent.
const CIRCUIT: Regime = Regime {
    first_pass_iterations: 6,
    scale: 1.0,
    jitter: 0.0,
    leg_iterations: 24,
    legs: 24,
    limits: Limits { lead: 5, candidates: 32, members: 48 },
};

pub(super) struct Profile {
    pub(super) shortlist: bool,
    pub(super) first_pass: Option<Settings>,
    /// The BP of one leg.
    pub(super) leg: Settings,
    pub(super) legs_per_member: usize,
    /// Every leg of member 0, then every leg of member 1, and so on.
    pub(super) legs: Vec<Leg>,
    pub(super) limits: Limits,
    pub(super) splice: bool,
    pub(super) stabilisers: bool,
    pub(super) fallback: Settings,
    pub(super) fallback_search: Search,
}

impl Profile {
    pub(super) fn new(problem: &Problem, is_joint: bool, settings: &AutoSettings) -> Self {
        let is_circuit = problem.variable_count() > CIRCUIT_VARIABLES_PER_CHECK * problem.check_count();
        let regime = if is_circuit { CIRCUIT } else { CODE };
        // Long rows keep the CPU busy by themselves, and a circuit's or a joint graph's own order suits the cache.
        let schedule = if is_circuit || is_joint { Schedule::Layered } else { Schedule::Coloured };
        let min_sum = |scale, iterations| settings.min_sum(schedule, scale, iterations);
        let limits = regime.limits.scaled(settings.effort);
        let legs_per_member = settings.legs.unwrap_or(regime.legs);
        let (low, high) = settings.memory.unwrap_or(if is_joint { JOINT_MEMORY } else { MEMORY });
        let jitter = settings.jitter.unwrap_or(regime.jitter);
        let mut seeds = SplitMix64::seed_from_u64(settings.seed);
        let leg = |index: usize| {
            let share = if index.is_multiple_of(legs_per_member) { FIRST_LEG_SHARE } else { 1.0 };
            Leg::default().with_memory(low * share, high * share).with_jitter(jitter).with_seed(seeds.next_u64())
        };
        // Without observables there are no classes, and nothing tells a stabiliser from a logical operator.
        let has_classes = problem.observables().row_count() > 0;
        Self {
            shortlist: settings.shortlist && has_classes,
            first_pass: (settings.first_pass && !is_joint)
                .then(|| min_sum(FIRST_PASS_SCALE, regime.first_pass_iterations)),
            leg: min_sum(regime.scale, regime.leg_iterations),
            legs_per_member,
            legs: (0..limits.members * legs_per_member).map(leg).collect(),
            limits,
            splice: settings.splice && is_circuit,
            stabilisers: settings.stabilisers && has_classes && !is_circuit && !is_joint,
            fallback: min_sum(FALLBACK_SCALE, FALLBACK_ITERATIONS),
            // On the joint graph OSD mostly completes a side that flips no observable, where any solution will do.
            fallback_search: Search::Sweep(if is_joint { 0 } else { FALLBACK_ORDER }),
        }
    }
}
