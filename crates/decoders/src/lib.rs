//! Turns a text such as `bposd:order=7` into a decoder. It knows nothing of sampling or of files.
//!
//! ```
//! use decoders::Spec;
//! use decoders::mbbp::Problem;
//! use decoders::mbbp::gf2::{BitVector, SparseMatrix};
//!
//! let spec: Spec = "bposd:order=7".parse()?;
//! assert_eq!(spec.to_string(), "bposd:order=7");
//!
//! let problem = Problem::uniform(SparseMatrix::from_rows(3, [[0, 1], [1, 2]])?, 0.1)?;
//! let decoding = spec.build(&problem)?.decode(&BitVector::from_support(2, [0])?)?;
//! assert_eq!(decoding.correction.to_string(), "100");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod error;
mod explanation;
mod keys;
mod memory;
mod spec;

pub use error::Error;
pub use explanation::explanation;
pub use spec::Spec;
pub use {mbbp, relay};
