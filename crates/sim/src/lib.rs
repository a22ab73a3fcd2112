//! Monte Carlo estimates of logical error rates, for our decoders and for [your own](OwnDecoder).
//!
//! ```
//! use sim::{Experiment, Noise, Settings, Tally, Task};
//!
//! let code = "bb72".parse::<sim::codes::Bicycle>()?.code();
//! let task = Task::new(Experiment::code("bb72", &code, Noise::BitFlip, 0.04)?, "mbbp:tau=1".parse()?);
//! let settings = Settings::default().with_max_shots(2000);
//!
//! let tally = sim::run(&task, &settings, Tally::default(), |_| std::ops::ControlFlow::Continue(()))?;
//! let (low, high) = tally.interval();
//! assert!(tally.shots == 2000 && low < tally.rate() && tally.rate() < high);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A shot is a function of the experiment, the [`Stream`] and its index. So all decoders see the same shots, counts
//! do not depend on the number of threads, and a run resumes from nothing but its counts.
#![forbid(unsafe_code)]

mod audit;
mod chunk;
mod contender;
mod counter;
mod error;
mod experiment;
mod failure;
mod foreign;
mod grade;
mod metadata;
mod noise;
mod own;
mod pace;
mod per;
mod rates;
mod record;
pub mod results;
mod run;
mod sampler;
mod sectors;
mod selected;
mod settings;
mod setup;
mod spec;
mod stream;
mod streamed;
#[cfg(feature = "plot")]
mod study;
mod sweep;
mod tally;
mod task;
mod worker;

pub use self::results::{Ledger, Output, Sum, check_paths, is_standard_output, merge, merge_files};
pub use self::stream::Stream;
pub use ::results::{Detail, Details};
pub use chunk::Chunk;
#[doc(hidden)]
pub use contender::Contender;
pub use counter::Counter;
pub use error::Error;
pub use experiment::Experiment;
#[doc(hidden)]
pub use failure::has_failed;
#[doc(hidden)]
pub use fit::Z;
#[doc(hidden)]
pub use foreign::{ForeignWorker, Predictions};
pub use metadata::parse_pair;
pub use noise::Noise;
pub use own::OwnDecoder;
pub use pace::Pace;
pub use per::{Extent, Per};
pub use rates::parse_rates;
pub use record::{Comparison, Record};
pub use run::run;
#[doc(hidden)]
pub use run::run_with_failures;
pub use sampler::Shots;
pub use settings::Settings;
pub use setup::{DecoderModel, Setup};
pub use spec::DecoderSpec;
#[cfg(feature = "plot")]
#[doc(hidden)]
pub use study::chart_with_warnings;
#[cfg(feature = "plot")]
pub use study::{ChartOptions, Filter, Fit, FitOptions, Fits, Quantity, chart, fits};
pub use sweep::{Source, Sweep};
pub use tally::Tally;
pub use task::Task;
pub use worker::Worker;
pub use {codes, decoders, fit, formats, inputs, mbbp, relay, serde_json};
