use crate::beam::Beam;

/// Why a list of faults was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The fault of this name has checks that are out of order or out of range.
    #[error("the checks of fault {0} must be ascending, and below the number of checks")]
    Checks(usize),
    /// The fault of this name has a cost beyond [`cost::MAX`](crate::cost::MAX).
    #[error("the cost of fault {0} must be within 200 nats of 0")]
    Cost(usize),
    /// This name does not fit in 32 bits.
    #[error("the name of fault {0} must be below 2³² − 1")]
    Name(usize),
    /// A packed vector has too few words.
    #[error("a syndrome of these checks takes {expected} words, but {found} were given")]
    Syndrome {
        /// The words that the checks take.
        expected: usize,
        /// The words that were given.
        found: usize,
    },
    /// The beam is out of range.
    #[error("a beam must hold 1 to {} states, and be 0 to 10,000 nats deep", Beam::MAX_WIDTH)]
    Beam,
}

impl Error {
    #[inline]
    pub(crate) fn require_syndrome(words: &[u64], check_count: usize) -> Result<(), Self> {
        let (expected, found) = (gf2::words::count(check_count), words.len());
        if found < expected { Err(Self::Syndrome { expected, found }) } else { Ok(()) }
    }
}
