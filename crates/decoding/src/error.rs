/// Input that a decoder cannot take.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vector or matrix does not fit the checks.
    #[error("expected {expected} {what}, found {found}")]
    Length {
        /// What was counted, such as "syndrome bits".
        what: &'static str,
        /// How many the checks call for.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// A prior is NaN or lies outside \[0, 1\].
    #[error("the prior of variable {variable} must be a probability in [0, 1], not {value}")]
    Prior {
        /// The column of the check matrix.
        variable: usize,
        /// The prior given.
        value: f64,
    },
    /// One shot of a batch has priors that cannot be used.
    #[error("shot {shot}: {cause}")]
    Shot {
        /// Its row in the batch, counted from 0.
        shot: usize,
        /// What is wrong.
        cause: Box<Error>,
    },
    /// An index names nothing.
    #[error("there is no {what} {index}, as there are {count}")]
    Index {
        /// What was named, such as "variable".
        what: &'static str,
        /// The index given.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// The decoder lacks an optional method of [`Decoder`](crate::Decoder).
    #[error("this decoder cannot {0}")]
    Unsupported(&'static str),
    /// The caller [cut a batch short](crate::Batch::with_interrupt).
    #[error("the decoding was interrupted")]
    Interrupted,
    /// A setting has a value that the decoder cannot use.
    #[error("{name} must be {requirement}")]
    Setting {
        /// The setting.
        name: &'static str,
        /// What it may be.
        requirement: &'static str,
    },
    /// The vector back end asked for does not exist, or this CPU lacks it.
    #[error("the back end {0:?} is not available: MBBP_SIMD takes avx512, avx2 or portable, where the CPU has it")]
    Backend(String),
    /// The problem is beyond what a decoder can index or hold.
    #[error("{found} {what} exceed the limit of {limit}")]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
        /// How many there are.
        found: usize,
    },
    /// The memory for a problem or a decoder cannot be had.
    #[error(transparent)]
    Memory(#[from] resources::memory::Shortage),
    /// A decoder of the user's own has failed, for this reason.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    /// `Ok` if `holds`, and [`Error::Setting`] otherwise.
    pub fn require(holds: bool, name: &'static str, requirement: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Setting { name, requirement }) }
    }

    /// `Ok` if the two are equal, and [`Error::Length`] otherwise.
    pub fn require_length(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::Length { what, expected, found }) }
    }

    /// `Ok` if `index` is below `count`, and [`Error::Index`] otherwise.
    #[inline]
    pub fn require_index(what: &'static str, index: usize, count: usize) -> Result<(), Self> {
        if index < count { Ok(()) } else { Err(Self::Index { what, index, count }) }
    }

    /// `Ok` if every prior is a probability, and [`Error::Prior`] for the first that is not.
    pub fn require_probabilities(priors: &[f64]) -> Result<(), Self> {
        // With no early exit this test vectorises, and it nearly always passes.
        if priors.iter().fold(true, |all, &prior| all & (0.0..=1.0).contains(&prior)) {
            return Ok(());
        }
        priors.iter().enumerate().try_for_each(|(variable, &value)| Self::require_probability(variable, value))
    }

    #[inline]
    pub(crate) fn require_probability(variable: usize, value: f64) -> Result<(), Self> {
        if (0.0..=1.0).contains(&value) { Ok(()) } else { Err(Self::Prior { variable, value }) }
    }

    /// For a batch that is part of a longer one: counts the shot that the error names from `first`, not from 0.
    pub fn counted_from(self, first: usize) -> Self {
        match self {
            Self::Shot { shot, cause } => Self::Shot { shot: first + shot, cause },
            other => other,
        }
    }

    pub(crate) fn in_shot(self, shot: usize) -> Self {
        Self::Shot { shot, cause: Box::new(self) }
    }
}
