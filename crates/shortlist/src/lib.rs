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
//! A shot goes through `passes`, and each pass takes the same three steps, which have a module each:
//!
//! - `propose` lists the *suspects*: the faults that BP thinks may have occurred. BP need not converge for that.
//! - `infer` finds the heaviest logical class among the corrections that the list allows, and its *rivals*.
//! - `check` looks for signs of a *miss*, where the truth was not on the list or fell out of the beam.
//!
//! Close rivals and misses are the `doubts`. The first pass takes the whole shot, one side at a time. Each later one
//! takes only the *windows* of slices around the doubts that are left, on both sides at once. So a fault that BP gets
//! wrong in one place does not spoil the rest of the shot, and the time grows in step with the length of a circuit.
//!
//! ```text
//! pass       suspects from                        inference                         where
//! sides      the initial BP: one short run        elimination or a narrow trellis   everywhere
//! window 1   32 members with jitter               a trellis                         at close rivals and misses
//! window 2   others, on more faults               a wide trellis                    at very close rivals and misses
//! window 3   32 members with memory, in legs      a wide trellis                    at misses
//! window 4   others, with strong jitter too       a wide trellis                    at misses
//! window 5   others, on all faults                a wide trellis                    at misses
//! ```
//!
//! # A shot's way through it
//!
//! Say that a shot of a bicycle circuit has 8 faults, of 16,000. The initial BP suspects 100 parts on the observed side.
//! They hold a logical operator, so elimination cannot settle them. The trellis finds a rival class 3 nats behind, which
//! differs in the slices 2 and 3. That is close, so the first window pass reopens the slices 0 to 5. Its members suspect
//! 90 faults, Y faults among them, and its trellis puts the former rival 4 nats ahead. Some member flipped each part of
//! that correction, so there is no sign of a miss. No later pass has anything to do, and the confidence is 4.
#![forbid(unsafe_code)]

mod beliefs;
mod check;
mod correction;
mod doubts;
mod infer;
mod layout;
mod passes;
mod propose;
mod search;
mod settings;

#[doc(hidden)]
pub use {search::Shortlist, settings::Settings};
