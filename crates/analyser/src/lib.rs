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
mod analysis;
mod error;
mod independent;
mod limits;
#[cfg(feature = "stim-circuits")]
mod stim;

use std::io::Read;

#[cfg(not(feature = "stim-circuits"))]
pub use absent::Sampler;
pub use analysis::Analysis;
pub use error::Error;
pub use independent::{IndependentModel, InexactChannel};
pub use limits::{MAX_OPERATIONS, MAX_QUBITS};
#[cfg(feature = "stim-circuits")]
pub use stim::Sampler;
#[cfg(feature = "stim-circuits")]
use stim::analyse as analyse_text;

/// Reads and analyses a circuit. Its size is checked before any loop is unrolled.
pub fn analyse(reader: impl Read) -> Result<Analysis, Error> {
    analyse_text(formats::circuit::read(reader)?)
}

#[cfg(not(feature = "stim-circuits"))]
fn analyse_text(_text: String) -> Result<Analysis, Error> {
    Err(Error::Unavailable)
}
