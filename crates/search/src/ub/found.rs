use codes::Bicycle;
use distance::Distance;

use crate::merit::{merit, unbeaten};

/// The best code found for one n and k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub(crate) bicycle: Bicycle,
    pub(crate) k: usize,
    pub(crate) copies: usize,
    pub(crate) distance: Distance,
}

impl Found {
    /// The code, which prints as its formula.
    pub fn bicycle(&self) -> &Bicycle {
        &self.bicycle
    }

    /// The number of physical qubits.
    pub fn n(&self) -> usize {
        2 * self.bicycle.ring().size()
    }

    /// The number of logical qubits.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The distance, or its bounds where the proof ran out of time.
    pub fn distance(&self) -> &Distance {
        &self.distance
    }

    /// Above 1, the code is a direct sum of this many copies of a smaller one.
    pub fn copies(&self) -> usize {
        self.copies
    }

    /// k·d²/n, with the proved lower bound for d. A surface code scores 1.
    pub fn merit(&self) -> f64 {
        merit(self.n(), self.k, self.distance.lower())
    }
}

/// The codes that no other matches or beats in all of n, k and proved distance.
pub fn front(codes: &[Found]) -> Vec<&Found> {
    unbeaten(codes, |code| (code.n(), code.k, code.distance.lower()))
}
