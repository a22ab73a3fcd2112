/// A text that names no decoder.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A name or a setting is unknown, or a value cannot be read.
    #[error("{0}")]
    Syntax(String),
    /// A value is out of range.
    #[error(transparent)]
    Setting(#[from] bp::Error),
}
