//! The numbers that the ensemble runs with. They follow from two facts: whether the problem looks like a code or like a
//! circuit, and whether it has a joint graph.

use bp::{Member, Problem, Schedule};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::poll::Limits;
use crate::settings::Settings;
use lists::MemberSettings;

/// Few polls come this far unless their members are trapped.
const FIRST_LATE_MEMBER: usize = 32;

struct Regime {
    first_pass_scale: f64,
    first_pass_iterations: u32,
    scale: f64,
    jitter: f64,
    /// For every other member of a long poll, which may be caught in a trap that milder ones cannot leave.
    late_jitter: f64,
    /// The shares of the memory in a member's first legs.
    first_shares: &'static [f64],
    leg_iterations: u32,
    legs: usize,
    limits: Limits,
}

/// On a code, members converge readily but to rival classes, so many short and varied ones pay.
const CODE: Regime = Regime {
    // So strongly damped that it converges only where no rival is close.
    first_pass_scale: 0.7,
    first_pass_iterations: 6,
    scale: 0.875,
    jitter: 0.375,
    late_jitter: 0.9,
    first_shares: &[MemberSettings::FIRST_LEG_SHARE],
    leg_iterations: 14,
    legs: 5,
    limits: Limits { lead: 6, candidates: 14, members: 256 },
};

/// The joint graph of a code is twice as deep, so its members need longer. Jitter alone finds the lightest answers
/// there, and memory is for the shots that resist it.
const JOINT_CODE: Regime = Regime {
    first_shares: &[0.0, 0.25, 0.5],
    leg_iterations: 20,
    limits: Limits { candidates: 16, ..CODE.limits },
    ..CODE
};

/// On a circuit, converging at all is the hard part, so members are few and persistent.
const CIRCUIT: Regime = Regime {
    first_pass_scale: 0.8,
    first_pass_iterations: 6,
    scale: 1.0,
    jitter: 0.0,
    late_jitter: 0.0,
    first_shares: &[MemberSettings::FIRST_LEG_SHARE],
    leg_iterations: 24,
    legs: 24,
    limits: Limits { lead: 5, candidates: 32, members: 48 },
};

pub(crate) struct Profile {
    pub(crate) first_pass: Option<bp::Settings>,
    /// The BP of one leg.
    pub(crate) leg: bp::Settings,
    pub(crate) legs_per_member: usize,
    /// Every leg of member 0, then every leg of member 1, and so on.
    pub(crate) legs: Vec<Member>,
    pub(crate) limits: Limits,
    pub(crate) splice: bool,
    pub(crate) stabilisers: bool,
}

impl Profile {
    pub(crate) fn new(problem: &Problem, is_joint: bool, settings: &Settings) -> Self {
        let Settings { members, is_circuit, .. } = *settings;
        let regime = match (is_circuit, is_joint) {
            (true, _) => CIRCUIT,
            (false, true) => JOINT_CODE,
            (false, false) => CODE,
        };
        // Long rows keep the CPU busy by themselves, and a circuit's or a joint graph's own order suits the cache.
        let schedule = if is_circuit || is_joint { Schedule::Layered } else { Schedule::Coloured };
        let min_sum = |scale, iterations| members.min_sum(schedule, scale, iterations);
        let limits = regime.limits.scaled(members.effort);
        let legs_per_member = members.legs.unwrap_or(regime.legs);
        let (low, high) = members.memory(is_joint);
        let mut seeds = SplitMix64::seed_from_u64(members.seed);
        let leg = |index: usize| {
            let member = index / legs_per_member;
            let is_late = member >= FIRST_LATE_MEMBER && member % 2 == 1;
            let jitter = members.jitter.unwrap_or(if is_late { regime.late_jitter } else { regime.jitter });
            let share = regime.first_shares.get(index % legs_per_member).unwrap_or(&1.0);
            Member::default().with_memory(low * share, high * share).with_jitter(jitter).with_seed(seeds.next_u64())
        };
        // Without observables there are no classes, and nothing tells a stabiliser from a logical operator.
        let has_classes = problem.observables().row_count() > 0;
        Self {
            first_pass: (settings.first_pass && !is_joint)
                .then(|| min_sum(regime.first_pass_scale, regime.first_pass_iterations)),
            leg: min_sum(regime.scale, regime.leg_iterations),
            legs_per_member,
            legs: (0..limits.members * legs_per_member).map(leg).collect(),
            limits,
            splice: settings.splice && is_circuit,
            stabilisers: settings.stabilisers && has_classes && !is_circuit && !is_joint,
        }
    }
}
