//! Relay-BP as published by Müller et al. (arXiv:2506.01779), on the lanes of the crate `bp`.
//!
//! ```
//! use relay::bp::gf2::{BitVector, SparseMatrix};
//! use relay::bp::{Decoder, Problem};
//! use relay::{RelayDecoder, RelaySettings};
//!
//! let repetition = SparseMatrix::from_rows(5, [[0, 1], [1, 2], [2, 3], [3, 4]])?;
//! let mut decoder = RelayDecoder::new(&Problem::uniform(repetition, 0.1)?, &RelaySettings::default())?;
//! assert_eq!(decoder.decode(&BitVector::from_support(4, [1, 2])?)?.correction.to_string(), "00100");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A shot runs one *leg* of parallel min-sum after another. In each, a variable's prior is mixed with its last
//! posterior by a memory strength γ. The first leg has one γ for all variables, and each later leg draws them at random
//! and starts from the posteriors of the leg before. Once enough legs have converged, the likeliest of their
//! corrections wins.
#![forbid(unsafe_code)]

mod decoder;
mod settings;

pub use bp;
pub use decoder::RelayDecoder;
pub use settings::RelaySettings;
