//! What hook errors do to the light logical operators.
//!
//! A fault on an ancilla, part of the way through its check, spreads to all the qubits that the check has yet to meet.
//! That set is a *hook*. Say that a check meets 4, 7, 1 and 9 in turn, and that a logical operator holds 1 and 9. The
//! hook {1, 9} then does the work of two faults, and *saves* one. In the order 4, 1, 7, 9 no hook saves any.

use codes::{CssCode, Pauli};

use crate::schedule::Times;

/// Some of a check's qubits, with a bit for each of its positions.
pub(super) type Subset = u32;

const LOGICALS: usize = 2000;
/// Each further fault makes a failure about this much less likely.
const RARITY: f64 = 0.15;

/// The light logical operators of one type, as the checks of that type see them.
pub(super) struct Hooks {
    pub(super) logicals: Vec<Logical>,
}

pub(super) struct Logical {
    pub(super) weight: usize,
    /// The checks with which it shares two qubits or more, and those qubits.
    pub(super) overlaps: Vec<(usize, Subset)>,
}

impl Hooks {
    pub(super) fn new(code: &CssCode, pauli: Pauli) -> Self {
        let (checks, checks_of) = (code.checks(pauli), code.checks(pauli).transpose());
        let describe = |qubits: Vec<usize>| {
            let mut touched: Vec<_> = qubits.iter().flat_map(|&qubit| checks_of.row(qubit)).copied().collect();
            touched.sort_unstable();
            let shared = |check: usize| subset(checks.row(check).iter().map(|qubit| qubits.contains(qubit)));
            let twice = touched.chunk_by(|a, b| a == b).filter(|run| run.len() > 1).map(|run| run[0]);
            let narrow = twice.filter(|&check| checks.row(check).len() < Subset::BITS as usize);
            Logical { weight: qubits.len(), overlaps: narrow.map(|check| (check, shared(check))).collect() }
        };
        Self { logicals: distance::light_logicals(code, pauli, LOGICALS).into_iter().map(describe).collect() }
    }

    /// About how likely it is that faults make one of the operators, up to a factor. Hooks that share a qubit are both
    /// counted, though they could not both help.
    pub(super) fn danger(&self, times: &Times) -> f64 {
        let hooks: Vec<Vec<_>> = times.iter().map(|times| hooks_of(times).collect()).collect();
        let saved = |&(check, shared): &(usize, Subset)| {
            hooks[check].iter().map(|&hook| saving(hook, shared, times[check].len())).max().unwrap_or(0)
        };
        let faults = |logical: &Logical| logical.weight.saturating_sub(logical.overlaps.iter().map(saved).sum());
        self.logicals.iter().map(|logical| (0..faults(logical)).map(|_| RARITY).product::<f64>()).sum()
    }
}

fn subset(members: impl Iterator<Item = bool>) -> Subset {
    members.zip(0..Subset::BITS).map(|(is_member, position)| Subset::from(is_member) << position).sum()
}

/// The hooks of a check that meets its qubits at these times.
pub(super) fn hooks_of(times: &[usize]) -> impl Iterator<Item = Subset> {
    times.iter().map(|&fault| subset(times.iter().map(|&time| time > fault)))
}

/// How many faults a hook saves an operator that shares these qubits with a check of this weight.
pub(super) fn saving(hook: Subset, shared: Subset, weight: usize) -> usize {
    let direct = |hook: Subset| (hook & shared).count_ones().saturating_sub((hook & !shared).count_ones() + 1);
    // The rest of the check has the same effect as the hook.
    direct(hook).max(direct(!hook & ((1 << weight) - 1))) as usize
}
