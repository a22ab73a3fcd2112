//! The numbers that `auto` runs with, which follow from two facts about the problem.

use bp::{Member, Method, Problem, Scale, Schedule, Settings};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::AutoSettings;
use super::poll::Quorum;

/// A code has two or three variables a check, even with measurement errors. A circuit has nine or more.
const CIRCUIT_VARIABLES_PER_CHECK: usize = 5;

pub(super) struct Profile {
    pub(super) first_pass: Option<Settings>,
    /// The BP of one leg.
    pub(super) leg: Settings,
    pub(super) rescue: Settings,
    pub(super) leg_count: usize,
    /// Every leg of member 0, then every leg of member 1, and so on.
    pub(super) legs: Vec<Member>,
    pub(super) quorum: Quorum,
    pub(super) splice: bool,
    pub(super) stabilisers: bool,
}

fn ev(k:&str,d:f64)->f64{std::env::var(k).map_or(d,|v|v.parse().unwrap())}

impl Profile {
    pub(super) fn new(problem: &Problem, is_joint: bool, settings: &AutoSettings) -> Self {
        let is_circuit = problem.variable_count() > CIRCUIT_VARIABLES_PER_CHECK * problem.check_count();
        let layered = |scale: f64, iterations| {
            let mut layered = Settings::new(Method::MinSum(if scale == 0.0 {Scale::Adaptive} else {Scale::Fixed(scale)}), Schedule::Layered, iterations);
            layered.backend = settings.backend;
            layered
        };
        let memory = settings.memory.unwrap_or(if is_joint { (ev("LO",-0.1), ev("HI",0.4)) } else { (ev("LO",-0.24), ev("HI",0.66)) });
        let leg_count = settings.legs.unwrap_or(ev("LEGS",if is_circuit { 24. } else { 8. }) as usize);
        let scaled = |count: f64| (count * settings.effort).ceil() as usize;
        let quorum = Quorum {
            votes: ev("VOTES", if is_circuit { 4.0 } else { 16.0 }) * settings.effort,
            quick: ev("QUICK", 10.0),
            reach: ev("REACH", 7.0),
            power: ev("POW", 1.0),
            dissent: ev("DIS", 0.0),
            candidates: scaled(ev("CAND", if is_circuit { 12.0 } else { 48.0 })),
            members: scaled(ev("MEM", if is_circuit { 32.0 } else { 128.0 })),
        };
        let mut seeds = SplitMix64::seed_from_u64(settings.seed);
        let leg = |index: usize| {
            let mut leg = Member::default();
            (leg.memory, leg.jitter, leg.seed) = (memory, settings.jitter.unwrap_or(ev("JIT",0.0)), seeds.next_u64());
            if index % leg_count == 0 && index / leg_count < ev("GM", 1e9) as usize { leg.memory = (memory.0 * ev("GL", 1.0), memory.1 * ev("GH", 1.0)); }
            leg
        };
        Self {
            first_pass: (settings.first_pass && !is_joint).then(|| layered(ev("FS", 0.9), ev("FI", 2.0) as u32)),
            leg: layered(ev("SC", if is_circuit { 1.0 } else { 0.9 }), ev("IT", if is_circuit { 30.0 } else { 15.0 }) as u32),
            rescue: layered(0.625, 10),
            leg_count,
            legs: (0..quorum.members * leg_count).map(leg).collect(),
            quorum,
            splice: settings.splice,
stabilisers: settings.stabilisers && !is_circuit && !is_joint && problem.observables().row_count() > 0,
        }
    }
}
