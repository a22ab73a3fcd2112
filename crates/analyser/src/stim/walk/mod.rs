//! Finds a circuit's faults by going through it backwards, as Stim does (Gidney, arXiv:2103.02202).
//!
//! A [`Tracker`] knows what an X and a Z error on each qubit would flip from the current point on. Each gate changes that
//! in a simple way, and each channel reads its faults off. From the last line up:
//!
//! ```text
//! circuit                 X on 0 flips    X on 1 flips
//! X_ERROR(0.1) 0          D0 L0           L0              error(0.1) D0 L0
//! CX 0 1                  D0 L0           L0              an X on 0 becomes an X on both
//! M 0 1                   D0              L0
//! DETECTOR rec[-2]
//! OBSERVABLE_INCLUDE(0) rec[-1]
//! ```
//!
//! A Z error just before `M` must flip nothing, as the measurement makes such an error happen at random. Detectors that
//! it does flip are a *gauge*: a fault of prior ½.
//!
//! The order in which faults are met and merged is Stim's too. It fixes the last bits of each prior, and with them the ids
//! of stored results.

mod channels;
mod disjoint;
mod loops;
mod record;
mod trace;
mod tracker;

use stabilizer_qec::circuit::{Basis, Control, Instr};

pub(super) use self::record::Entry;
use self::record::{Chance, Record};
pub(super) use self::trace::trace;
use self::tracker::{Meter, Tracker, X, Z, flipping, harmless};
pub(super) use self::tracker::{OBSERVABLE, Target, moved};
use super::circuit::{Circuit, Item, Tag};
use crate::{Effect, EffectId, Error, InexactChannel, Trace};

const GAUGE: Chance = Chance { p: 0.5, is_gauge: true };

/// How the cases of a channel become independent faults, where they exclude each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DisjointCases {
    /// Each keeps its probability, as under Stim's `approximate_disjoint_errors`.
    AsStim,
    /// The same, unless some independent faults give exactly what the channel does to the detectors and observables.
    ExactWherePossible,
}

#[derive(Default)]
pub(super) struct Findings {
    /// Last first.
    pub(super) entries: Vec<Entry>,
    pub(super) has_disjoint_channel: bool,
    /// Known only under [`DisjointCases::ExactWherePossible`].
    pub(super) worst_channel: Option<InexactChannel>,
}

impl Findings {
    /// Puts further faults at the start of the model, where no loop has shifted the detectors.
    pub(super) fn add_first(&mut self, trace: &Trace, faults: &[(EffectId, f64)]) {
        for &(effect, p) in faults.iter().rev().filter(|(_, p)| *p > 0.0) {
            let Effect { detectors, observables } = &trace.effects[effect];
            let observables = observables.iter().map(|&observable| OBSERVABLE | observable as Target);
            let targets = detectors.iter().map(|&detector| detector as Target).chain(observables).collect();
            self.entries.push(Entry::Fault { targets, tag: 0, chance: Chance { p, is_gauge: false } });
        }
    }
}

pub(super) fn find_faults(circuit: &Circuit, disjoint_cases: DisjointCases) -> Result<Findings, Error> {
    let size = circuit.size;
    let tracker = Tracker::new(size.qubits, size.measurements, size.detectors);
    let (mut meter, record) = (Meter::new(), Some(Record::default()));
    let mut walk = Walk::new(tracker, record, &mut meter, &circuit.tags, disjoint_cases);
    walk.undo_block(&circuit.items)?;
    // Every qubit starts as if it had been reset.
    (walk.line, walk.tag) = (None, 0);
    (0..size.qubits as u32).try_for_each(|qubit| walk.collapse(qubit, Basis::Z))?;
    let entries = walk.take_entries();
    Ok(Findings { entries, ..walk.findings })
}

struct Walk<'a> {
    tracker: Tracker,
    /// `None` for a scout, which only runs ahead to find the period of a [loop](loops).
    record: Option<Record>,
    meter: &'a mut Meter,
    tags: &'a [String],
    disjoint_cases: DisjointCases,
    findings: Findings,
    has_met_gauge: bool,
    /// Of the current instruction. The start of the circuit has no line.
    line: Option<usize>,
    tag: Tag,
}

