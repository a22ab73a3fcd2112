//! What a CSS code's matrices say about it, in any order of their rows and columns: its symmetries, a canonical order,
//! and its two-block form.
//!
//! It serves `distance` and `circuits`, and its items may change in any release.
//!
//! ```
//! use symmetry::codes::Bicycle;
//! use symmetry::{Symmetry, Terms};
//!
//! let code = "bb144".parse::<Bicycle>()?.code();
//! let symmetry = Symmetry::of(&code).expect("the code is small enough");
//! assert!(symmetry.order().is_some_and(|order| order % 72 == 0));
//!
//! let terms = Terms::find(&code, Some(&symmetry)).expect("it is a bicycle code");
//! assert_eq!((terms.counts(), terms.is_two_block()), ([3, 3], true));
//! # Ok::<(), symmetry::codes::Error>(())
//! ```
#![forbid(unsafe_code)]

mod automorphisms;
mod order;
mod terms;

pub use codes;
#[doc(hidden)]
pub use {
    automorphisms::{Symmetry, part_count},
    order::Order,
    terms::{Terms, gate_orbits},
};
