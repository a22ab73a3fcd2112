use crate::MAX_POLYNOMIALS;

/// A search that cannot be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The row weight is odd or out of range.
    #[error("the row weight of a UB code is even and between 2 and {most}, not {0}", most = 2 * codes::MAX_TERMS)]
    Weight(usize),
    /// The range holds no even number of qubits that can carry the weight.
    #[error("no UB code of this weight has {0} to {1} qubits: the number must be even and at least the weight")]
    NoSize(usize, usize),
    /// There would be more than [`MAX_POLYNOMIALS`] polynomials.
    #[error("{0} qubits at this weight give more polynomials than the limit of {MAX_POLYNOMIALS}")]
    TooManyPolynomials(usize),
    /// The family has no code of the size that a [`Hunt`](crate::Hunt) asks for, or far too many.
    #[error("{0}")]
    Scope(String),
    /// The text is no [`Record`](crate::Record), or that of another hunt.
    #[error("{0}")]
    Record(String),
    /// A code cannot be built.
    #[error(transparent)]
    Code(#[from] codes::Error),
}
