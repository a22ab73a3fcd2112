//! List decoders for quantum LDPC codes. Many variations (members) of belief propagation each propose a correction,
//! and a rule chooses among them.
//!
//! [`MbbpDecoder`] is the multiple-bases belief-propagation list decoder, exactly as in Algorithm 1 of arXiv:2511.02951.
//! H is the check matrix, s the syndrome, and T a partition of the checks into subtrees of the Tanner graph:
//!
//! ```text
//!  1  L ← ∅
//!  2  for each subtree t ∈ T:
//!  3      H⁽ᵗ⁾ ← [H; H_t]
//!  4      (ê_t, converged) ← BP-Decode(H⁽ᵗ⁾, s, p)
//!  5      if converged:
//!  6          L ← L ∪ {ê_t}
//!  9  ê ← f_DM(L)
//! 10  return ê
//! ```
//!
//! L is a [`List`] and f_DM a [`Rule`]. The file `paper/algorithm_1.rs` follows this listing line by line.
//!
//! [`AutoDecoder`] is the one to use: it needs no tuning, from code capacity to circuit noise.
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

mod auto;
mod paper;
mod residual;

pub use auto::{AutoDecoder, AutoSettings};
pub use bp::{Batch, Decoder, Decoding, Decodings, Error, Problem, Report, Status};
pub use lists::{Candidate, Choice, DecisionRule, List, ListDecoder, Rule};
pub use paper::{Fallback, MbbpDecoder, MbbpSettings, Repeats};
pub use {bp, gf2, osd};
