//! The orders in which each check may meet its qubits: those whose worst hook is as harmless as any order's.

use codes::{CssCode, Pauli};
use rand::seq::{IndexedRandom, SliceRandom};

use super::hooks::{Hooks, Subset, hooks_of, saving};
use super::random::Random;

/// A check has a table of all subsets of its qubits. One that is heavier than this may take any order.
const HEAVIEST: usize = 10;

pub(super) struct Orders {
    /// For each check, whether each subset is a hook of some allowed order. It is empty where all are allowed.
    allowed: Vec<Vec<bool>>,
}

impl Orders {
    /// `slack` allows hooks that save this many faults more.
    pub(super) fn new(code: &CssCode, pauli: Pauli, hooks: &Hooks, slack: usize) -> Self {
        let checks = code.checks(pauli);
        let distance = hooks.logicals.iter().map(|logical| logical.weight).min().unwrap_or(0);
        let mut overlaps = vec![Vec::new(); checks.row_count()];
        for logical in &hooks.logicals {
            logical.overlaps.iter().for_each(|&(check, shared)| overlaps[check].push((shared, logical.weight)));
        }
        let table = |(qubits, mut overlaps): (&[usize], Vec<(Subset, usize)>)| {
            overlaps.sort_unstable();
            overlaps.dedup_by_key(|(shared, _)| *shared);
            if qubits.len() > HEAVIEST || overlaps.is_empty() {
                return Vec::new();
            }
            let faults_left = |hook| {
                let left = overlaps.iter().map(|&(shared, weight)| weight - saving(hook, shared, qubits.len()));
                left.fold(distance, usize::min)
            };
            allowed_hooks((0..1 << qubits.len()).map(faults_left).collect(), slack)
        };
        Self { allowed: checks.rows().zip(overlaps).map(table).collect() }
    }

    pub(super) fn allow(&self, check: usize, times: &[usize]) -> bool {
        let allowed = &self.allowed[check];
        allowed.is_empty() || hooks_of(times).all(|hook| allowed[hook as usize])
    }

    /// The positions of a check of this weight, in a random allowed order.
    pub(super) fn draw(&self, check: usize, weight: usize, random: &mut Random) -> Vec<usize> {
        let mut positions: Vec<_> = (0..weight).collect();
        let allowed = &self.allowed[check];
        if allowed.is_empty() {
            positions.shuffle(random);
            return positions;
        }
        let mut left = allowed.len() - 1;
        let next = |_| {
            let options: Vec<_> =
                positions.iter().filter(|&&bit| left >> bit & 1 == 1 && allowed[left ^ 1 << bit]).collect();
            let position = **options.choose(random).expect("an allowed hook holds a smaller one");
            left ^= 1 << position;
            position
        };
        (0..weight).map(next).collect()
    }
}

/// `faults_left` has, for each subset as a hook, the faults that a logical error then takes. A subset is allowed if it
/// is good enough and can be worked off through others that are.
fn allowed_hooks(mut faults_left: Vec<usize>, slack: usize) -> Vec<bool> {
    for subset in 1..faults_left.len() {
        let smaller = (0..HEAVIEST).filter(|bit| subset >> bit & 1 == 1).map(|bit| faults_left[subset ^ 1 << bit]);
        faults_left[subset] = smaller.max().unwrap_or(0).min(faults_left[subset]);
    }
    let best = faults_left[faults_left.len() - 1];
    faults_left.into_iter().map(|left| left + slack >= best).collect()
}
