use crate::MAX_RING_SIZE;

/// A ring or a polynomial that cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The ring would have no monomial, or more than [`MAX_RING_SIZE`].
    #[error("the ring size must be between 1 and {MAX_RING_SIZE}, not {0}")]
    RingSize(usize),
    /// The text is not a polynomial of the ring.
    #[error("bad polynomial {text:?}: {reason}")]
    Syntax {
        /// The text given.
        text: String,
        /// What is wrong with it.
        reason: String,
    },
}
