//! The search that `auto` runs on circuits: BP proposes suspects, and near-exact inference on those decides. Use it
//! through `mbbp::AutoDecoder`. The items of this crate may change in any release.
//!
//! ```
//! use bp::{Batch, Decodings, Problem};
//! use gf2::{BitVector, SparseMatrix};
//! use shortlist::{Settings, Shortlist};
//!
//! let problem = Problem::uniform(SparseMatrix::from_rows(4, [[0, 1], [1, 2], [2, 3]])?, 0.1)?;
//! let mut shortlist = Shortlist::new(&problem, None, &Settings::default())?;
//!
//! let syndromes = (&BitVector::from_support(3, [0, 1])?).into();
//! let mut out = Decodings::default();
//! out.prepare(&problem, &syndromes)?;
//! shortlist.run(&problem, &Batch::new(&syndromes), &mut vec![0], &mut out)?;
//! assert_eq!(out.get(0).correction.to_string(), "0100");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Propose, infer, check
//!
//! A shot gets one or more `looks`, and each look takes the same three steps, which have a module each:
//!
//! - `propose` lists the *suspects*: the faults that may have occurred. BP need not converge for that.
//! - `infer` finds the heaviest logical class among the corrections that the list allows, and its *rivals*.
//! - `check` says how far behind a class could be that no list has held: the *remainder*.
//!
//! Rivals and remainders are the `doubts`. They decide where to look again, and in the end they make the confidence.
//!
//! The first look takes the whole shot, one side at a time, with the suspects of one short run of BP. It starts with the
//! observed side, and a `poll` of fresh members checks the weak spots of that answer. Most shots are then settled, and need
//! their other side only if a correction is wanted.
//!
//! Each later look takes only the *windows* of slices around the close doubts, on both sides at once, with the suspects of 32 fresh
//! members. Its answer is `splice`d into the correction, which therefore never gets much worse. The later looks are all
//! alike, except that each reaches further than the last. So a mistake in one place does not spoil the rest of the
//! shot, and the time grows in step with the length of a circuit.
//!
//! Two steps take the whole shot. If the first look leaves checks violated, LSD completes its answer. And where each part has at
//! most two checks, matching proposes an answer for the remainders that outlast the second look.
//!
//! A stream takes the same steps, except for the poll, while its slices arrive, as `rolling` tells.
//!
//! A small problem needs none of this, and gets the `exact` search.
//!
//! # A shot's way through it
//!
//! Say that a shot of a bicycle circuit has 8 faults, of 16,000. The initial BP suspects 100 parts on the observed side:
//! those with a posterior below 10 nats. They hold a logical operator, so elimination cannot settle them. The trellis
//! sees no rival, but its answer needs a part in slice 3 whose posterior is 6 nats. A correction that does without that
//! part, and takes one from outside the list, may be only about 7 nats behind.
//!
//! That is close, so it polls the slices 1 to 5, and one member converges to another class. The second look therefore
//! reopens the slices 0 to 7. Its members suspect 90 faults, Y faults among them, and
//! among those its trellis finds another class, 4 nats ahead of the first. Twelve members have converged to that class,
//! which puts the remainders further behind. No further look is needed, and the confidence is just below 4.
#![forbid(unsafe_code)]

mod beliefs;
mod check;
mod correction;
mod costs;
mod doubts;
mod exact;
mod infer;
mod layout;
mod looks;
mod period;
mod propose;
mod rolling;
mod search;
mod settings;
mod splice;
#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use {
    exact::Exact,
    period::Period,
    rolling::{Deadline, Outcome, Rolling},
    search::Shortlist,
    settings::Settings,
};
