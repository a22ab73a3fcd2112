use std::fmt;
use std::str::FromStr;

use fit::Unit;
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
        Some(self.conversion(per)?.of_shot(rate))
    }

    pub(crate) fn conversion(&self, per: Per) -> Option<Unit> {
        Some(match per {
            Per::Shot => Unit::SHOT,
            Per::Round => Unit::round(self.rounds?, self.qubits.unwrap_or(1.0)),
            Per::Qubit => Unit::qubit(self.rounds.unwrap_or(1.0), self.qubits?),
        })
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
