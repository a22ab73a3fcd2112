//! Logical error rates far too low to count.
//!
//! ```
//! use estimate::sim::{Experiment, Noise, Task};
//! use estimate::{Settings, Status};
//!
//! let code = "surface:3".parse::<estimate::sim::codes::Construction>()?.css;
//! let task = Task::new(Experiment::code("surface:3", &code, Noise::BitFlip, 1e-6)?, "auto".parse()?);
//! let [point] = &estimate::run(&[task], &Settings::default(), None, |_| {})?[..] else { unreachable!() };
//!
//! // Of the 36 pairs of flips, 18 fail.
//! assert_eq!(point.figure.status, Status::Measured);
//! assert!((point.figure.rate / 18e-12 - 1.0).abs() < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Independent faults are the same as a Poisson number of *draws*, each a fault picked by its rate, where two equal
//! draws cancel. So for one decoder the failure rate is Σ Poisson(w)·f(w), where f(w) is the share of failures among
//! shots of w draws. f is the *spectrum*. It does not depend on p, which only sets the mean of w.
//!
//! | Method | Idea | Its figures are |
//! |---|---|---|
//! | Strata | Samples each f(w) where that helps most, and tries all sets of the fewest faults | measured or bounded |
//! | Splitting | Follows a population of failing shots while p is lowered step by step | measured |
//! | Fit | Carries a curve from the lightest strata that fail down to those that matter | extrapolated |
#![forbid(unsafe_code)]

mod band;
mod campaign;
mod check;
mod crew;
mod error;
mod evidence;
mod failures;
mod faults;
mod figure;
mod fit;
mod judge;
mod lightest;
mod plan;
mod refresh;
mod report;
mod rows;
mod run;
mod sets;
mod settings;
mod splitting;
mod statistics;
mod strata;

pub use check::Check;
pub use error::Error;
pub use figure::Figure;
pub use lightest::Lightest;
pub use refresh::{merge_files, refresh, refresh_for_chart, sum_of_files};
pub use report::Estimate;
pub use results::estimate::Status;
pub use run::{older_methods, run, validate};
pub use settings::{Method, Settings};
pub use sim;
