use codes::{Construction, CssCode, Pauli};

use crate::merit::{merit, unbeaten};
use crate::screen::Witness;

/// The best code that a [`Hunt`](crate::Hunt) has found for one n and k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leader {
    pub(super) formula: String,
    pub(super) n: usize,
    pub(super) k: usize,
    pub(super) lower: usize,
    pub(super) witness: Witness,
}

impl Leader {
    /// It parses as a [`Construction`].
    pub fn formula(&self) -> &str {
        &self.formula
    }

    /// The number of physical qubits.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The number of logical qubits.
    pub fn k(&self) -> usize {
        self.k
    }

    /// No logical operator is lighter than this.
    pub fn lower(&self) -> usize {
        self.lower
    }

    /// The weight of the witness.
    pub fn upper(&self) -> usize {
        self.witness.qubits.len()
    }

    /// Whether the bounds on the distance meet.
    pub fn is_proved(&self) -> bool {
        self.lower == self.upper()
    }

    /// The type and the qubits of the lightest logical operator found.
    pub fn witness(&self) -> (Pauli, &[usize]) {
        (self.witness.pauli, &self.witness.qubits)
    }

    /// k·d²/n, with the proved lower bound for d.
    pub fn merit(&self) -> f64 {
        merit(self.n, self.k, self.lower)
    }

    /// Those that no other matches or beats in all of n, k and proved distance.
    pub fn front(leaders: &[Self]) -> Vec<&Self> {
        unbeaten(leaders, |leader| (leader.n, leader.k, leader.lower))
    }

    pub(super) fn code(&self) -> Result<CssCode, codes::Error> {
        Ok(self.formula.parse::<Construction>()?.css)
    }

    /// Tightens the bounds for as long as the settings allow.
    pub(super) fn prove(&mut self, settings: &distance::Settings) {
        let settings = settings.clone().with_enough(self.upper());
        let Some(found) = self.code().ok().and_then(|code| distance::exact(&code, &settings).ok()) else { return };
        self.lower = self.lower.max(found.lower());
        if found.upper() < self.upper() {
            self.witness = Witness { pauli: found.pauli(), qubits: found.witness().to_vec() };
        }
    }
}
