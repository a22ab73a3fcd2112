//! Writes the circuit. Qubits are numbered: data, X ancillas, Z ancillas.

use std::fmt::Display;
use std::ops::Range;

use codes::Pauli;

use crate::Schedule;

/// An experiment that cannot be written.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no rounds.
    #[error("a memory experiment needs at least one round")]
    NoRounds,
    /// The noise is NaN, negative or stronger than full depolarization.
    #[error("p must be in [0, 0.75], not {0}")]
    Probability(f64),
}

/// A Stim circuit that prepares the logical qubits in `basis`, measures every check `rounds` times, and reads out.
///
/// Each reset and measurement fails with probability `p`, and each CNOT and each idle step depolarizes with
/// probability `p`. Checks of both types give detectors, whose coordinates are the check, its type (0 for X, 1 for Z)
/// and the round.
pub fn memory(schedule: &Schedule, basis: Pauli, rounds: u32, p: f64) -> Result<String, Error> {
    if rounds == 0 {
        return Err(Error::NoRounds);
    }
    if !(0.0..=0.75).contains(&p) {
        return Err(Error::Probability(p));
    }
    let mut circuit = Circuit { text: String::new(), schedule, basis, p };
    circuit.reset(basis, 0..schedule.code.n());
    circuit.reset(Pauli::Z, circuit.ancillas(Pauli::Z));
    circuit.round(true, rounds == 1);
    if rounds > 2 {
        circuit.line(&format!("REPEAT {}", rounds - 2), ["{"]);
        circuit.round(false, false);
        circuit.text += "}\n";
    }
    if rounds > 1 {
        circuit.round(false, true);
    }
    circuit.read_out();
    Ok(circuit.text)
}

struct Circuit<'a> {
    text: String,
    schedule: &'a Schedule,
    basis: Pauli,
    p: f64,
}

impl Circuit<'_> {
    fn ancillas(&self, pauli: Pauli) -> Range<usize> {
        let code = &self.schedule.code;
        let first = code.n() + if pauli == Pauli::Z { code.checks(Pauli::X).row_count() } else { 0 };
        first..first + code.checks(pauli).row_count()
    }

    /// How far back a check's result lies once its round is over. The Z checks are measured first.
    fn lookback(&self, pauli: Pauli, check: usize) -> usize {
        self.ancillas(Pauli::X).len() + if pauli == Pauli::Z { self.ancillas(Pauli::Z).len() } else { 0 } - check
    }

    fn line(&mut self, instruction: &str, targets: impl IntoIterator<Item: Display>) {
        let targets: String = targets.into_iter().map(|target| format!(" {target}")).collect();
        if !targets.is_empty() {
            self.text += &format!("{instruction}{targets}\n");
        }
    }

    fn noise(&mut self, channel: &str, qubits: impl IntoIterator<Item = usize>) {
        self.line(&format!("{channel}({})", self.p), qubits);
    }

    fn reset(&mut self, pauli: Pauli, qubits: Range<usize>) {
        self.line(&format!("R{pauli}"), qubits.clone());
        self.noise(&format!("{}_ERROR", pauli.dual()), qubits);
    }

    fn measure(&mut self, pauli: Pauli, qubits: Range<usize>) {
        self.noise(&format!("M{pauli}"), qubits);
    }

    fn parity(&mut self, instruction: &str, lookbacks: impl Iterator<Item = usize>) {
        self.line(instruction, lookbacks.map(|lookback| format!("rec[-{lookback}]")));
    }

    fn detector(&mut self, pauli: Pauli, check: usize, lookbacks: impl Iterator<Item = usize>) {
        self.parity(&format!("DETECTOR({check}, {}, 0)", pauli as usize), lookbacks);
    }

    fn round(&mut self, is_first: bool, is_last: bool) {
        let schedule = self.schedule;
        for time in 0..schedule.depth() {
            self.text += "TICK\n";
            if time + 1 == schedule.x_start {
                self.reset(Pauli::X, self.ancillas(Pauli::X));
            }
            self.cnots(time);
            if time == schedule.z_layers.len() {
                self.measure(Pauli::Z, self.ancillas(Pauli::Z));
            }
        }
        self.text += "TICK\n";
        self.measure(Pauli::X, self.ancillas(Pauli::X));
        // After the last round, the data are measured in this step.
        if !is_last {
            self.reset(Pauli::Z, self.ancillas(Pauli::Z));
            self.noise("DEPOLARIZE1", 0..schedule.code.n());
        }
        let (period, basis) = (self.lookback(Pauli::Z, 0), self.basis);
        for pauli in [Pauli::Z, Pauli::X].into_iter().filter(|&pauli| pauli == basis || !is_first) {
            for check in 0..self.ancillas(pauli).len() {
                let now = self.lookback(pauli, check);
                self.detector(pauli, check, [now].into_iter().chain((!is_first).then_some(now + period)));
            }
        }
        self.text += "SHIFT_COORDS(0, 0, 1)\n";
    }

    fn cnots(&mut self, time: usize) {
        let schedule = self.schedule;
        let x_layer = time.checked_sub(schedule.x_start).map(|step| &schedule.x_layers[step]);
        let mut is_idle = vec![false; self.ancillas(Pauli::Z).end];
        is_idle[..schedule.code.n()].fill(true);
        let mut pairs = Vec::new();
        for (pauli, layer) in [(Pauli::X, x_layer), (Pauli::Z, schedule.z_layers.get(time))] {
            let (Some(layer), ancillas) = (layer, self.ancillas(pauli)) else { continue };
            is_idle[ancillas.clone()].fill(true);
            for &(check, qubit) in layer {
                pairs.extend(if pauli == Pauli::X {
                    [ancillas.start + check, qubit]
                } else {
                    [qubit, ancillas.start + check]
                });
            }
        }
        pairs.iter().for_each(|&qubit| is_idle[qubit] = false);
        self.line("CX", &pairs);
        self.noise("DEPOLARIZE2", pairs);
        self.noise("DEPOLARIZE1", (0..is_idle.len()).filter(|&qubit| is_idle[qubit]));
    }

    fn read_out(&mut self) {
        let (code, basis) = (&self.schedule.code, self.basis);
        self.measure(basis, 0..code.n());
        for (check, qubits) in code.checks(basis).rows().enumerate() {
            let before = code.n() + self.lookback(basis, check);
            self.detector(basis, check, qubits.iter().map(|qubit| code.n() - qubit).chain([before]));
        }
        for (index, logical) in code.logicals(basis).rows().enumerate() {
            self.parity(&format!("OBSERVABLE_INCLUDE({index})"), logical.support().map(|qubit| code.n() - qubit));
        }
    }
}
