use std::fmt;
use std::str::FromStr;

use codes::Pauli;

use crate::Error;

/// The faults of a circuit's operations, for an error rate p.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// Each reset and measurement fails with probability p, and each CNOT and each idle step depolarizes with p.
    #[default]
    Uniform,
    /// The superconducting-inspired noise of Gidney et al. Two-qubit gates depolarize with p, and one-qubit gates and
    /// idle steps with p/10. Resets fail with 2p and measurements with 5p, and a qubit that waits for either
    /// depolarizes with a further 2p.
    Si1000,
}

/// Which checks give detectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detectors {
    /// `all`: those of both types, which gives the *joint* model.
    #[default]
    All,
    /// `basis`: those of the memory's basis, which gives the *split* model.
    Basis,
}

impl FromStr for Detectors {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = [Self::All, Self::Basis].into_iter().find(|choice| choice.to_string() == text);
        found.ok_or_else(|| Error::UnknownDetectors(text.into()))
    }
}

impl fmt::Display for Detectors {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::All => "all",
            Self::Basis => "basis",
        })
    }
}

/// An experiment that prepares the logical qubits in a basis, measures every check for some rounds, and reads out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Memory {
    /// How many times each check is measured.
    pub rounds: u32,
    /// The error rate.
    pub p: f64,
    /// What fails at that rate.
    pub noise: Noise,
    /// The basis of the preparation and the readout.
    pub basis: Pauli,
    /// Which checks give detectors.
    pub detectors: Detectors,
}

impl Memory {
    /// A memory in the Z basis, under uniform noise and with all detectors.
    pub fn new(rounds: u32, p: f64) -> Self {
        Self { rounds, p, noise: Noise::Uniform, basis: Pauli::Z, detectors: Detectors::All }
    }

    /// Sets [`noise`](Self::noise).
    pub fn with_noise(self, noise: Noise) -> Self {
        Self { noise, ..self }
    }

    /// Sets [`basis`](Self::basis).
    pub fn with_basis(self, basis: Pauli) -> Self {
        Self { basis, ..self }
    }

    /// Sets [`detectors`](Self::detectors).
    pub fn with_detectors(self, detectors: Detectors) -> Self {
        Self { detectors, ..self }
    }
}
