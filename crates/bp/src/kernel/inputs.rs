//! What the kernel hands to a schedule for one iteration, and what it asks of it.

use super::clock::Clock;
use crate::units::Units;
use crate::vector::{Lanewise, Twice};

#[derive(Clone, Copy)]
pub(super) struct Inputs<'a, S: Lanewise> {
    pub(super) simd: S,
    pub(super) priors: Priors<'a, S>,
    pub(super) message_cap: i16,
    /// For each check, the lanes in which it is violated.
    pub(super) syndromes: &'a [S::Set],
    /// For each check, the lanes whose member repeats it.
    pub(super) repeated: &'a [S::Set],
    pub(super) clock: Clock<S>,
    /// The lanes that begin a new decoding.
    pub(super) started: u64,
    /// The lanes that begin a new decoding or a new leg. Their messages are left over, and count as zero.
    pub(super) cleared: u64,
    /// Whether anyone will read the posteriors of this iteration.
    pub(super) wants_posteriors: bool,
    /// How many iterations the sweep stands for. It is 1 unless the schedule [can do more](Sweep::joins_iterations).
    pub(super) iterations: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Priors<'a, S: Lanewise> {
    /// Every running lane has the usual priors, which take a sixteenth of the memory.
    Usual(&'a [Twice]),
    ByLane(&'a [S::Vector]),
}

impl<S: Lanewise> Priors<'_, S> {
    #[inline(always)]
    pub(super) fn of(self, simd: S, variable: usize) -> S::Vector {
        match self {
            Self::Usual(priors) => simd.splat_twice(priors[variable]),
            Self::ByLane(priors) => priors[variable],
        }
    }

    /// Calls `visit` with each of `items`, one for each variable, and that variable's prior.
    #[inline(always)]
    pub(super) fn zip<T>(self, simd: S, items: impl IntoIterator<Item = T>, mut visit: impl FnMut(T, S::Vector)) {
        match self {
            Self::Usual(priors) => {
                for (item, &prior) in items.into_iter().zip(priors) {
                    visit(item, simd.splat_twice(prior));
                }
            }
            Self::ByLane(priors) => {
                for (item, &prior) in items.into_iter().zip(priors) {
                    visit(item, prior);
                }
            }
        }
    }
}

/// A schedule, with its messages. A clone shares the tables.
pub(super) trait Sweep<S: Lanewise>: Clone + Send + 'static {
    fn set_priors(&mut self, _units: &Units) {}
    fn set_member(&mut self, _lane: usize, _member: usize) {}
    /// Runs one iteration and writes the hard decisions. `REPEATS` is whether any member repeats a row.
    fn sweep<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, decisions: &mut [S::Set]);
    /// Whether one sweep can stand for several iterations at a fixed scale.
    fn joins_iterations(&self) -> bool {
        false
    }
    fn discard_posteriors(&mut self) {}
    fn posteriors(&self) -> &[S::Vector];
}
