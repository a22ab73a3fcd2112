/// A results file, or another output, that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file to be added up cannot be opened.
    #[error("cannot open {}: {cause}", path.display())]
    Open {
        /// The file.
        path: std::path::PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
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
    Damaged(#[from] formats::Error),
    /// Another run is writing to the results file.
    #[error("another run is writing to this file; give each run its own and merge them")]
    Locked,
    /// Rows cannot be appended to the results file as it is.
    #[error("rows can only be added to UTF-8 CSV with sinter's eight columns; rewrite the file with `mbbp merge`")]
    ForeignLayout,
    /// The last line of a results file is cut short, and another program may have written it.
    #[error("line {0} is cut short, and is not one of ours to remove; finish or delete it, or use another file")]
    ForeignTornLine(usize),
    /// The results file was deleted or replaced during a run.
    #[error("the file was deleted or replaced during the run, so its rows would be lost")]
    Replaced,
    /// One of our rows has lost the counts that say which shots it holds.
    #[error(
        "a row of {decoder} on {experiment} does not say which shots it holds, so more could count them twice; it has \
         lost its custom_counts, as under `sinter combine --strip_custom_counts`; resume the file that it came from, or \
         run another seed into a new file"
    )]
    NamelessShots {
        /// The decoder's name.
        decoder: String,
        /// The experiment's metadata.
        experiment: String,
    },
    /// Two sets of results hold the same shots.
    #[error(
        "the same shots of {decoder} on {experiment} would be counted twice; use another seed or shard for each run"
    )]
    SameShots {
        /// The decoder's name.
        decoder: String,
        /// The experiment's metadata, and the shots if a row names them.
        experiment: String,
    },
    /// Rows with one `strong_id` describe different experiments.
    #[error("rows with the strong_id {0:?} differ in their decoder or metadata")]
    Inconsistent(String),
    /// An output is an input, or another output.
    #[error("cannot write {output}: it is the same file as {other}, which would be lost")]
    SameFile {
        /// The output.
        output: String,
        /// The input or the other output.
        other: String,
    },
}

impl Error {
    pub(crate) fn unwritable(path: &std::path::Path, cause: std::io::Error) -> Self {
        Self::Unwritable { path: path.into(), cause }
    }

    pub(crate) fn in_file(self, path: &std::path::Path) -> Self {
        Self::InFile { file: formats::paths::describe(path), cause: Box::new(self) }
    }
}