impl<'a> Walk<'a> {
    fn new(
        tracker: Tracker,
        record: Option<Record>,
        meter: &'a mut Meter,
        tags: &'a [String],
        disjoint_cases: DisjointCases,
    ) -> Self {
        let findings = Findings::default();
        Self { tracker, record, meter, tags, disjoint_cases, findings, has_met_gauge: false, line: None, tag: 0 }
    }

    fn undo_block(&mut self, items: &[Item]) -> Result<(), Error> {
        // The `ELSE_CORRELATED_ERROR`s that wait for their `E`, last first.
        let mut chain = Vec::new();
        for item in items.iter().rev() {
            match item {
                Item::Loop { count, tag, body } => self.undo_loop(body, *count, *tag)?,
                Item::Instruction { line, tag, steps, .. } => {
                    (self.line, self.tag) = (Some(*line), *tag);
                    let Instr::Correlated { p, paulis, chained } = steps else {
                        self.undo(steps)?;
                        continue;
                    };
                    chain.push((*p, &paulis[..]));
                    if !chained {
                        self.add_correlated(chain.drain(..).rev())?;
                    }
                }
            }
        }
        Ok(())
    }

    fn undo(&mut self, step: &Instr) -> Result<(), Error> {
        let (tracker, meter) = (&mut self.tracker, &mut *self.meter);
        match step {
            // Without leakage, a herald of it is silent whatever its argument.
            Instr::Gate { body, tag, .. } if tag.starts_with(stabilizer_qec::leakage::HERALD) => {
                let Some(Instr::Pad { values, .. }) = body.last() else { return Ok(()) };
                values.iter().for_each(|_| _ = tracker.take_record());
            }
            // Only leakage gets here as such, and it is no Pauli noise.
            Instr::NonPauli(_) => {}
            Instr::Gate { body, .. } => body.iter().rev().try_for_each(|step| self.undo(step))?,
            Instr::H(qubits) => qubits.iter().for_each(|&qubit| tracker.exchange_x_and_z(qubit)),
            Instr::S(qubits) => qubits.iter().try_for_each(|&qubit| tracker.spread((qubit, X), (qubit, Z), meter))?,
            Instr::Cx(pairs) => {
                for &(control, target) in pairs.iter().rev() {
                    tracker.spread((control, X), (target, X), meter)?;
                    tracker.spread((target, Z), (control, Z), meter)?;
                }
            }
            Instr::Cz(pairs) => {
                for &(first, second) in pairs.iter().rev() {
                    tracker.spread((first, X), (second, Z), meter)?;
                    tracker.spread((second, X), (first, Z), meter)?;
                }
            }
            Instr::Feedback { pauli, control: Control::Rec(back), qubit } => {
                let effect = tracker.of_product(&[(*qubit, *pauli)], meter)?;
                tracker.read_record(*back, &effect, meter)?;
            }
            Instr::Reset { basis, qubits } => {
                qubits.iter().rev().try_for_each(|&qubit| self.undo_reset(qubit, *basis))?
            }
            Instr::Measure { basis, reset, flip, qubits } => {
                qubits.iter().rev().try_for_each(|&qubit| self.undo_measurement(qubit, *basis, *reset, *flip))?
            }
            Instr::Pad { flip, values } => {
                for _ in values {
                    let misreading = self.tracker.take_record();
                    self.add_fault(&misreading, *flip)?;
                }
            }
            Instr::Heralded { erase, probs, qubits, .. } => self.undo_heralded(*erase, probs, qubits)?,
            Instr::PauliError { .. }
            | Instr::Depolarize1 { .. }
            | Instr::Depolarize2 { .. }
            | Instr::PauliChannel1 { .. }
            | Instr::PauliChannel2 { .. } => self.add_channel(step)?,
            Instr::Detector { coords, recs } => {
                tracker.detectors -= 1;
                let target = tracker.detectors as Target;
                recs.iter().try_for_each(|&back| tracker.read_record(back, &[target], meter))?;
                self.push(|tag| Entry::Detector { target, coordinates: coords.clone(), tag })?;
            }
            Instr::Observable { index, recs, paulis, .. } => {
                let target = OBSERVABLE | index;
                recs.iter().try_for_each(|&back| tracker.read_record(back, &[target], meter))?;
                for &(qubit, pauli, _) in paulis {
                    // An error flips the observable if the two anticommute.
                    for (_, error) in [(X, Z), (Z, X)].into_iter().filter(|(part, _)| pauli & part != 0) {
                        meter.add(tracker.of_mut(qubit, error), &[target])?;
                    }
                }
                self.push(|tag| Entry::Observable { target, tag })?;
            }
            Instr::ShiftCoords(shift) => {
                self.push(|tag| Entry::ShiftCoordinates { coordinates: shift.clone(), tag })?
            }
            // These change at most what a shot without noise gives, and flips are counted against that.
            Instr::Pauli { .. }
            | Instr::SweepX(_)
            | Instr::Feedback { control: Control::Sweep(_), .. }
            | Instr::QubitCoords { .. }
            | Instr::Tick => {}
            Instr::Repeat { .. } | Instr::Correlated { .. } | Instr::Fail(_) => {
                return Err(Error::at(self.line.unwrap_or_default(), "this instruction cannot be analysed"));
            }
        }
        Ok(())
    }

