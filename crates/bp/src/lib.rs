//! Belief propagation (BP) for syndrome decoding: normalized min-sum on a vector kernel of 16 or 8 bits, sum-product on
//! vectors of `f64`, and both in plain `f64`.
//!
//! ```
//! use bp::gf2::{BitVector, SparseMatrix};
//! use bp::{BpDecoder, Decoder, Problem, Settings};
//!
//! let repetition = SparseMatrix::from_rows(5, [[0, 1], [1, 2], [2, 3], [3, 4]])?;
//! let problem = Problem::uniform(repetition, 0.1)?;
//! let mut decoder = BpDecoder::new(&problem, &Settings::default())?;
//!
//! let decoding = decoder.decode(&BitVector::from_support(4, [1, 2])?)?;
//! assert!(decoding.report.status.is_solved());
//! assert_eq!(decoding.correction.to_string(), "00100");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The kernel decodes up to 32 syndromes at once, so [`Decoder::decode_batch`] is many times faster than a loop over
//! [`Decoder::decode`]. Both give the same bits, on every [`Backend`]. In a [`Batch`], each shot may have priors of its
//! own. [`Lanes`] is the kernel itself, for those who build a decoder on it.

mod draws;
mod edges;
mod engine;
mod engines;
mod float;
mod grid;
mod kernel;
mod lane_set;
mod lanes;
mod member;
mod odds;
mod panel;
mod plain;
mod refill;
mod settings;
mod shot_priors;
mod suspect;
mod units;
#[allow(unsafe_code)]
mod vector;

pub use decoding::{Batch, Decoder, Decoding, Decodings, Error, Problem, Report, Shot, Status};
pub use lane_set::LaneSet;
pub use lanes::{Lanes, Step};
pub use member::Member;
pub use plain::BpDecoder;
pub use refill::Expired;
pub use settings::{Method, Precision, Scale, Schedule, Settings};
pub use shot_priors::ShotPriors;
pub use vector::Backend;
// These exist for the crate `shortlist`. They stay here because they are built from the kernel's private parts.
pub use {decoding, gf2, tanner};
#[doc(hidden)]
pub use {
    kernel::Piecewise,
    panel::{Hearing, Panel, PanelGraph},
    suspect::Suspect,
};
