use std::fmt;
use std::str::FromStr;

use crate::Error;

/// Noise of strength p on a code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// `bit-flip`: an X error with probability p, decoded against H_Z.
    #[default]
    BitFlip,
    /// `depolarizing`: X, Y or Z, each with probability p/3. A shot fails if either sector does.
    Depolarizing,
    /// `biased`: an error with probability p, in which Z is [`bias`](crate::Setup::bias) times as likely as X and Y
    /// together.
    Biased,
    /// `erasure`: with probability p a qubit gets I, X, Y or Z at random, and the decoder is told which qubits did.
    Erasure,
    /// `phenomenological`: in each round the qubits flip and the checks are misread, all with probability p.
    Phenomenological,
    /// `circuit`: a memory circuit under [uniform noise](inputs::circuits::Noise::Uniform).
    Circuit,
    /// `si1000`: a memory circuit under [SI1000](inputs::circuits::Noise::Si1000).
    Si1000,
}

impl Noise {
    const ALL: [Self; 7] = [
        Self::BitFlip,
        Self::Depolarizing,
        Self::Biased,
        Self::Erasure,
        Self::Phenomenological,
        Self::Circuit,
        Self::Si1000,
    ];

    /// Whether it strikes the operations of a circuit.
    pub fn is_circuit(self) -> bool {
        matches!(self, Self::Circuit | Self::Si1000)
    }

    /// Whether the checks are measured again and again.
    pub fn has_rounds(self) -> bool {
        self.is_circuit() || self == Self::Phenomenological
    }
}

impl FromStr for Noise {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let spelling = text.to_ascii_lowercase().replace("ising", "izing");
        Self::ALL.into_iter().find(|noise| noise.to_string() == spelling).ok_or_else(|| {
            let names = Self::ALL.map(|noise| noise.to_string());
            let suggestion = inputs::suggestion(text, &names);
            Error::Syntax(format!("unknown noise {text:?}: expected one of {}{suggestion}", names.join(", ")))
        })
    }
}

impl fmt::Display for Noise {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::BitFlip => "bit-flip",
            Self::Depolarizing => "depolarizing",
            Self::Biased => "biased",
            Self::Erasure => "erasure",
            Self::Phenomenological => "phenomenological",
            Self::Circuit => "circuit",
            Self::Si1000 => "si1000",
        })
    }
}
