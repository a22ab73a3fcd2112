use codes::Pauli;

/// An experiment that cannot be written, or a schedule that does not measure its code.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no rounds.
    #[error("a memory experiment needs at least one round")]
    NoRounds,
    /// The noise is NaN, negative or stronger than full depolarization.
    #[error("p must be in [0, 0.75], not {0}")]
    Probability(f64),
    /// Under SI1000, measurements would be worse than random.
    #[error("under si1000 a measurement fails with 5p, so p must be in [0, 0.1], not {0}")]
    Si1000Probability(f64),
    /// The text is not a choice of [`Detectors`](crate::Detectors).
    #[error("expected all or basis, not {0:?}")]
    UnknownDetectors(String),
    /// A line of a schedule's file is wrong.
    #[error("line {line}: {reason}")]
    Syntax {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong.
        reason: String,
    },
    /// A schedule's file leaves a check out.
    #[error("the schedule has no line for the check {0}{1}")]
    MissingCheck(Pauli, usize),
    /// Two gates of one layer share a qubit.
    #[error("qubit {qubit} is used twice in layer {}", layer + 1)]
    Clash {
        /// The data qubit.
        qubit: usize,
        /// The layer, counted from 0.
        layer: usize,
    },
    /// The gates of two checks cross, so that neither is measured.
    #[error(
        "X{x_check} comes before Z{z_check} on an odd number of their shared qubits, so their detectors would not be \
         deterministic"
    )]
    Crossing {
        /// The row of H_X.
        x_check: usize,
        /// The row of H_Z.
        z_check: usize,
    },
}
