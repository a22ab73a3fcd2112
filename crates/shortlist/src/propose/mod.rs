//! Proposing: which faults go on a shortlist. All BP of the search is here, and none of it decides anything.

mod initial;
mod side;
mod subgraph;
mod window;

pub(crate) use self::initial::InitialBp;
pub(crate) use self::side::{SideList, SideSuspect};
pub(crate) use self::window::{Proposer, WindowList};
