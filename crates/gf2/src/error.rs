/// Operands that do not fit together.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An index lies past the end of a vector or a row.
    #[error("index {index} is out of range for length {len}")]
    IndexOutOfRange {
        /// The index given.
        index: usize,
        /// The length that it must stay below.
        len: usize,
    },
    /// Two dimensions that must be equal are not.
    #[error("expected length {expected}, found {found}")]
    LengthMismatch {
        /// The length that the operation needs.
        expected: usize,
        /// The length given.
        found: usize,
    },
}

pub(crate) fn require_length(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::LengthMismatch { expected, found }) }
}

pub(crate) fn require_index(index: usize, len: usize) -> Result<(), Error> {
    if index < len { Ok(()) } else { Err(Error::IndexOutOfRange { index, len }) }
}
