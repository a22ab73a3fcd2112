//! Schedules and Stim memory experiments for any CSS code.
//!
//! ```
//! use circuits::codes::{Construction, Pauli};
//! use circuits::{Memory, Noise, Schedule};
//!
//! let code: Construction = "ub126a".parse()?;
//! let schedule = Schedule::auto(&code.css, code.two_block.as_ref());
//! assert_eq!(schedule.depth(), 8);
//!
//! let memory = Memory::new(6, 0.001).with_noise(Noise::Si1000).with_basis(Pauli::X);
//! assert!(memory.circuit(&schedule)?.contains("OBSERVABLE_INCLUDE(13)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod design;
mod error;
mod memory;
mod schedule;
mod writer;

pub use codes;
pub use design::Designer;
pub use error::Error;
pub use memory::{Detectors, Memory, Noise};
pub use schedule::Schedule;
pub use writer::memory;
