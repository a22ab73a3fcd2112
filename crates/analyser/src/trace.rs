//! A circuit as the list of its operations, with loops unrolled, and what an error at each would flip. It is far larger than
//! the model, so it is made only for what needs to know where a fault comes from.

use std::sync::Arc;

/// A place in [`Trace::effects`].
pub type EffectId = usize;

/// The detectors and observables that a fault flips, ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effect {
    /// The detectors.
    pub detectors: Vec<usize>,
    /// The observables.
    pub observables: Vec<usize>,
}

/// The operations of a circuit.
#[derive(Debug)]
pub struct Trace {
    /// In the order in which they run.
    pub operations: Vec<Operation>,
    /// Each once. The first is [nothing](Self::NO_EFFECT).
    pub effects: Vec<Effect>,
    /// The highest index of a qubit, plus one.
    pub qubit_count: usize,
    /// The length of the measurement record.
    pub measurement_count: usize,
}

impl Trace {
    /// The effect that flips nothing.
    pub const NO_EFFECT: EffectId = 0;
}

/// One application of a gate or a channel.
#[derive(Debug)]
pub struct Operation {
    /// Such as `CX` or `DEPOLARIZE2`.
    pub name: Arc<str>,
    /// Empty if it has none.
    pub tag: Arc<str>,
    /// What it does.
    pub role: Role,
    /// As they are written.
    pub qubits: Vec<u32>,
    /// Counted from 1.
    pub line: usize,
    /// The number of `TICK`s before it.
    pub tick: u64,
    /// The number of detectors before it.
    pub next_detector: usize,
    /// The place in the measurement record that it writes, and what a misreading of that flips.
    pub record: Option<(usize, EffectId)>,
    /// Its own noise, as independent faults with their probabilities.
    pub faults: Vec<(EffectId, f64)>,
    /// For each of its qubits, what an X, a Y and a Z just after it flip. Empty for [noise](Role::Noise).
    pub errors_after: Vec<[EffectId; 3]>,
}

/// What an operation does, as far as the place of a fault and the course of leakage depend on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// A Pauli channel.
    Noise,
    /// A unitary gate that leakage does not pass through.
    Gate,
    /// A gate in which a leaked qubit depolarizes its partner.
    Spreading {
        /// The chance that the partner leaks too, if the first qubit is leaked, and if the second is.
        spread: [f64; 2],
        /// The chance that the leakage moves to the partner, likewise.
        mobility: [f64; 2],
    },
    /// A reset, which ends leakage.
    Reset,
    /// A measurement.
    Measurement {
        /// Whether it is a reset too.
        resets: bool,
    },
    /// With this chance, the qubit leaks and is depolarized.
    Leak(f64),
    /// With this chance, a leaked qubit returns.
    Relax(f64),
    /// It records whether the qubit is leaked.
    Herald {
        /// The chance that it misses a leak.
        miss: f64,
    },
}
