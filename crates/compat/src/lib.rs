//! Decoders that behave as those of the Python package `ldpc` 2.4.1 (github.com/quantumgizmos/ldpc): one syndrome at a
//! time, with priors that change between calls, and with the last shot's results kept for reading.
//!
//! ```
//! use compat::mbbp::gf2::{BitVector, SparseMatrix};
//! use compat::mbbp::osd::Search;
//! use compat::{BpOptions, Kind, StandIn};
//!
//! let repetition = SparseMatrix::from_rows(3, [[0, 1], [1, 2]])?;
//! let mut decoder = StandIn::new(repetition, vec![0.1; 3], BpOptions::new(10), Kind::BpOsd(Search::Sweep(2)))?;
//! let syndrome = BitVector::from_support(2, [0, 1])?;
//! assert_eq!(decoder.decode(&syndrome)?.correction.to_string(), "010");
//!
//! decoder.set_priors(&[0.2, 0.001, 0.2])?;
//! assert_eq!(decoder.decode(&syndrome)?.correction.to_string(), "101");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Under equal priors, BP is full of exact ties, and the order of a sum decides them. So to match `ldpc` shot by shot
//! takes its very arithmetic, which differs from the paper's and lives here, apart from the crate `bp`.
#![forbid(unsafe_code)]

mod engine;
mod exact;
mod options;
mod order;
mod stand_in;

pub use mbbp;
pub use options::{BpOptions, Kind};
pub use stand_in::StandIn;
