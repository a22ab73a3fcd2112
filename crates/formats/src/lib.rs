//! The files of error-correction research, over [`Read`](std::io::Read) and [`Write`](std::io::Write).
//!
//! | Module | Files |
//! |---|---|
//! | [`matrix`] | MatrixMarket, alist, scipy `.npz`, numpy `.npy`, JSON and dense text |
//! | [`code`] | Code JSON, and `.npz` with `hx` and `hz` |
//! | [`priors`] | Lists of probabilities |
//! | [`model`] | Stim's detector error models |
//! | [`circuit`] | The text of Stim's circuits, and of schedules |
//! | [`shots`] | Stim's six shot formats, and NumPy's arrays |
//! | [`results`] | sinter's CSV |
//!
//! ```
//! let checks = formats::matrix::read("1 1 0\n0 1 1\n".as_bytes(), &Default::default())?;
//! let mut file = Vec::new();
//! formats::matrix::write_matrix_market(&mut file, &checks)?;
//! assert!(file.starts_with(b"%%MatrixMarket matrix coordinate integer general\n2 3 4\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Text may be gzipped, have a byte-order mark, be UTF-16, and end its lines in any way. Sizes are checked against [`limits`]
//! before anything is allocated for them.
#![forbid(unsafe_code)]

pub mod circuit;
pub mod code;
mod error;
pub mod limits;
mod matlab;
pub mod matrix;
pub mod model;
mod npy;
#[doc(hidden)]
pub mod paths;
pub mod priors;
pub mod results;
pub mod shots;
mod text;

pub use error::Error;
pub use {gf2, serde_json};
