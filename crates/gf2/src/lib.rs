//! Linear algebra over GF(2): bit-packed vectors and matrices, sparse matrices and echelon forms.
//!
//! ```
//! use gf2::{BitVector, SparseMatrix};
//!
//! // The checks of the [7,4] Hamming code.
//! let checks = SparseMatrix::from_rows(7, [[0, 2, 4, 6], [1, 2, 5, 6], [3, 4, 5, 6]])?;
//! let dense = checks.to_dense();
//! assert_eq!(dense.rank(), 3);
//! assert_eq!(dense.kernel().row_count(), 4);
//!
//! let syndrome = checks.mul_vector(&BitVector::from_support(7, [4])?)?;
//! let solution = dense.solve(&syndrome)?.expect("a syndrome has a solution");
//! assert_eq!(checks.mul_vector(&solution)?, syndrome);
//! # Ok::<(), gf2::Error>(())
//! ```
//!
//! Constructors and algebra report mismatched shapes as an [`Error`]. Access by index (`get`, `set`, `row`) panics
//! out of range, as a slice does.
#![forbid(unsafe_code)]

mod dense;
mod echelon;
mod error;
mod packed_rows;
#[doc(hidden)]
pub mod sets;
mod sparse;
#[doc(hidden)]
pub mod sparse_echelon;
#[doc(hidden)]
pub mod sparser;
mod vector;
pub mod words;

pub use bitvec;
pub use dense::BitMatrix;
pub use echelon::Echelon;
pub use error::Error;
pub use packed_rows::PackedRows;
// Version 0.2 had the module here.
#[doc(hidden)]
pub use resources::memory;
pub use sparse::SparseMatrix;
pub use vector::BitVector;
