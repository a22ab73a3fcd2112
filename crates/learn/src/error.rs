use crate::faults::LARGEST_PRIOR;

/// Why nothing could be learned.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No shot was given.
    #[error("there are no shots to learn from")]
    NoShots,
    /// No prior of the model can change.
    #[error(
        "there is nothing to learn: no fault that flips a detector has a prior above 0 and up to {LARGEST_PRIOR} to start from"
    )]
    NothingToLearn,
    /// The model has no correction for most of the shots, so they are likely of another experiment.
    #[error("the decoder finds no correction for {unexplained} of {shots} shots: are they those of this model?")]
    Unexplained {
        /// The shots without a correction.
        unexplained: usize,
        /// The shots that were tried.
        shots: usize,
    },
    /// The shots do not fit the problem, the decoder cannot be built, or the work was interrupted.
    #[error(transparent)]
    Decoder(#[from] decoding::Error),
    /// The memory cannot be had.
    #[error(transparent)]
    Memory(#[from] resources::memory::Shortage),
}
