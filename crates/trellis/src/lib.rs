//! Near-exact decoding over a short list of faults. A [`Trellis`] adds up the probabilities of all corrections that
//! the list allows, class by class. It does not care where the list comes from.
//!
//! # The idea
//!
//! The trellis takes the faults one at a time. A *state* is what the choices so far have left on the open checks, with
//! the observables that they flip. Choices that reach the same state have the same future, so their probabilities are
//! added. A check closes with its last fault, and the states that leave it violated die. In the end no check is open,
//! and the states are the logical classes. Only the states within a [`Beam`] are kept. The idea of a pruned sweep of
//! this kind is that of Frontier (arXiv:2606.20513).
//!
//! # An example
//!
//! The check a is violated and b is not. The fault u is on a and flips the observable L, v is on a and b, and w is on
//! b. Their odds are 0.01, 0.2 and 0.2:
//!
//! ```text
//! after    the states, with their odds
//! u        {a} 1          {L} 0.01
//! v        {b} 0.2        {L} 0.01           a has closed
//! w        { } 0.04       {L} 0.01           b has closed
//! ```
//!
//! The answer is {v, w}, and its rival {u} is ln 4 nats behind:
//!
//! ```
//! use trellis::{Beam, Fault, Trellis, cost};
//!
//! let with_odds = |odds: f64| cost::from_nats(-odds.ln());
//! let (u, v, w) = (0, 1, 2);
//! let faults = [
//!     Fault { name: u, cost: with_odds(0.01), tag: 1, checks: &[0] },
//!     Fault { name: v, cost: with_odds(0.2), tag: 0, checks: &[0, 1] },
//!     Fault { name: w, cost: with_odds(0.2), tag: 0, checks: &[1] },
//! ];
//!
//! let mut trellis = Trellis::new(2);
//! let verdict = trellis.infer(faults, &[0b01], Beam::new(64, 20.0))?;
//! assert_eq!(verdict.chosen(), [w, v]);
//! let (gap, difference) = verdict.rivals().next().expect("u explains the syndrome too");
//! assert!((cost::to_nats(gap) - 4f64.ln()).abs() < 0.05);
//! assert_eq!(difference, [u, v, w]);
//! # Ok::<(), trellis::Error>(())
//! ```
//!
//! In truth a state that leaves a check violated does not die, but pays a high cost. So there is always an answer, and
//! where the list or the beam has missed the truth, the checks that it leaves violated say so.
//!
//! Where the list holds no logical operator, there is only one class, and [`Elimination`] finds a correction sooner.
#![forbid(unsafe_code)]

// `inference` runs these in turn: `graph` peels the faults that a check forces, `plan` splits the rest into independent
// clusters and orders each, and `sweep` takes the `states` through a plan, with their `paths`.
mod beam;
pub mod cost;
mod elimination;
mod error;
mod fault;
mod graph;
mod inference;
mod paths;
mod plan;
mod states;
mod sweep;
mod verdict;

pub use beam::Beam;
pub use elimination::Elimination;
pub use error::Error;
pub use fault::Fault;
pub use inference::{Instructions, Portable, Trellis};
pub use verdict::Verdict;
