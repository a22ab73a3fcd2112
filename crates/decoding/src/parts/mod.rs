//! The parts of the faults: what each does to one side of the checks.
//!
//! Where the checks have an X side and a Z side, a Y fault is the *union* of a part on each. A fault with one part is
//! that part's *lone fault*. [`Parts`] splits the faults, and a [`Lifter`] turns parts back into faults.
//!
//! One qubit whose X violates the checks a and b, and whose Z violates c and d, has three faults but two parts:
//!
//! ```text
//! fault    checks      parts
//! X        a b         x          the lone fault of x
//! Z            c d       z        the lone fault of z
//! Y        a b c d     x z        their union
//! ```

mod lift;
mod split;

pub use self::lift::Lifter;
pub use self::split::{Parts, Union};
