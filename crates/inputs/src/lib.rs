//! Turns what users name into codes and problems. The command line and Python both come in through here.
//!
//! ```
//! use inputs::NamedCode;
//! use inputs::codes::Pauli;
//!
//! let code = NamedCode::load("bb72", false)?;
//! let problem = inputs::sector(&code.css, Pauli::Z, 0.01)?;
//! assert_eq!((problem.check_count(), problem.observables().row_count()), (36, 12));
//!
//! let model = inputs::model("error(0.1) D0 L0\nerror(0.2) D0".as_bytes())?;
//! assert_eq!(model.priors(), [0.1, 0.2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod code;
mod conditional;
mod error;
pub mod files;
mod hooks;
mod model;
mod postselection;
mod problems;
mod schedule;

pub use code::NamedCode;
#[doc(inline)]
pub use decoding::suggestion;
pub use error::Error;
pub use model::{ModelKind, NamedModel, UNNAMED_CHECKS};
pub use postselection::Postselection;
pub use problems::{distance_among, effect, gauged_distance_among, model, phenomenological, sector};
pub use schedule::ScheduleChoice;
pub use {analyser, circuits, codes, decoding, formats};
