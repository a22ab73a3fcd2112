/// What a rate is counted against. As in sinter, each logical qubit flips independently in each round, and two flips cancel.
///
/// ```
/// // Two rounds at 0.1 each leave a flip with probability 0.18.
/// let unit = fit::Unit::round(2.0, 1.0);
/// assert!((unit.of_shot(0.18) - 0.1).abs() < 1e-12 && (unit.to_shot(0.1) - 0.18).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub(crate) rounds: f64,
    qubits: f64,
    /// How many of the qubits the rate is about.
    counted_qubits: f64,
}

impl Unit {
    /// Any logical qubit fails, in a whole experiment.
    pub const SHOT: Self = Self { rounds: 1.0, qubits: 1.0, counted_qubits: 1.0 };

    /// Any of the logical qubits fails, in one of the rounds.
    pub fn round(rounds: f64, qubits: f64) -> Self {
        Self { rounds, qubits, counted_qubits: qubits }
    }

    /// One given qubit fails, in one of the rounds.
    pub fn qubit(rounds: f64, qubits: f64) -> Self {
        Self { rounds, qubits, counted_qubits: 1.0 }
    }

    /// The rate per shot that every high rate in this unit comes to, if there is one.
    pub(crate) fn saturation(&self) -> Option<f64> {
        (self.rounds > 1.0).then(|| any_of(0.5, self.qubits))
    }

    /// A rate per shot in this unit.
    pub fn of_shot(&self, rate: f64) -> f64 {
        if *self == Self::SHOT {
            return rate;
        }
        let of_one_qubit = any_of(rate, self.qubits.recip());
        any_of(odd_of(of_one_qubit, self.rounds.recip()), self.counted_qubits)
    }

    /// A rate in this unit as one per shot.
    pub fn to_shot(&self, rate: f64) -> f64 {
        if *self == Self::SHOT {
            return rate;
        }
        let of_one_qubit = any_of(rate.clamp(0.0, 1.0), self.counted_qubits.recip());
        any_of(odd_of(of_one_qubit, self.rounds), self.qubits)
    }
}

/// The chance of any of `count` events, 1 − (1 − p)ⁿ, without losing a tiny p. The reciprocal count undoes it.
pub(crate) fn any_of(p: f64, count: f64) -> f64 {
    -((-p).ln_1p() * count).exp_m1()
}

/// Likewise, the chance of an odd number of them.
fn odd_of(p: f64, count: f64) -> f64 {
    if p > 0.5 { 1.0 - odd_of(1.0 - p, count) } else { any_of(2.0 * p, count) / 2.0 }
}
