//! Polynomials over GF(2), and the rings F₂\[x\]/(xⁿ − 1) and F₂\[x, y\]/(xˡ − 1, yᵐ − 1).
//!
//! ```
//! use polyring::CyclicRing;
//!
//! let ring = CyclicRing::new(7)?;
//! let a = ring.parse("1 + x + x^3")?;
//! assert_eq!(ring.frobenius(&a, 1), ring.mul(&a, &a));
//! assert_eq!(ring.frobenius(&a, 1).to_string(), "1+x^2+x^6");
//!
//! // A circulant loses one rank for each degree that it shares with xⁿ − 1.
//! assert_eq!(a.gcd(&ring.modulus()).degree(), Some(3));
//! assert_eq!(ring.circulant(&a).to_dense().rank(), 4);
//! # Ok::<(), polyring::Error>(())
//! ```
#![forbid(unsafe_code)]

mod bivariate;
mod cyclic;
mod error;
mod polynomial;
#[doc(hidden)]
pub mod sums;
mod text;

pub use bivariate::{BivariatePolynomial, BivariateRing};
pub use cyclic::CyclicRing;
pub use error::Error;
pub use gf2;
pub use polynomial::Polynomial;

/// The most monomials that a ring may have.
pub const MAX_RING_SIZE: usize = 1 << 20;
