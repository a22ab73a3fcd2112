/// A simulation that cannot be set up, run or recorded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a [`DecoderSpec`](crate::DecoderSpec), a [`Noise`](crate::Noise) or a shard.
    #[error("{0}")]
    Syntax(String),
    /// An error rate is NaN or outside \[0, 1\].
    #[error("p must be a probability in [0, 1], not {0}")]
    Probability(f64),
    /// The code has k = 0, so there is nothing to estimate.
    #[error("the code has no logical qubit, so no logical error rate")]
    NoLogicalQubit,
    /// A decoder refused the problem or its settings.
    #[error(transparent)]
    Decoder(#[from] bp::Error),
    /// The worker threads could not be started.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// A results file could not be opened, locked or written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A results file is damaged.
    #[error(transparent)]
    Results(#[from] formats::Error),
    /// Another run is writing to the results file.
    #[error("another run is writing to this file; give each run its own and merge them")]
    Locked,
    /// Rows cannot be appended to the results file as it is.
    #[error("rows can only be added to UTF-8 CSV with sinter's eight columns; rewrite the file with `mbbp merge`")]
    ForeignLayout,
    /// Two sets of results hold the same shots.
    #[error(
        "the same shots of {decoder} on {experiment} would be counted twice; use another seed or shard for each run"
    )]
    SameShots {
        /// The decoder's name.
        decoder: String,
        /// The experiment's metadata.
        experiment: String,
    },
    /// Rows with one `strong_id` describe different experiments.
    #[error("rows with the strong_id {0:?} differ in their decoder or metadata")]
    Inconsistent(String),
}
