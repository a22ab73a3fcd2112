/// A circuit that cannot be analysed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text cannot be read.
    #[error(transparent)]
    Text(#[from] formats::Error),
    /// The text is no circuit, or one that Stim would not analyse either.
    #[error("{0}")]
    Invalid(String),
    /// The text is a detector error model.
    #[error("this is an error model, not a circuit; pass it with --dem")]
    IsModel,
    /// The circuit is beyond a limit.
    #[error("the circuit has more {what} than the limit of {limit}")]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The limit.
        limit: u64,
    },
    /// A detector is random without noise, and no other detector shares its randomness.
    #[error("detector D{0} is not deterministic, alone or with others, so it tells nothing; mend or remove it")]
    RandomDetector(u64),
    /// The feature `stim-circuits` is off.
    #[error("this build cannot read circuits: it lacks the cargo feature stim-circuits")]
    Unavailable,
    /// The memory for the circuit or its model cannot be had.
    #[error(transparent)]
    Memory(#[from] resources::memory::Shortage),
}

#[cfg(feature = "stim-circuits")]
impl Error {
    /// The reason may quote the line, which may be of any length.
    pub(crate) fn at(line: usize, reason: impl AsRef<str>) -> Self {
        const LONGEST_REASON: usize = 240;
        let reason: String = reason.as_ref().chars().take(LONGEST_REASON).collect();
        Self::Invalid(format!("line {line}: {reason}"))
    }

    pub(crate) fn unless_within(what: &'static str, count: u64, limit: u64) -> Result<(), Self> {
        if count > limit { Err(Self::TooLarge { what, limit }) } else { Ok(()) }
    }
}
