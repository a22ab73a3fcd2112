//! Turns a Stim circuit into its detector error model, and samples the circuit where that model is not exact.
//!
//! ```
//! # #[cfg(feature = "stim-circuits")] {
//! let circuit = "X_ERROR(0.125) 0\nM 0\nDETECTOR rec[-1]";
//! let analysis = analyser::analyse(circuit.as_bytes())?;
//! assert_eq!(analysis.model.trim(), "error(0.125) D0");
//! assert!(analysis.sampler.is_none());
//! # }
//! # Ok::<(), analyser::Error>(())
//! ```
//!
//! The work is done by the crate `stabilizer_qec`, behind the default feature `stim-circuits`.
#![forbid(unsafe_code)]

#[cfg(not(feature = "stim-circuits"))]
mod absent;
#[cfg(feature = "stim-circuits")]
mod library;
#[cfg(feature = "stim-circuits")]
mod size;

use std::io::Read;

#[cfg(not(feature = "stim-circuits"))]
use absent as library;
pub use library::Sampler;

/// The highest index of a qubit, plus one.
pub const MAX_QUBITS: usize = 1_000_000;
/// Instructions and targets of a circuit, with its loops unrolled.
pub const MAX_OPERATIONS: u64 = 500_000_000;

/// A circuit that cannot be analysed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text cannot be read.
    #[error(transparent)]
    Text(#[from] formats::Error),
    /// The text is no circuit, or one that Stim would not analyse either.
    #[error("{0}")]
    Invalid(String),
    /// The text is a detector error model.
    #[error("this is an error model, not a circuit; pass it with --dem")]
    IsModel,
    /// The circuit is beyond a limit.
    #[error("the circuit has more {what} than the limit of {limit}")]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The limit.
        limit: u64,
    },
    /// A detector is random without noise, and no other detector shares its randomness.
    #[error("detector D{0} is not deterministic, alone or with others, so it tells nothing; mend or remove it")]
    RandomDetector(u64),
    /// The feature `stim-circuits` is off.
    #[error("this build cannot read circuits: it lacks the cargo feature stim-circuits")]
    Unavailable,
}

/// What a circuit's noise does to its detectors and observables.
#[derive(Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The error model, in Stim's text format.
    pub model: String,
    /// For a circuit with disjoint channels, such as heralded erasure. Its model takes their cases for independent
    /// faults, which is good enough to decode with but gives the wrong shots.
    pub sampler: Option<Sampler>,
    /// Whether some detectors are random alone and deterministic only together. Faults with the prior ½ model that.
    pub has_gauge: bool,
}

/// Reads and analyses a circuit. Its size is checked before any loop is unrolled.
pub fn analyse(reader: impl Read) -> Result<Analysis, Error> {
    library::analyse(&formats::circuit::read(reader)?)
}
