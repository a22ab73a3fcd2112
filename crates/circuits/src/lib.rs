//! Stim memory experiments for any CSS code, under uniform circuit noise.
//!
//! ```
//! use circuits::Schedule;
//! use circuits::codes::{Bicycle, Pauli};
//!
//! let schedule = Schedule::for_bicycle(&"bb72".parse::<Bicycle>()?);
//! assert_eq!(schedule.depth(), 7);
//! let circuit = circuits::memory(&schedule, Pauli::Z, 6, 0.001)?;
//! assert!(circuit.contains("OBSERVABLE_INCLUDE(11)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod colouring;
mod memory;
mod schedule;

pub use codes;
pub use memory::{Error, memory};
pub use schedule::Schedule;
