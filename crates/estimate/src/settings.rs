use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use sim::Stream;

use crate::Error;

/// How a figure is to be made, or was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// `auto`: strata where they reach, or else splitting where there is time for it, or else a fit.
    #[default]
    Auto,
    /// `strata`.
    Strata,
    /// `splitting`.
    Splitting,
    /// `fit`.
    Fit,
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let all = [Self::Auto, Self::Strata, Self::Splitting, Self::Fit];
        all.into_iter().find(|method| method.to_string() == text).ok_or_else(|| {
            let suggestion = sim::inputs::suggestion(text, all.map(|method| method.to_string()));
            Error::Setting(format!("unknown method {text:?}: expected auto, strata, splitting or fit{suggestion}"))
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Auto => "auto",
            Self::Strata => "strata",
            Self::Splitting => "splitting",
            Self::Fit => "fit",
        })
    }
}

/// When an estimate stops, and which shots it takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The time for all tasks together. The default is a minute.
    pub timeout: Duration,
    /// A point is done once half its interval is at most this share of its rate. The default is 0.03.
    pub precision: f64,
    /// The method.
    pub method: Method,
    /// The shots.
    pub stream: Stream,
    /// The number of threads, or 0 for one a core.
    pub threads: usize,
    /// Return the figures so far as soon as this flag is set.
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(60),
            precision: 0.03,
            method: Method::Auto,
            stream: Stream::default(),
            threads: 0,
            interrupt: Arc::default(),
        }
    }
}

impl Settings {
    /// How much of the timeout a front end may spend on [building](sim::Sweep::within) the points. A timeout of 0 asks for the
    /// figures that a file already holds, and those need every point.
    #[doc(hidden)]
    pub fn time_to_build(&self) -> Option<Duration> {
        (!self.timeout.is_zero()).then(|| self.timeout / 2)
    }

    /// Sets [`timeout`](Self::timeout).
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets [`precision`](Self::precision).
    pub fn with_precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Sets [`method`](Self::method).
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets [`stream`](Self::stream).
    pub fn with_stream(self, stream: Stream) -> Self {
        Self { stream, ..self }
    }

    /// Sets [`threads`](Self::threads).
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}
