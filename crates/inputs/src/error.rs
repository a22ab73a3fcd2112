use std::path::PathBuf;

/// The way in for codes that are not CSS codes.
const OTHER_CODES: &str = "for a non-CSS or subsystem code, write its memory experiment as a Stim circuit and pass \
    --circuit, or pass its error model with --dem or its matrices with --checks and --observables";

/// An input that cannot be used. Each message holds its whole cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be opened.
    #[error("cannot open {}: {cause}", path.display())]
    Open {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// Something is wrong with what a file holds.
    #[error("{file}: {cause}")]
    InFile {
        /// The file, or the pair of files.
        file: String,
        /// What is wrong.
        cause: Box<Error>,
    },
    /// The content breaks its format.
    #[error(transparent)]
    Format(#[from] formats::Error),
    /// The text or the matrices are no code.
    #[error(transparent)]
    Code(#[from] codes::Error),
    /// The matrices and priors are no problem.
    #[error(transparent)]
    Problem(#[from] decoding::Error),
    /// The input is no CSS code, though it may be another kind of code.
    #[error("{0}; {OTHER_CODES}")]
    NotCss(Box<Error>),
    /// The text is near to the name of a code.
    #[error("unknown code {text:?}{suggestion} (`mbbp code` lists the names)")]
    MisspeltCode {
        /// The text given.
        text: String,
        /// A [`suggestion`](crate::suggestion).
        suggestion: String,
    },
    /// The text is neither the name of a schedule nor a file.
    #[error("unknown schedule {text:?}: expected auto, colouring or a file{suggestion}")]
    UnknownSchedule {
        /// The text given.
        text: String,
        /// A [`suggestion`](crate::suggestion).
        suggestion: String,
    },
    /// A circuit cannot be analysed.
    #[error(transparent)]
    Circuit(#[from] analyser::Error),
    /// The lines of a model that name this detector hold only if it fires. The model does not say how often that is.
    #[error(
        "D{0} is a herald of leakage, and its lines hold only where it fires, as Deltakit writes them; such a model lacks \
         the rate of leakage, so pass the circuit with --circuit"
    )]
    GivenHerald(usize),
    /// A circuit cannot be written, or a schedule is wrong.
    #[error(transparent)]
    Memory(#[from] circuits::Error),
    /// No number of rounds was given, and there is no distance to take in its place.
    #[error("the distance of {0} is not known, so it needs --rounds")]
    RoundsNeeded(String),
    /// The model would be beyond the [limits](formats::limits).
    #[error("{0} rounds of this code exceed the limits on faults and detectors")]
    TooManyRounds(usize),
    /// A text is no rule for [post-selection](crate::Postselection).
    #[error("{text:?} is neither a file nor a rule such as coords[3]==1: {cause}")]
    Rule {
        /// The text given.
        text: String,
        /// What is wrong with it as a rule.
        cause: String,
    },
    /// A mask for post-selection does not fit its problem.
    #[error("the mask for post-selection has {mask} bits, but there are {detectors} detectors")]
    MaskWidth {
        /// The bits of the mask.
        mask: usize,
        /// Those of a shot.
        detectors: usize,
    },
    /// A code file states a number of logical qubits that its checks do not give.
    #[error("the file says k = {stated}, but its checks give k = {found}")]
    Dimension {
        /// The file's k.
        stated: u64,
        /// The code's k.
        found: usize,
    },
}

impl Error {
    pub(crate) fn in_file(self, file: String) -> Self {
        Self::InFile { file, cause: Box::new(self) }
    }
}
