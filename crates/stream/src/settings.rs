use std::time::Duration;

use mbbp::AutoSettings;

/// How a stream is decoded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Those of the search. It is always the shortlist, so [`erasures`](AutoSettings::erasures) and the settings of the other
    /// searches play no part.
    pub auto: AutoSettings,
    /// How long a round, or the end of a shot, may take before no further look is begun. The answer then depends on the
    /// clock, and [says so](crate::Prediction::is_late).
    pub deadline: Option<Duration>,
}

impl Settings {
    /// Sets [`auto`](Self::auto).
    pub fn with_auto(self, auto: AutoSettings) -> Self {
        Self { auto, ..self }
    }

    /// Sets [`deadline`](Self::deadline).
    pub fn with_deadline(self, deadline: Duration) -> Self {
        Self { deadline: Some(deadline), ..self }
    }
}
