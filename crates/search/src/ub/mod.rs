//! The search for univariate bicycle codes.

mod best;
mod candidates;
pub(crate) mod classes;
mod found;
mod settings;

pub use best::best_codes;
pub use candidates::candidates;
pub use found::{Found, front};
pub use settings::{MAX_POLYNOMIALS, Settings};
