//! CSS codes with paired logical operators, the bicycle families (GB, UB, BB, coprime BB, twisted tori), the codes that people
//! compare them with, and a catalogue. [`Construction`] reads the name of any.
//!
//! ```
//! use codes::{Bicycle, Pauli};
//!
//! let gross = "bb144".parse::<Bicycle>()?.code();
//! assert_eq!((gross.n(), gross.k(), gross.weight()), (144, 12, 6));
//!
//! // A formula gives the ring size, a(x), and the ℓ of b(x) = a(x)^(2^ℓ).
//! let code = "ub:63:1+x+x^6:3".parse::<Bicycle>()?.code();
//! assert_eq!(code.logicals(Pauli::Z).row_count(), 12);
//! # Ok::<(), codes::Error>(())
//! ```
#![forbid(unsafe_code)]

mod bicycle;
pub mod catalogue;
mod construction;
mod css;
mod error;
mod formula;
mod group;
mod lattice;
mod lifted;
mod logicals;
mod twisted;
mod two_block;

pub use bicycle::Bicycle;
pub use construction::Construction;
pub use css::{CssCode, Pauli};
pub use error::Error;
pub use group::Group;
pub use lattice::Lattice;
pub use two_block::TwoBlock;
pub use {gf2, polyring};

/// The most qubits, and the most checks of each type, that a code may have.
pub const MAX_QUBITS: usize = 100_000;
/// The most terms that a polynomial of a bicycle code may have.
pub const MAX_TERMS: usize = 64;
/// The most elements that a [`Group`] may have.
pub const MAX_GROUP_ORDER: usize = 2048;
