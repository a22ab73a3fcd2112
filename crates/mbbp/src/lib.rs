//! List decoders for quantum LDPC codes. Many variations (members) of belief propagation each propose a correction,
//! and a rule chooses among them.
//!
//! - [`AutoDecoder`] is the one to use: it needs no tuning, from code capacity to circuit noise.
//! - [`MbbpDecoder`] is MBBP-LD exactly as in Algorithm 1 of arXiv:2511.02951.
//!
//! ```
//! use codes::{Bicycle, Pauli};
//! use mbbp::gf2::BitVector;
//! use mbbp::{AutoDecoder, AutoSettings, Batch, Decoder, Problem};
//!
//! let code = "bb144".parse::<Bicycle>()?.code();
//! let checks = code.checks(Pauli::Z);
//! let problem = Problem::uniform(checks.clone(), 0.03)?.with_observables(code.logicals(Pauli::Z).to_sparse())?;
//! let mut decoder = AutoDecoder::new(&problem, &AutoSettings::default())?;
//!
//! let error = BitVector::from_support(144, [3, 40, 77, 120])?;
//! let decoding = decoder.decode(&checks.mul_vector(&error)?)?;
//! assert_eq!(decoding.correction, error);
//!
//! // Told which qubits were erased, it corrects far more.
//! let erased = BitVector::from_support(144, 0..30)?;
//! let error = BitVector::from_support(144, (0..30).step_by(2))?;
//! let (syndromes, erasures) = ((&checks.mul_vector(&error)?).into(), (&erased).into());
//! let decodings = decoder.decode_shots(&Batch::new(&syndromes).with_erasures(&erasures))?;
//! assert_eq!(decodings.get(0).correction, error);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod arrivals;
mod auto;
mod classes;
mod fallback;
mod list;
mod paper;
mod rules;
mod translation;

pub use auto::{AutoDecoder, AutoSettings};
pub use bp::{Batch, Decoder, Decoding, Decodings, Error, Problem, Report, Status};
pub use fallback::Fallback;
pub use list::{Candidate, List, ListDecoder};
pub use paper::{MbbpDecoder, MbbpSettings, Repeats};
pub use rules::{Choice, DecisionRule, Rule};
pub use {bp, gf2, osd};
