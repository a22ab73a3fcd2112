//! Writes the circuit of a memory. Qubits are numbered: data, X ancillas, Z ancillas.
//!
//! The ancillas of each type are reset in the step before their first layer, and measured in the step after their
//! last. Where those steps lie among the layers of the other type, they cost no time:
//!
//! ```text
//! step   0      1      …   5      6         7
//! Z      gate   gate   …   gate   measure   reset
//! X      reset  gate   …   gate   gate      measure
//! ```
//!
//! Otherwise a round ends with one step to measure and another to reset. Under SI1000 it always does, since those two
//! operations are far slower than gates.

use std::fmt::Display;
use std::ops::Range;

use codes::Pauli;

use crate::{Detectors, Error, Memory, Noise, Schedule};

impl Memory {
    /// The Stim circuit. A detector's coordinates are its check, its type (0 for X, 1 for Z) and its round.
    pub fn circuit(&self, schedule: &Schedule) -> Result<String, Error> {
        match self.noise {
            _ if self.rounds == 0 => Err(Error::NoRounds),
            Noise::Uniform if !(0.0..=0.75).contains(&self.p) => Err(Error::Probability(self.p)),
            Noise::Si1000 if !(0.0..=0.1).contains(&self.p) => Err(Error::Si1000Probability(self.p)),
            _ => Ok(write(self, schedule)),
        }
    }
}

/// The [circuit](Memory::circuit) of a memory in `basis`, under [uniform noise](Noise::Uniform) and with all detectors.
pub fn memory(schedule: &Schedule, basis: Pauli, rounds: u32, p: f64) -> Result<String, Error> {
    Memory::new(rounds, p).with_basis(basis).circuit(schedule)
}

fn write(memory: &Memory, schedule: &Schedule) -> String {
    let mut writer = Writer::new(memory, schedule);
    writer.reset(memory.basis, writer.data());
    writer.reset_early_ancillas();
    writer.round(true, memory.rounds == 1);
    if memory.rounds > 2 {
        writer.line(&format!("REPEAT {}", memory.rounds - 2), ["{"]);
        writer.round(false, false);
        writer.text += "}\n";
    }
    if memory.rounds > 1 {
        writer.round(false, true);
    }
    writer.read_out();
    writer.text
}

/// The probability of each kind of fault.
struct Strengths {
    gate: f64,
    idle: f64,
    reset: f64,
    measurement: f64,
    /// On top of `idle`, for a qubit that waits while others are measured or reset.
    wait: Option<f64>,
    /// For the steps that turn qubits into and out of the X basis, where those are gates of their own.
    basis_change: Option<f64>,
}

impl Strengths {
    fn new(noise: Noise, p: f64) -> Self {
        match noise {
            Noise::Uniform => Self { gate: p, idle: p, reset: p, measurement: p, wait: None, basis_change: None },
            Noise::Si1000 => Self {
                gate: p,
                idle: p / 10.0,
                reset: 2.0 * p,
                measurement: 5.0 * p,
                wait: Some(2.0 * p),
                basis_change: Some(p / 10.0),
            },
        }
    }
}

struct Writer<'a> {
    text: String,
    memory: &'a Memory,
    schedule: &'a Schedule,
    strengths: Strengths,
    /// For each type, the layers during which its ancillas are in use.
    windows: [Range<usize>; 2],
    /// The two types, in the order in which they are measured.
    order: [Pauli; 2],
}

impl<'a> Writer<'a> {
    fn new(memory: &'a Memory, schedule: &'a Schedule) -> Self {
        let windows = match memory.noise {
            Noise::Uniform => schedule.windows.clone(),
            Noise::Si1000 => [0..schedule.depth(), 0..schedule.depth()],
        };
        let mut order = [Pauli::Z, Pauli::X];
        order.sort_by_key(|&pauli| windows[pauli as usize].end);
        Self {
            text: String::new(),
            memory,
            schedule,
            strengths: Strengths::new(memory.noise, memory.p),
            windows,
            order,
        }
    }

    fn data(&self) -> Range<usize> {
        0..self.schedule.code.n()
    }

    fn ancillas(&self, pauli: Pauli) -> Range<usize> {
        let code = &self.schedule.code;
        let first = code.n() + if pauli == Pauli::Z { code.checks(Pauli::X).row_count() } else { 0 };
        first..first + code.checks(pauli).row_count()
    }

    /// How far back a check's result lies once its round is over.
    fn lookback(&self, pauli: Pauli, check: usize) -> usize {
        let later = if pauli == self.order[0] { self.ancillas(self.order[1]).len() } else { 0 };
        later + self.ancillas(pauli).len() - check
    }

    fn line(&mut self, instruction: &str, targets: impl IntoIterator<Item: Display>) {
        let targets: String = targets.into_iter().map(|target| format!(" {target}")).collect();
        if !targets.is_empty() {
            self.text += &format!("{instruction}{targets}\n");
        }
    }

    fn tick(&mut self) {
        self.text += "TICK\n";
    }

