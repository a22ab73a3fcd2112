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
//! A circuit means what it means to Stim, and its leakage what it means to Deltakit. Anything else is refused, by its name and its line. All of this is behind the
//! default feature `stim-circuits`.
#![forbid(unsafe_code)]

#[cfg(not(feature = "stim-circuits"))]
mod absent;
mod analysis;
mod error;
mod independent;
#[doc(hidden)]
pub mod leakage;
mod limits;
#[cfg(feature = "stim-circuits")]
mod stim;
mod trace;

use std::io::Read;

#[cfg(not(feature = "stim-circuits"))]
use absent as backend;
pub use analysis::Analysis;
pub use backend::Sampler;
pub use error::Error;
pub use independent::{IndependentModel, InexactChannel};
pub use limits::{MAX_OPERATIONS, MAX_QUBITS};
#[cfg(feature = "stim-circuits")]
use stim as backend;
#[doc(hidden)]
pub use {
    backend::Converter,
    trace::{Effect, EffectId, Operation, Role, Trace},
};

/// Reads and analyses a circuit. Its size is checked before any loop is unrolled.
pub fn analyse(reader: impl Read) -> Result<Analysis, Error> {
    analyse_text(formats::circuit::read(reader)?)
}

/// The same for a text that has been read.
#[doc(hidden)]
pub fn analyse_text(text: String) -> Result<Analysis, Error> {
    backend::analyse(text)
}

/// The operations of a circuit that [`analyse`] accepts.
#[doc(hidden)]
pub fn trace(text: &str) -> Result<Trace, Error> {
    backend::trace(text)
}
