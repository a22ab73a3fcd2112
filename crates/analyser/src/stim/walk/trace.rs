//! The walk that keeps each operation's faults apart, and so folds no loop.

use std::sync::Arc;

use foldhash::HashMap;

use super::record::{Entry, Record};
use super::tracker::{Meter, OBSERVABLE, Target, Tracker, X, Z};
use super::{DisjointCases, Walk};
use crate::stim::circuit::{Circuit, Item, Label};
use crate::{Effect, EffectId, Error, Operation, Role, Trace};

/// With the vectors that it holds.
const BYTES_PER_OPERATION: usize = 3 * size_of::<Operation>();

/// The circuit must have been [split](Circuit::split).
pub(in crate::stim) fn trace(circuit: &Circuit) -> Result<Trace, Error> {
    let size = circuit.size;
    let tracker = Tracker::new(size.qubits, size.measurements, size.detectors);
    let mut meter = Meter::new();
    let walk = Walk::new(tracker, None, &mut meter, &circuit.tags, DisjointCases::AsStim);
    let mut tracer =
        Tracer { walk, effects: HashMap::default(), words: HashMap::default(), operations: Vec::new(), ticks: 0 };
    tracer.effect(&[]);
    tracer.undo_block(&circuit.items)?;

    let Tracer { effects: ids, mut operations, ticks, .. } = tracer;
    operations.reverse();
    operations.iter_mut().for_each(|operation| operation.tick = ticks - operation.tick);
    let mut effects = vec![Effect::default(); ids.len()];
    for (targets, id) in ids {
        let (detectors, observables) = targets.split_at(targets.partition_point(|target| target & OBSERVABLE == 0));
        let indices = |targets: &[Target]| targets.iter().map(|target| (target & !OBSERVABLE) as usize).collect();
        effects[id] = Effect { detectors: indices(detectors), observables: indices(observables) };
    }
    Ok(Trace { operations, effects, qubit_count: size.qubits as usize, measurement_count: size.measurements as usize })
}

struct Tracer<'a> {
    walk: Walk<'a>,
    effects: HashMap<Vec<Target>, EffectId>,
    /// One copy of each name and tag.
    words: HashMap<String, Arc<str>>,
    /// Last first, and each with the ticks that come after it.
    operations: Vec<Operation>,
    ticks: u64,
}

impl Tracer<'_> {
    fn undo_block(&mut self, items: &[Item]) -> Result<(), Error> {
        let mut end = items.len();
        for (start, item) in items.iter().enumerate().rev() {
            match item {
                Item::Loop { count, body, .. } => (0..*count).try_for_each(|_| self.undo_block(body))?,
                // It is walked together with the `E` that leads it.
                Item::Instruction { label: Some(label), .. } if label.name == "ELSE_CORRELATED_ERROR" => continue,
                Item::Instruction { label, line, tag, .. } => {
                    if let Some(label @ &Label { role: Some(role), .. }) = label.as_deref() {
                        let operation = self.describe(label, role, *line, &self.walk.tags[*tag as usize])?;
                        self.undo_operation(operation, &items[start..end])?;
                    } else {
                        self.ticks += u64::from(label.as_ref().is_some_and(|label| label.name == "TICK"));
                        self.walk.undo_block(&items[start..end])?;
                    }
                }
            }
            end = start;
        }
        Ok(())
    }

    /// All that is known of an operation before the walk goes back over it.
    fn describe(&mut self, label: &Label, role: Role, line: usize, tag: &str) -> Result<Operation, Error> {
        self.walk.meter.growth.add(BYTES_PER_OPERATION)?;
        let mut errors_after = Vec::new();
        for &qubit in label.qubits.iter().filter(|_| role != Role::Noise) {
            let effects = self.walk.effects(&[(qubit, X), (qubit, X | Z), (qubit, Z)])?;
            errors_after.push([0, 1, 2].map(|pauli| self.effect(&effects[pauli])));
        }
        Ok(Operation {
            name: self.word(&label.name),
            tag: self.word(tag),
            role,
            qubits: label.qubits.clone(),
            line,
            tick: self.ticks,
            next_detector: self.walk.tracker.detectors as usize,
            record: None,
            faults: Vec::new(),
            errors_after,
        })
    }

    fn undo_operation(&mut self, mut operation: Operation, items: &[Item]) -> Result<(), Error> {
        let (misreading, measurements) = (self.walk.tracker.of_last_record().to_vec(), self.walk.tracker.measurements);
        self.walk.record = Some(Record::default());
        self.walk.undo_block(items)?;
        for entry in self.walk.take_entries() {
            match entry {
                Entry::Fault { targets, chance, .. } if !chance.is_gauge => {
                    operation.faults.push((self.effect(&targets), chance.p))
                }
                _ => {}
            }
        }
        self.walk.record = None;
        if self.walk.tracker.measurements < measurements {
            operation.record = Some((self.walk.tracker.measurements as usize, self.effect(&misreading)));
        }
        self.operations.push(operation);
        Ok(())
    }

    fn effect(&mut self, targets: &[Target]) -> EffectId {
        let next = self.effects.len();
        self.effects.get(targets).copied().unwrap_or_else(|| *self.effects.entry(targets.to_vec()).or_insert(next))
    }

    fn word(&mut self, text: &str) -> Arc<str> {
        self.words.entry(text.into()).or_insert_with(|| text.into()).clone()
    }
}