    fn undo_reset(&mut self, qubit: u32, basis: Basis) -> Result<(), Error> {
        self.collapse(qubit, basis)?;
        self.tracker.of_mut(qubit, X).clear();
        self.tracker.of_mut(qubit, Z).clear();
        Ok(())
    }

    fn undo_measurement(&mut self, qubit: u32, basis: Basis, resets: bool, p: f64) -> Result<(), Error> {
        let misreading = self.tracker.take_record();
        if resets {
            self.undo_reset(qubit, basis)?;
        }
        self.meter.add(self.tracker.of_mut(qubit, flipping(basis)), &misreading)?;
        self.collapse(qubit, basis)?;
        self.add_fault(&misreading, p)
    }

    /// The qubit is left in this basis, so whatever a harmless error flips is random.
    fn collapse(&mut self, qubit: u32, basis: Basis) -> Result<(), Error> {
        let gauge = self.tracker.of(qubit, harmless(basis)).to_vec();
        let Some(&last) = gauge.last() else { return Ok(()) };
        if last & OBSERVABLE != 0 {
            let reason = format!("observable L{} is not deterministic: it anticommutes with", last & !OBSERVABLE);
            return Err(match self.line {
                Some(line) => Error::at(line, format!("{reason} the measurement or reset of qubit {qubit}")),
                None => Error::Invalid(format!("{reason} the state |0⟩ in which qubit {qubit} starts")),
            });
        }
        if gauge.len() == 1 {
            return Err(Error::RandomDetector(last.into()));
        }
        self.has_met_gauge = true;
        if let Some(record) = &mut self.record {
            record.add(&gauge, self.tag, GAUGE, self.meter)?;
        }
        self.tracker.remove_gauge(&gauge, self.meter)
    }

    fn add_fault(&mut self, targets: &[Target], p: f64) -> Result<(), Error> {
        let Some(record) = &mut self.record else { return Ok(()) };
        record.add(targets, self.tag, Chance { p, is_gauge: false }, self.meter)
    }

    fn push(&mut self, entry: impl FnOnce(Tag) -> Entry) -> Result<(), Error> {
        let Some(record) = &mut self.record else { return Ok(()) };
        record.push(entry(self.tag), self.meter)
    }

    /// All that has been found since this was last called.
    fn take_entries(&mut self) -> Vec<Entry> {
        let Some(record) = &mut self.record else { return Vec::new() };
        record.flush(self.tags);
        std::mem::take(&mut record.entries)
    }
}
