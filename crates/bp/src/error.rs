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
}

impl Error {
    /// `Ok` if `holds`, and [`Error::Setting`] otherwise.
    pub fn require(holds: bool, name: &'static str, requirement: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Setting { name, requirement }) }
    }

    pub(crate) fn require_length(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::Length { what, expected, found }) }
    }
}
