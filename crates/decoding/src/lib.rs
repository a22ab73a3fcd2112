//! What every decoder shares: the [`Problem`] with its [`Structure`], the [`Decoder`] trait, a [`Batch`] of shots and
//! the [`Report`] on each.
//!
//! ```
//! use decoding::Problem;
//! use decoding::gf2::SparseMatrix;
//!
//! let repetition = SparseMatrix::from_rows(3, [[0, 1], [1, 2]])?;
//! let problem = Problem::uniform(repetition, 0.1)?;
//!
//! // Both corrections violate the first check alone, and the shorter one is likelier.
//! assert!(problem.cost(&[0b001]) < problem.cost(&[0b110]));
//!
//! // Other priors share the graph, so they are cheap.
//! let noisy_end = problem.with_priors(vec![0.1, 0.4, 0.4])?;
//! assert!(noisy_end.cost(&[0b001]) > noisy_end.cost(&[0b110]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The decoders themselves are in the crates `bp`, `osd`, `relay` and `mbbp`, which re-export these types.
#![forbid(unsafe_code)]

mod batch;
mod batch_limit;
#[doc(hidden)]
pub mod confidence;
mod decoder;
mod error;
mod extremes;
#[doc(hidden)]
pub mod gauge;
pub mod keys;
#[doc(hidden)]
pub mod parts;
mod priors;
#[doc(hidden)]
pub mod probability;
mod problem;
#[doc(hidden)]
pub mod reduction;
mod report;
mod shot_problem;
pub mod structure;
mod suggestion;
#[doc(hidden)]
pub mod tags;
mod twins;

pub use batch::{Batch, Shot};
#[doc(hidden)]
pub use batch_limit::BatchLimit;
pub use decoder::Decoder;
pub use error::Error;
pub use extremes::{CERTAIN, ERASED};
pub use problem::Problem;
pub use report::{Decoding, Decodings, Report, Status};
pub use shot_problem::ShotProblem;
pub use structure::Structure;
pub use suggestion::suggestion;
pub use {gf2, tanner};
