/// A file that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader or writer failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The memory for the content cannot be had.
    #[error(transparent)]
    Memory(#[from] resources::memory::Shortage),
    /// The content breaks its format or a [limit](crate::limits).
    #[error("{}{reason}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    Invalid {
        /// The line at fault, counted from 1, where there is one.
        line: Option<usize>,
        /// What is wrong.
        reason: String,
    },
}

impl Error {
    pub(crate) fn invalid(reason: impl ToString) -> Self {
        Self::Invalid { line: None, reason: reason.to_string() }
    }

    /// Blames a line, unless one is blamed already.
    pub(crate) fn at(self, line: usize) -> Self {
        match self {
            Self::Invalid { line: None, reason } if line > 0 => Self::Invalid { line: Some(line), reason },
            other => other,
        }
    }
}

/// Returns [`Error::Invalid`] with a formatted reason.
macro_rules! refuse {
    ($($reason:tt)*) => {
        return Err($crate::Error::invalid(format!($($reason)*)))
    };
}
pub(crate) use refuse;

/// A user's text, quoted and cut short enough for a one-line message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
