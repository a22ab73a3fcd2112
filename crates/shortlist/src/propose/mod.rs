//! Proposing: which faults go on a shortlist. All BP of the search is here. So are two proposers of whole
//! corrections: `growth` completes one that the first look left open, and `matched` offers that of matching.

mod growth;
mod initial;
mod matched;
mod plausible;
mod side;
mod subgraph;
mod wave;
mod window;

pub(crate) use self::growth::Growth;
pub(crate) use self::initial::{InitialBp, STRONG};
pub(crate) use self::matched::Matched;
pub(crate) use self::side::{SideList, SideSuspect};
pub(crate) use self::wave::Wave;
pub(crate) use self::window::{Proposer, WindowList};
