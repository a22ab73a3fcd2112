use std::fmt;
use std::str::FromStr;

use serde_json::Value;

use crate::Error;

/// What a failure rate is counted against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Per {
    /// `shot`: any logical qubit fails, in a whole experiment.
    #[default]
    Shot,
    /// `round`: any logical qubit fails, in one round.
    Round,
    /// `qubit`: one given logical qubit fails, in one round if the experiment has rounds.
    Qubit,
}

/// The size of an experiment, as far as it is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extent {
    /// Its rounds.
    pub rounds: Option<f64>,
    /// Its logical qubits.
    pub qubits: Option<f64>,
}

impl Extent {
    /// What a row's metadata says under `rounds` (or `r`, as is usual with sinter) and `k`.
    pub fn of(metadata: &Value) -> Self {
        let count = |key: &str| metadata[key].as_f64().filter(|&count| count >= 1.0);
        Self { rounds: count("rounds").or(count("r")), qubits: count("k") }
    }

    /// Converts a rate per shot, as sinter does: each logical qubit flips independently in each round, and two flips
    /// cancel. It is `None` where the rounds or the qubits are needed but not known.
    ///
    /// ```
    /// use sim::{Extent, Per, serde_json::json};
    ///
    /// // Two rounds at 0.1 each leave a flip with probability 0.18.
    /// let rate = Extent::of(&json!({ "rounds": 2 })).convert(0.18, Per::Round).unwrap();
    /// assert!((rate - 0.1).abs() < 1e-12);
    /// ```
    pub fn convert(&self, rate: f64, per: Per) -> Option<f64> {
        let of_one_qubit = |qubits: f64, rounds: f64| of_one_round(any_of(rate, qubits.recip()), rounds);
        match per {
            Per::Shot => Some(rate),
            Per::Round => {
                let qubits = self.qubits.unwrap_or(1.0);
                Some(any_of(of_one_qubit(qubits, self.rounds?), qubits))
            }
            Per::Qubit => Some(of_one_qubit(self.qubits?, self.rounds.unwrap_or(1.0))),
        }
    }

    /// How a table or a chart names such a rate.
    pub fn unit(&self, per: Per) -> &'static str {
        match per {
            Per::Shot => "per shot",
            Per::Round => "per round",
            Per::Qubit if self.rounds.is_some() => "per round and logical qubit",
            Per::Qubit => "per logical qubit",
        }
    }
}

/// 1 − (1 − p)ⁿ, without losing a tiny p.
fn any_of(p: f64, count: f64) -> f64 {
    -((-p).ln_1p() * count).exp_m1()
}

/// The chance of a flip in one round, if that of an odd number of flips in all is `p`.
fn of_one_round(p: f64, rounds: f64) -> f64 {
    if p > 0.5 { 1.0 - of_one_round(1.0 - p, rounds) } else { any_of(2.0 * p, rounds.recip()) / 2.0 }
}

impl FromStr for Per {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = [Self::Shot, Self::Round, Self::Qubit].into_iter().find(|per| per.to_string() == text);
        found.ok_or_else(|| Error::Syntax(format!("a rate is per shot, round or qubit, not per {text:?}")))
    }
}

impl fmt::Display for Per {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Shot => "shot",
            Self::Round => "round",
            Self::Qubit => "qubit",
        })
    }
}
