//! What a real device gives, as shots to decode: raw measurements, sweep bits, soft readout and leakage flags. It also tells
//! the gates behind each fault.
//!
//! ```
//! # #[cfg(feature = "stim-circuits")] {
//! use device::Device;
//! use device::inputs::NamedModel;
//! use device::inputs::decoding::gf2::BitMatrix;
//!
//! let circuit = "X 0\nM(0.01) 0 1\nDETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-2]";
//! let device = Device::new(&NamedModel::from_circuit("pair".into(), circuit.as_bytes())?)?;
//!
//! // Without noise the measurements are 1 and 0, so two zeros are a detection event.
//! let shots = device.convert(&BitMatrix::zeros(1, 2), None)?;
//! assert!(shots.events.get(0, 0));
//!
//! // The first reading was doubtful, so its fault becomes the likelier one.
//! let readout = device.readout(true, false)?;
//! let changes = readout.changes(Some(&[0.4, 0.001]), None)?;
//! let (variable, _) = changes[0].iter().find(|(_, prior)| *prior > 0.39).unwrap();
//! assert_eq!(device.locations(*variable)?[0].measurement, Some(0));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod columns;
mod device;
mod error;
#[doc(hidden)]
pub mod files;
mod gates;
mod heralds;
mod locations;
mod readout;
mod shots;

pub use inputs;

pub use self::device::Device;
pub use self::error::Error;
pub use self::locations::Location;
pub use self::readout::{Changes, Readout};
pub use self::shots::Shots;
