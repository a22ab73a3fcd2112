use std::path::Path;
use std::sync::Arc;

use crate::{Error, files, suggestion};

/// Which schedule a code's circuits get.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScheduleChoice {
    /// `auto`: the standard schedule for bivariate bicycle codes of weight 6, and [`circuits::Schedule::auto`] for all
    /// other codes.
    #[default]
    Auto,
    /// `colouring`: [`circuits::Schedule::for_code`].
    Colouring,
    /// What a schedule's file holds.
    Written {
        /// The name that results carry.
        name: String,
        /// The file's text.
        text: String,
    },
    /// A schedule that was made for the code.
    #[doc(hidden)]
    Given {
        /// The name that results carry.
        name: String,
        /// The schedule.
        schedule: Arc<circuits::Schedule>,
    },
}

impl ScheduleChoice {
    /// `auto`, `colouring`, or the path of a file.
    pub fn load(text: &str) -> Result<Self, Error> {
        let path = Path::new(text);
        match text {
            "auto" => Ok(Self::Auto),
            "colouring" | "coloring" => Ok(Self::Colouring),
            _ if text != "-" && !path.exists() && path.extension().is_none() => {
                Err(Error::UnknownSchedule { text: text.into(), suggestion: suggestion(text, ["auto", "colouring"]) })
            }
            _ => Ok(Self::Written { name: files::label(path), text: files::read(path, formats::circuit::read)? }),
        }
    }

    /// The file that [`load`](Self::load) reads for this text.
    #[doc(hidden)]
    pub fn file(text: &str) -> Option<&Path> {
        (!matches!(text, "auto" | "colouring" | "coloring")).then_some(Path::new(text))
    }

    /// The name that results carry.
    pub fn name(&self) -> &str {
        match self {
            Self::Auto => "auto",
            Self::Colouring => "colouring",
            Self::Written { name, .. } | Self::Given { name, .. } => name,
        }
    }
}
