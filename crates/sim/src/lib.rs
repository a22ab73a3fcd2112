//! Monte Carlo estimates of logical error rates.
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

mod error;
mod experiment;
mod ledger;
mod merge;
mod pace;
mod run;
mod sampler;
mod sectors;
mod settings;
mod spec;
mod sweep;
mod tally;
mod task;
mod worker;

pub use error::Error;
pub use experiment::{Experiment, Noise};
pub use ledger::Ledger;
pub use merge::merge;
pub use pace::Pace;
pub use run::run;
pub use sampler::Shots;
pub use settings::{Settings, Stream};
pub use spec::DecoderSpec;
pub use sweep::Sweep;
pub use tally::{Chunk, Tally};
pub use task::Task;
pub use worker::Worker;
pub use {codes, formats, inputs, mbbp, relay, serde_json};
