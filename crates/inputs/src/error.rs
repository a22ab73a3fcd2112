use std::path::PathBuf;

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
