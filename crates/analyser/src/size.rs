//! Holds a circuit to the limits, without unrolling it.

use formats::limits::{MAX_DETECTORS, MAX_OBSERVABLES};
use stabilizer_qec::circuit::{Circuit, Instr};

use crate::{Error, MAX_OPERATIONS, MAX_QUBITS};

#[derive(Default)]
struct Size {
    operations: u64,
    detectors: u64,
    qubits: u64,
    observables: u64,
}

pub(crate) fn check(circuit: &Circuit) -> Result<(), Error> {
    let mut size = Size::default();
    size.add(&circuit.instrs, 1);
    let limits = [
        ("detectors, with its loops unrolled,", size.detectors, MAX_DETECTORS as u64),
        ("operations, with its loops unrolled,", size.operations, MAX_OPERATIONS),
        ("qubits", size.qubits, MAX_QUBITS as u64),
        ("observables", size.observables, MAX_OBSERVABLES as u64),
    ];
    match limits.into_iter().find(|(_, count, limit)| count > limit) {
        Some((what, _, limit)) => Err(Error::TooLarge { what, limit }),
        None => Ok(()),
    }
}

impl Size {
    /// Counts a block that runs this many times.
    fn add(&mut self, block: &[Instr], times: u64) {
        self.operations = self.operations.saturating_add(times);
        for instruction in block {
            let records = match instruction {
                Instr::Repeat { count, body, .. } => {
                    self.add(body, times.saturating_mul(*count));
                    continue;
                }
                Instr::Gate { body, .. } => {
                    self.add(body, times);
                    0
                }
                Instr::Detector { recs, .. } => {
                    self.detectors = self.detectors.saturating_add(times);
                    recs.len()
                }
                Instr::Observable { index, recs, .. } => {
                    self.observables = self.observables.max(u64::from(*index) + 1);
                    recs.len()
                }
                _ => 0,
            };
            let qubits = instruction.written_qubits();
            self.qubits = qubits.iter().fold(self.qubits, |most, &qubit| most.max(u64::from(qubit) + 1));
            let operations = (1 + records + qubits.len()) as u64;
            self.operations = self.operations.saturating_add(times.saturating_mul(operations));
        }
    }
}
