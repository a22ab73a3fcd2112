//! The search for univariate bicycle (UB) codes.
//!
//! [`candidates`] is Algorithm 3 of arXiv:2511.02951 as written. [`best_codes`] looks at one code of each
//! equivalence class, and returns the one of greatest distance for each n and k.
//!
//! ```
//! use search::{Settings, best_codes};
//!
//! let found = best_codes(&Settings::new(30..=42, 6), |_done, _total| {})?;
//! for code in &found {
//!     println!("[[{}, {}, {}]] {}", code.n(), code.k(), code.distance(), code.bicycle());
//! }
//! assert!(found.iter().any(|code| (code.n(), code.k()) == (42, 10)));
//! # Ok::<(), search::Error>(())
//! ```
#![forbid(unsafe_code)]

mod best;
mod candidates;
mod classes;
mod found;
mod settings;

pub use best::best_codes;
pub use candidates::candidates;
pub use found::{Found, front};
pub use settings::{Error, MAX_POLYNOMIALS, Settings};
pub use {codes, distance};
