/// Data that does not fit its circuit. Each message holds its whole cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model was not made from a circuit, and so knows no measurements and no gates.
    #[error("measurements and gates are known only from a circuit; pass it with --circuit")]
    NoCircuit,
    /// A model has other detectors or observables than the circuit.
    #[error("the circuit has {circuit} {what}, but the model has {model}")]
    OtherModel {
        /// What was counted.
        what: &'static str,
        /// Their number in the circuit.
        circuit: usize,
        /// Their number in the model.
        model: usize,
    },
    /// The circuit reads this many sweep bits, and none were given.
    #[error("the circuit reads {0} sweep bits in each shot; pass them with --sweep")]
    NoSweep(usize),
    /// Sweep bits were given, and the circuit reads none.
    #[error("sweep bits were given, but the circuit reads none")]
    UnusedSweep,
    /// A shot has more or fewer values than the circuit calls for.
    #[error("expected {expected} {what} in each shot, found {found}")]
    Width {
        /// What was counted.
        what: &'static str,
        /// How many the circuit calls for.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// Two inputs have different numbers of shots.
    #[error("there are {} shots of {}, but {} of {}", first.1, first.0, second.1, second.0)]
    ShotCount {
        /// One input, with its number of shots.
        first: (String, usize),
        /// The other.
        second: (String, usize),
    },
    /// The chance of a misreading is NaN or lies outside \[0, 1\].
    #[error("shot {shot}: the chance that measurement {measurement} was misread must be in [0, 1], not {value}")]
    Misread {
        /// Counted from 0.
        shot: usize,
        /// Its place in the measurement record.
        measurement: usize,
        /// The value given.
        value: f64,
    },
    /// A file of shots does not fit the circuit or the other files.
    #[error("{0}")]
    File(String),
    /// A file, the circuit or the problem cannot be used.
    #[error(transparent)]
    Input(#[from] inputs::Error),
}

impl From<analyser::Error> for Error {
    fn from(error: analyser::Error) -> Self {
        Self::Input(error.into())
    }
}

impl From<decoding::Error> for Error {
    fn from(error: decoding::Error) -> Self {
        Self::Input(error.into())
    }
}

impl Error {
    pub(crate) fn require_width(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::Width { what, expected, found }) }
    }

    /// Checks that two inputs, each with its name, have as many shots.
    #[doc(hidden)]
    pub fn require_same_shots(first: (&str, usize), second: (&str, usize)) -> Result<(), Self> {
        let owned = |(name, count): (&str, usize)| (name.to_owned(), count);
        if first.1 == second.1 { Ok(()) } else { Err(Self::ShotCount { first: owned(first), second: owned(second) }) }
    }
}
