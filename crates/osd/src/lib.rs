//! Ordered-statistics decoding (OSD), after Panteleev and Kalachev (arXiv:1904.02703) and the `ldpc` package:
//! solve for the syndrome on the variables that belief propagation suspects most. [`Lsd`] does so cluster by cluster.
//!
//! ```
//! use osd::bp::gf2::{BitVector, SparseMatrix};
//! use osd::bp::{Decoder, Problem, Settings, Status};
//! use osd::{BpOsdDecoder, Search};
//!
//! let ring = SparseMatrix::from_rows(3, [[0, 1], [1, 2], [2, 0]])?;
//! let mut decoder = BpOsdDecoder::new(&Problem::uniform(ring, 0.1)?, &Settings::default(), Search::Sweep(10))?;
//! assert_eq!(decoder.decode(&BitVector::from_support(3, [0, 1])?)?.correction.to_string(), "010");
//!
//! // Every variable violates two checks, so nothing violates just one.
//! assert_eq!(decoder.decode(&BitVector::from_support(3, [0])?)?.report.status, Status::Unsolvable);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod decoder;
mod elimination;
mod lsd;
mod search;
mod solver;

pub use bp;
pub use decoder::{BpLsdDecoder, BpOsdDecoder};
pub use lsd::{Growth, Lsd, LsdSettings};
pub use search::Search;
pub use solver::Osd;

/// The most checks that OSD takes. Elimination holds a square bit matrix of this size: 312 MB.
pub const MAX_CHECKS: usize = 50_000;
/// The highest order of an exhaustive search, after clamping.
pub const MAX_EXHAUSTIVE_ORDER: usize = 24;
