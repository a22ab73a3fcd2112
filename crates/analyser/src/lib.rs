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
//! A circuit means what it means to Stim. Anything else is refused, by its name and its line. All of this is behind the
//! default feature `stim-circuits`.
#![forbid(unsafe_code)]

#[cfg(not(feature = "stim-circuits"))]
mod absent;
mod error;
#[cfg(feature = "stim-circuits")]
mod stim;

use std::io::Read;

#[cfg(not(feature = "stim-circuits"))]
use absent as stim;
pub use error::Error;
pub use stim::Sampler;

/// The highest index of a qubit, plus one.
pub const MAX_QUBITS: usize = 1_000_000;
/// Instructions and targets of a circuit, with its loops unrolled.
pub const MAX_OPERATIONS: u64 = 500_000_000;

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
    /// The places of those faults among the model's `error` lines, with loops unrolled. Noise can have that prior too.
    #[doc(hidden)]
    pub gauge_lines: Vec<usize>,
    /// What the user should hear.
    #[doc(hidden)]
    pub warnings: Vec<String>,
}

/// The independent faults that come nearest to a circuit with disjoint channels.
#[doc(hidden)]
#[derive(Debug)]
pub struct IndependentModel {
    /// In Stim's text format.
    pub model: String,
    /// Of the channels that no independent faults give exactly, the one that is furthest off.
    pub worst_channel: Option<InexactChannel>,
}

/// A channel whose cases are taken for independent faults, though they exclude each other.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InexactChannel {
    /// Its line in the circuit.
    pub line: usize,
    /// The chance that two of its cases then strike together.
    pub overlap: f64,
    /// Whether it has a herald. Two cases together cancel that, which makes an erasure into a hidden error.
    pub is_heralded: bool,
}

/// Reads and analyses a circuit. Its size is checked before any loop is unrolled.
pub fn analyse(reader: impl Read) -> Result<Analysis, Error> {
    stim::analyse(formats::circuit::read(reader)?)
}
