//! Limits on memory and time, which long work checks as it goes.
//!
//! ```
//! use std::time::Duration;
//!
//! use resources::{Deadline, memory};
//!
//! // Ask before a large allocation, since one that fails ends the process.
//! memory::require(1 << 20, "a table")?;
//!
//! let deadline = Deadline::after(Some(Duration::from_secs(60)));
//! assert!(!deadline.has_passed());
//! assert!(deadline.share(0.5).seconds_left() <= 30.0);
//! # Ok::<(), memory::Shortage>(())
//! ```
#![forbid(unsafe_code)]

mod deadline;
pub mod memory;

pub use deadline::Deadline;
