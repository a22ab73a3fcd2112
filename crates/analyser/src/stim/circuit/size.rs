//! Holds a circuit to the limits, without unrolling it.

use formats::limits::{MAX_DETECTORS, MAX_OBSERVABLES};
use stabilizer_qec::circuit::{Control, Instr};

use crate::{Error, MAX_OPERATIONS, MAX_QUBITS};

/// What a piece of a circuit holds, with its loops unrolled.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::stim) struct Size {
    pub(in crate::stim) measurements: u64,
    pub(in crate::stim) detectors: u64,
    pub(in crate::stim) qubits: u64,
    pub(in crate::stim) observables: u64,
    pub(super) operations: u64,
    /// How many measurements must come before it, for each `rec[-k]` to name one.
    pub(super) lookback: u64,
}

impl Size {
    pub(super) fn of(instruction: &Instr) -> Self {
        let furthest = |records: &[u32]| records.iter().copied().max().map_or(0, u64::from);
        let mut size = Self::default();
        match instruction {
            Instr::Gate { body, .. } => size = body.iter().fold(size, |size, step| size.then(Self::of(step))),
            Instr::Measure { qubits, .. } | Instr::Heralded { qubits, .. } => size.measurements = qubits.len() as u64,
            Instr::Pad { values, .. } => size.measurements = values.len() as u64,
            Instr::Feedback { control: Control::Rec(back), .. } => size.lookback = u64::from(*back),
            Instr::Detector { recs, .. } => {
                size = Self { detectors: 1, operations: recs.len() as u64, lookback: furthest(recs), ..size }
            }
            Instr::Observable { index, recs, .. } => {
                let observables = u64::from(*index) + 1;
                size = Self { observables, operations: recs.len() as u64, lookback: furthest(recs), ..size }
            }
            _ => {}
        }
        let qubits = instruction.written_qubits();
        size.qubits = qubits.iter().fold(size.qubits, |most, &qubit| most.max(u64::from(qubit) + 1));
        size.operations += 1 + qubits.len() as u64;
        size
    }

    /// Of this piece and then that one.
    pub(super) fn then(self, next: Self) -> Self {
        Self {
            measurements: self.measurements.saturating_add(next.measurements),
            detectors: self.detectors.saturating_add(next.detectors),
            qubits: self.qubits.max(next.qubits),
            observables: self.observables.max(next.observables),
            operations: self.operations.saturating_add(next.operations),
            lookback: self.lookback.max(next.lookback.saturating_sub(self.measurements)),
        }
    }

    /// Each pass counts as an operation, so that even an empty loop has an end.
    pub(super) fn repeated(self, count: u64) -> Self {
        Self {
            measurements: self.measurements.saturating_mul(count),
            detectors: self.detectors.saturating_mul(count),
            operations: self.operations.saturating_add(1).saturating_mul(count),
            ..self
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        Error::unless_within("detectors, with its loops unrolled,", self.detectors, MAX_DETECTORS as u64)?;
        Error::unless_within("operations, with its loops unrolled,", self.operations, MAX_OPERATIONS)?;
        Error::unless_within("qubits", self.qubits, MAX_QUBITS as u64)?;
        Error::unless_within("observables", self.observables, MAX_OBSERVABLES as u64)
    }
}
