//! Tells which gate a noise channel belongs to. Stim does not say, so this follows the way in which circuits are written.
//!
//! | The channel | Belongs to |
//! |---|---|
//! | A measurement's own argument | That measurement |
//! | A plain flip, which is the last thing on its qubit before a measurement | That measurement |
//! | Just after a gate on its qubits | That gate, unless it has one on other qubits already, or the same one-qubit channel |
//! | On two qubits, just before a gate on those | That gate |
//! | Any other | No gate: its qubits are idle |

use analyser::{Operation, Role, Trace};

const FLIPS: [&str; 3] = ["X_ERROR", "Y_ERROR", "Z_ERROR"];

/// For each operation, the gate to which its noise belongs.
pub(crate) fn find(trace: &Trace) -> Vec<Option<usize>> {
    let operations = &trace.operations;
    let mut lines = vec![Vec::new(); trace.qubit_count];
    let mut has_gates = vec![false; operations.last().map_or(0, |last| last.tick as usize + 1)];
    let is_physical = |operation: &Operation| is_gate(operation) || operation.role == Role::Noise;
    for (index, operation) in operations.iter().enumerate().filter(|(_, operation)| is_physical(operation)) {
        operation.qubits.iter().for_each(|&qubit| lines[qubit as usize].push(index));
        has_gates[operation.tick as usize] |= is_gate(operation);
    }
    let gate_of = |(index, operation): (usize, &Operation)| {
        if operation.role != Role::Noise {
            return Some(index);
        }
        let line = &lines[*operation.qubits.first()? as usize];
        let place = line.partition_point(|&other| other < index);
        let channel = Channel { operations, own: operation, before: &line[..place], after: &line[place + 1..] };
        let is_alone = !has_gates[operation.tick as usize];
        channel.flipped_measurement().or_else(|| channel.gate_before(is_alone)).or_else(|| channel.gate_after())
    };
    operations.iter().enumerate().map(gate_of).collect()
}

fn is_gate(operation: &Operation) -> bool {
    matches!(operation.role, Role::Gate | Role::Spreading { .. } | Role::Reset | Role::Measurement { .. })
}

struct Channel<'a> {
    operations: &'a [Operation],
    own: &'a Operation,
    /// The other operations on its first qubit.
    before: &'a [usize],
    after: &'a [usize],
}

impl Channel<'_> {
    fn flipped_measurement(&self) -> Option<usize> {
        let is_measurement = |&next: &usize| matches!(self.operations[next].role, Role::Measurement { .. });
        self.after.first().copied().filter(|next| FLIPS.contains(&&*self.own.name) && is_measurement(next))
    }

    /// A layer of noise may have a `TICK` of its own, and is then `alone`.
    fn gate_before(&self, is_alone: bool) -> Option<usize> {
        let place = self.before.iter().rposition(|&other| is_gate(&self.operations[other]))?;
        let gate = &self.operations[self.before[place]];
        let is_recent = gate.tick + u64::from(is_alone) >= self.own.tick;
        let mut between = self.before[place + 1..].iter().map(|&other| &self.operations[other]);
        // A qubit idles by itself, so only a one-qubit channel that comes again is taken for that.
        let is_repeated = |other: &Operation| other.name == self.own.name && self.own.qubits.len() == 1;
        let is_free = between.all(|other| !is_repeated(other) && other.qubits.len() <= self.own.qubits.len());
        (is_recent && is_free && self.lies_within(gate)).then_some(self.before[place])
    }

    fn gate_after(&self) -> Option<usize> {
        let next = self.after.iter().copied().find(|&other| is_gate(&self.operations[other]))?;
        (self.own.qubits.len() > 1 && self.lies_within(&self.operations[next])).then_some(next)
    }

    fn lies_within(&self, gate: &Operation) -> bool {
        self.own.qubits.iter().all(|qubit| gate.qubits.contains(qubit))
    }
}
