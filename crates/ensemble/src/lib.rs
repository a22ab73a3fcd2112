//! The search that `auto` runs on codes: Algorithm 1's members, list and rule, each with a stronger part. Use it through
//! `mbbp::AutoDecoder`. The items of this crate may change in any release.
//!
//! ```
//! use bp::{Batch, Decodings, Problem};
//! use ensemble::{Ensemble, Settings};
//! use gf2::{BitVector, SparseMatrix};
//! use lists::{Chooser, Rule};
//!
//! let problem = Problem::uniform(SparseMatrix::from_rows(4, [[0, 1], [1, 2], [2, 3]])?, 0.1)?;
//! let mut ensemble = Ensemble::new(&problem, None, &Settings::default(), Chooser::built_in(Rule::Class))?;
//!
//! let syndromes = (&BitVector::from_support(3, [0, 1])?).into();
//! let mut out = Decodings::default();
//! out.prepare(&problem, &syndromes)?;
//! ensemble.run(&Batch::new(&syndromes), &mut vec![0], &mut out, |_| {})?;
//! assert_eq!(out.get(0).correction.to_string(), "0100");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # A shot's way through it
//!
//! A shot of the gross code has eight bit flips. Six iterations of the first pass (`first_pass`) do not converge. So the
//! `members` run, one after another, until the heaviest class is six votes ahead of the rest in the `poll`:
//!
//! ```text
//! member   0   1   2   3   4   5   6   7   8
//! finds    a   b   a   –   a′  a   a   a   a′        a and a′ are in class A, and b in class B; all weigh 8
//! lead     1   0   1   1   2   3   4   5   6         the poll closes
//! ```
//!
//! Class A has two distinct candidates and B has one, so A is ln 2 nats ahead. That is close, so the `stabilisers` look
//! around each candidate, and find two more of weight 8 in A. The `choice` is a, with a confidence just below ln 4.
//!
//! Most numbers are in `profile` and `rarity`. Those that the shortlist shares are in `lists::MemberSettings`.
#![forbid(unsafe_code)]

mod choice;
mod first_pass;
mod joint;
mod members;
mod poll;
mod profile;
mod rarity;
mod search;
mod settings;
mod stabilisers;

#[doc(hidden)]
pub use {search::Ensemble, settings::Settings};
