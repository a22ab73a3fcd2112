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
    /// A code, a circuit or a schedule cannot be used.
    #[error(transparent)]
    Input(#[from] inputs::Error),
    /// The options do not fit each other, or the input.
    #[error("{0}")]
    Options(String),
    /// No shot of a model could fail.
    #[error("{name} has no {missing}, so it cannot be simulated")]
    EmptyModel {
        /// The model.
        name: String,
        /// What it lacks.
        missing: &'static str,
    },
    /// Two experiments of a sweep differ, but their metadata do not.
    #[error("two different experiments would both be labelled {0}; give them different names")]
    SameLabel(String),
    /// A decoder refused the problem or its settings.
    #[error(transparent)]
    Decoder(#[from] bp::Error),
    /// The worker threads could not be started.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// A results file could not be opened, locked or written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// An output could not be created or written.
    #[error("cannot write {}: {cause}", path.display())]
    Unwritable {
        /// The file.
        path: std::path::PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// Something is wrong with a results file.
    #[error("{file}: {cause}")]
    InFile {
        /// The file.
        file: String,
        /// What is wrong.
        cause: Box<Error>,
    },
    /// A results file is damaged.
    #[error(transparent)]
    Results(#[from] formats::Error),
    /// Another run is writing to the results file.
    #[error("{}", results::Error::Locked)]
    Locked,
    /// Rows cannot be appended to the results file as it is.
    #[error("{}", results::Error::ForeignLayout)]
    ForeignLayout,
    /// The last line of a results file is cut short, and another program may have written it.
    #[error("{}", results::Error::ForeignTornLine(*.0))]
    ForeignTornLine(usize),
    /// The results file was deleted or replaced during a run.
    #[error("{}", results::Error::Replaced)]
    Replaced,
    /// One of our rows has lost the counts that say which shots it holds.
    #[error("{}", results::Error::NamelessShots { decoder: decoder.clone(), experiment: experiment.clone() })]
    NamelessShots {
        /// The decoder's name.
        decoder: String,
        /// The experiment's metadata.
        experiment: String,
    },
    /// Two sets of results hold the same shots.
    #[error("{}", results::Error::SameShots { decoder: decoder.clone(), experiment: experiment.clone() })]
    SameShots {
        /// The decoder's name.
        decoder: String,
        /// The experiment's metadata, and the shots if a row names them.
        experiment: String,
    },
    /// Rows with one `strong_id` describe different experiments.
    #[error("{}", results::Error::Inconsistent(.0.clone()))]
    Inconsistent(String),
    /// An output is an input, or another output.
    #[error("{}", results::Error::SameFile { output: output.clone(), other: other.clone() })]
    SameFile {
        /// The output.
        output: String,
        /// The input or the other output.
        other: String,
    },
}

impl From<device::Error> for Error {
    fn from(error: device::Error) -> Self {
        match error {
            device::Error::Input(error) => Self::Input(error),
            other => Self::Options(other.to_string()),
        }
    }
}

impl From<::stream::Error> for Error {
    fn from(error: ::stream::Error) -> Self {
        match error {
            ::stream::Error::Input(error) => Self::Input(error),
            ::stream::Error::Decoder(error) => Self::Decoder(error),
            other => Self::Options(other.to_string()),
        }
    }
}

impl From<decoders::Error> for Error {
    fn from(error: decoders::Error) -> Self {
        match error {
            decoders::Error::Setting(error) => Self::Decoder(error),
            other => Self::Syntax(other.to_string()),
        }
    }
}

/// Version 0.2 had these causes here, so each keeps its variant.
impl From<results::Error> for Error {
    fn from(error: results::Error) -> Self {
        use results::Error as Cause;
        match error {
            Cause::Open { path, cause } => inputs::Error::Open { path, cause }.into(),
            Cause::InFile { file, cause } => match *cause {
                Cause::Damaged(damage) => inputs::Error::InFile { file, cause: Box::new(damage.into()) }.into(),
                cause => Self::InFile { file, cause: Box::new(cause.into()) },
            },
            Cause::Io(cause) => Self::Io(cause),
            Cause::Unwritable { path, cause } => Self::Unwritable { path, cause },
            Cause::Damaged(damage) => Self::Results(damage),
            Cause::Locked => Self::Locked,
            Cause::ForeignLayout => Self::ForeignLayout,
            Cause::ForeignTornLine(line) => Self::ForeignTornLine(line),
            Cause::Replaced => Self::Replaced,
            Cause::NamelessShots { decoder, experiment } => Self::NamelessShots { decoder, experiment },
            Cause::SameShots { decoder, experiment } => Self::SameShots { decoder, experiment },
            Cause::Inconsistent(id) => Self::Inconsistent(id),
            Cause::SameFile { output, other } => Self::SameFile { output, other },
            other => Self::Options(other.to_string()),
        }
    }
}
