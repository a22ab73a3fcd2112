use crate::{MAX_QUBITS, MAX_TERMS};

/// A code that cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The two matrices act on different numbers of qubits.
    #[error("H_X has {x_columns} columns but H_Z has {z_columns}")]
    QubitCounts {
        /// The columns of H_X.
        x_columns: usize,
        /// The columns of H_Z.
        z_columns: usize,
    },
    /// An X check and a Z check share an odd number of qubits.
    #[error("row {x_row} of H_X and row {z_row} of H_Z do not commute (rows count from 0)")]
    NotCommuting {
        /// The row of H_X.
        x_row: usize,
        /// The row of H_Z.
        z_row: usize,
    },
    /// The code has more than [`MAX_QUBITS`] qubits or checks of one type.
    #[error("{0} qubits or checks exceed the limit of {MAX_QUBITS}")]
    TooLarge(usize),
    /// A polynomial has more than [`MAX_TERMS`] terms.
    #[error("a polynomial of {0} terms exceeds the limit of {MAX_TERMS}")]
    TooManyTerms(usize),
    /// The two orders of a coprime code have a common factor.
    #[error("the orders {0} and {1} are not coprime")]
    NotCoprime(usize, usize),
    /// The name is not in the catalogue and is no formula.
    #[error("unknown code {0:?}: expected a catalogue name such as bb144, or a formula such as ub:63:1+x+x^6:3")]
    UnknownCode(String),
    /// The text is neither X nor Z.
    #[error("expected x or z, not {0:?}")]
    UnknownPauli(String),
    /// A formula has the wrong fields.
    #[error("bad formula {text:?}: expected {expected}")]
    Formula {
        /// The text given.
        text: String,
        /// The form that the family takes.
        expected: &'static str,
    },
    /// A lattice has no code of this distance.
    #[error("there is no such code of distance {0}: it must be at least 2, and odd for a colour code")]
    LatticeDistance(usize),
    /// The rows of a matrix of polynomials differ in length.
    #[error("the rows of a matrix of polynomials must all have the same length")]
    RaggedMatrix,
    /// The text is no [`Group`](crate::Group).
    #[error("bad group {text:?}: {reason}")]
    Group {
        /// The text given.
        text: String,
        /// What is wrong.
        reason: &'static str,
    },
    /// The text is no element of a group.
    #[error("bad terms {text:?}: expected a sum of 1 and words such as a^2b in the generators {letters:?}")]
    Word {
        /// The text given.
        text: String,
        /// The names of the group's generators.
        letters: &'static str,
    },
    /// A ring or a polynomial is bad.
    #[error(transparent)]
    Polynomial(#[from] polyring::Error),
}
