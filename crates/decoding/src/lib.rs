//! What every decoder shares: the [`Problem`], the [`Decoder`] trait, a [`Batch`] of shots and the [`Report`] on each.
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
mod decoder;
mod error;
pub mod keys;
mod priors;
mod problem;
mod report;
mod shot_problem;
mod twins;

pub use batch::{Batch, ERASED, Shot};
pub use decoder::Decoder;
pub use error::Error;
pub use priors::CERTAIN;
pub use problem::Problem;
pub use report::{Decoding, Decodings, Report, Status};
pub use shot_problem::ShotProblem;
pub use {gf2, tanner};
