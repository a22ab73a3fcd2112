//! What list decoders share. Their *members*, which are variations of belief propagation, put corrections on a
//! [`List`], and a [`DecisionRule`] chooses one. The crate `mbbp` re-exports all of this beside its decoders.
//!
//! ```
//! use bp::Problem;
//! use gf2::{BitVector, SparseMatrix};
//! use lists::{DecisionRule, List, Rule};
//!
//! // One member finds a light correction, and two find a heavy one.
//! let problem = Problem::uniform(SparseMatrix::from_rows(3, [[0, 1], [1, 2]])?, 0.1)?;
//! let (light, heavy) = (BitVector::from_support(3, [0])?, BitVector::from_support(3, [1, 2])?);
//! let list = List::from_corrections(3, [&light, &heavy, &heavy])?;
//! assert_eq!(Rule::LeastMetric.choose(&problem, &list).index, 0);
//! assert_eq!(Rule::FrequencyWeighted.choose(&problem, &list).index, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod arrivals;
mod classes;
mod list;
mod members;
mod rules;

pub use list::{Candidate, List, ListDecoder};
pub use rules::{Choice, DecisionRule, Rule};
// These are for our own decoders, and may change.
#[doc(hidden)]
pub use {
    arrivals::{Arrival, Arrivals},
    classes::Classes,
    members::{MemberSettings, scaled},
    rules::Chooser,
};
