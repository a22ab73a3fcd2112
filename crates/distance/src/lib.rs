//! The distance of a CSS code: an upper bound from random information sets, and the exact value from an exhaustive
//! search over connected clusters. Every answer comes with a logical operator as its witness.
//!
//! [`of_model`] does the same for a circuit's error model, or any other matrix with observables.
//!
//! ```
//! use distance::{Settings, codes::Bicycle};
//!
//! let code = "bb72".parse::<Bicycle>()?.code();
//! let distance = distance::exact(&code, &Settings::default())?;
//! assert!(distance.is_exact());
//! assert_eq!((distance.upper(), distance.witness().len()), (6, 6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod bounds;
mod cluster;
mod information_set;
mod light;
mod model;
mod sector;
mod settings;
mod symmetry;
#[cfg(test)]
mod tests;

pub use bounds::{Distance, Error, exact, upper_bound};
pub use codes;
pub use decoding;
pub use light::light_logicals;
pub use model::{ModelDistance, of_gauged_model, of_gauged_structure, of_model, of_structure, structure_of};
pub use settings::Settings;
