//! Searches for codes: for each n and k, the one of the greatest distance.
//!
//! A [`Hunt`] goes through generalized and bivariate bicycle codes, two-block group codes, or arrays of circulants.
//!
//! ```
//! use search::{Family, Hunt, Record};
//!
//! let hunt = Hunt::new(Family::Bivariate, 72..=72, 6).with_k(12..=12);
//! let outcome = hunt.run(Record::default(), |_progress| {})?;
//! let best = &outcome.leaders[0];
//! assert!(outcome.is_exhaustive && best.is_proved());
//! assert_eq!(best.upper(), 6, "{}", best.formula());
//! # Ok::<(), search::Error>(())
//! ```
//!
//! Univariate bicycle (UB) codes have a search of their own. [`candidates`] is Algorithm 3 of arXiv:2511.02951 as written.
//! [`best_codes`] looks at one code of each equivalence class.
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

mod arrays;
mod error;
mod groups;
mod hunt;
mod merit;
mod pairs;
mod screen;
mod ub;

pub use error::Error;
pub use hunt::{Family, Hunt, Leader, Outcome, Progress, Record};
pub use ub::{Found, MAX_POLYNOMIALS, Settings, best_codes, candidates, front};
pub use {codes, distance};

/// What a search finds rests on this generator.
type Random = rand_xoshiro::Xoshiro256PlusPlus;