    fn depolarize(&mut self, p: f64, qubits: impl IntoIterator<Item = usize>) {
        self.line(&format!("DEPOLARIZE1({p})"), qubits);
    }

    fn reset(&mut self, pauli: Pauli, qubits: Range<usize>) {
        self.line(&format!("R{pauli}"), qubits.clone());
        self.line(&format!("{}_ERROR({})", pauli.dual(), self.strengths.reset), qubits);
    }

    fn measure(&mut self, pauli: Pauli, qubits: Range<usize>) {
        self.line(&format!("M{pauli}({})", self.strengths.measurement), qubits);
    }

    /// Those that are in use from the first layer on.
    fn reset_early_ancillas(&mut self) {
        for pauli in self.order {
            if self.windows[pauli as usize].start == 0 {
                self.reset(pauli, self.ancillas(pauli));
            }
        }
    }

    fn let_data_wait(&mut self) {
        for p in self.strengths.wait.into_iter().chain([self.strengths.idle]) {
            self.depolarize(p, self.data());
        }
    }

    /// The gates are part of RX and MX, so only their noise is written. Idle qubits get the same.
    fn change_bases(&mut self) {
        if let Some(p) = self.strengths.basis_change {
            self.tick();
            self.depolarize(p, 0..self.ancillas(Pauli::Z).end);
        }
    }

    fn parity(&mut self, instruction: &str, lookbacks: impl Iterator<Item = usize>) {
        self.line(instruction, lookbacks.map(|lookback| format!("rec[-{lookback}]")));
    }

    fn detector(&mut self, pauli: Pauli, check: usize, lookbacks: impl Iterator<Item = usize>) {
        self.parity(&format!("DETECTOR({check}, {}, 0)", pauli as usize), lookbacks);
    }

    fn round(&mut self, is_first: bool, is_last: bool) {
        let depth = self.schedule.depth();
        self.change_bases();
        for time in 0..depth {
            self.tick();
            for pauli in self.order {
                if self.windows[pauli as usize].start == time + 1 {
                    self.reset(pauli, self.ancillas(pauli));
                }
            }
            self.cnots(time);
            self.measure_ancillas_that_end_at(time);
        }
        self.change_bases();
        self.tick();
        self.measure_ancillas_that_end_at(depth);
        // After the last round, the data are measured in this step.
        if !is_last {
            if self.windows.contains(&(0..depth)) {
                self.let_data_wait();
                self.tick();
            }
            self.reset_early_ancillas();
            self.let_data_wait();
        }
        self.detectors(is_first);
    }

    fn measure_ancillas_that_end_at(&mut self, time: usize) {
        for pauli in self.order {
            if self.windows[pauli as usize].end == time {
                self.measure(pauli, self.ancillas(pauli));
            }
        }
    }

    fn cnots(&mut self, time: usize) {
        let mut is_idle = vec![false; self.ancillas(Pauli::Z).end];
        is_idle[self.data()].fill(true);
        let mut pairs = Vec::new();
        for pauli in [Pauli::X, Pauli::Z].into_iter().filter(|&pauli| self.windows[pauli as usize].contains(&time)) {
            let ancillas = self.ancillas(pauli);
            is_idle[ancillas.clone()].fill(true);
            for gate in self.schedule.gates(pauli).filter(|gate| gate.time == time) {
                let ancilla = ancillas.start + gate.check;
                pairs.extend(if pauli == Pauli::X { [ancilla, gate.qubit] } else { [gate.qubit, ancilla] });
            }
        }
        pairs.iter().for_each(|&qubit| is_idle[qubit] = false);
        self.line("CX", &pairs);
        self.line(&format!("DEPOLARIZE2({})", self.strengths.gate), pairs);
        self.depolarize(self.strengths.idle, (0..is_idle.len()).filter(|&qubit| is_idle[qubit]));
    }

    /// The checks of the other basis are random in the first round.
    fn detectors(&mut self, is_first: bool) {
        let (period, basis) = (self.lookback(self.order[0], 0), self.memory.basis);
        let has_both = !is_first && self.memory.detectors == Detectors::All;
        for pauli in [Pauli::Z, Pauli::X].into_iter().filter(|&pauli| pauli == basis || has_both) {
            for check in 0..self.ancillas(pauli).len() {
                let now = self.lookback(pauli, check);
                self.detector(pauli, check, [now].into_iter().chain((!is_first).then_some(now + period)));
            }
        }
        self.text += "SHIFT_COORDS(0, 0, 1)\n";
    }

    fn read_out(&mut self) {
        let (code, basis) = (&self.schedule.code, self.memory.basis);
        self.measure(basis, self.data());
        for (check, qubits) in code.checks(basis).rows().enumerate() {
            let before = code.n() + self.lookback(basis, check);
            self.detector(basis, check, qubits.iter().map(|qubit| code.n() - qubit).chain([before]));
        }
        for (index, logical) in code.logicals(basis).rows().enumerate() {
            self.parity(&format!("OBSERVABLE_INCLUDE({index})"), logical.support().map(|qubit| code.n() - qubit));
        }
    }
}
