//! Fits the priors of an error model to shots, without knowing their observables.
//!
//! ```
//! use learn::decoding::Problem;
//! use learn::decoding::gf2::{BitMatrix, SparseMatrix};
//! use mbbp::{AutoDecoder, AutoSettings};
//!
//! // Three bits in a row. The model says 0.01 for each, but the first flips in every fifth shot.
//! let given = Problem::uniform(SparseMatrix::from_rows(3, [[0, 1], [1, 2]])?, 0.01)?;
//! let mut shots = BitMatrix::zeros(1000, 2);
//! (0..1000).step_by(5).for_each(|shot| shots.flip(shot, 0));
//!
//! let build = |problem: &Problem| Ok(Box::new(AutoDecoder::new(problem, &AutoSettings::default())?) as _);
//! let learned = learn::learn(&given, &shots, build, &learn::Settings::default(), |_| {})?;
//! assert!((learned.problem.priors()[0] - 0.2).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The method
//!
//! If we knew which faults occurred in each shot, the priors would be their frequencies. We do not, so each shot gets an
//! *explanation*: a set of faults with its syndrome, drawn by how likely it is. The explanations give priors, and the priors
//! give new explanations. That is stochastic expectation-maximisation. A *pass* has these steps:
//!
//! | Step | Module | What it does |
//! |---|---|---|
//! | Decode | `explanations` | A decoder's correction is a shot's first explanation. |
//! | Swap | `swaps`, `trades` | A decoder always takes the likelier of two explanations. Random swaps give the other its share. |
//! | Shrink | `shrinkage` | The counts become priors, which leave the given ones only as far as the shots demand. |
//! | Add | `pairs` | Two faults that come together too often become a fault of their own. |
//!
//! Swapping and shrinking take turns many times in a pass. The first passes take only some of the shots, as a decoder is
//! slow and often wrong under poor priors.
#![forbid(unsafe_code)]

mod error;
mod explanations;
mod faults;
mod misfits;
mod pairs;
mod passes;
mod repeats;
mod report;
mod settings;
mod shrinkage;
mod swaps;
mod trades;

pub use decoding;
pub use error::Error;
pub use passes::{Progress, learn};
pub use report::{Change, Learned, Misfit};
pub use settings::Settings;
