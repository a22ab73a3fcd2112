//! How the priors enter an iteration of a schedule that goes by rows.

use super::clock::nudge_key;
use super::inputs::Inputs;
use super::memory::Memory;
use crate::vector::{Lanewise, Simd};

pub(super) trait Opening<S: Lanewise>: Clone + Send + 'static {
    fn set_member(&mut self, _lane: usize, _member: usize) {}
    /// Whether a layered schedule needs it in the first iteration alone.
    fn is_plain(&self) -> bool;
    /// `collected` are the parallel schedule's posteriors in the making.
    fn open(&mut self, inputs: &Inputs<S>, posteriors: &mut [S::Vector], collected: Option<&mut [S::Vector]>);
}

/// The priors as they are. Lanes of 8 bits have no other opening, as their units are too coarse to vary a prior.
#[derive(Clone)]
pub(super) struct Plain;

impl<S: Lanewise> Opening<S> for Plain {
    fn is_plain(&self) -> bool {
        true
    }

    #[inline(always)]
    fn open(&mut self, inputs: &Inputs<S>, posteriors: &mut [S::Vector], collected: Option<&mut [S::Vector]>) {
        reset_cleared_lanes(inputs, posteriors);
        if let Some(collected) = collected {
            start_from_priors(inputs, collected);
        }
    }
}

/// The opening of 16-bit lanes: with memory and jitter if there are any, and otherwise with a nudge.
impl<S: Simd> Opening<S> for Option<Memory<S>> {
    #[inline(always)]
    fn set_member(&mut self, lane: usize, member: usize) {
        if let Some(memory) = self {
            memory.set_member(lane, member);
        }
    }

    fn is_plain(&self) -> bool {
        self.is_none()
    }

    #[inline(always)]
    fn open(&mut self, inputs: &Inputs<S>, posteriors: &mut [S::Vector], collected: Option<&mut [S::Vector]>) {
        match (self, collected) {
            (Some(memory), None) => memory.replace_biases(inputs, posteriors),
            (Some(memory), Some(collected)) => memory.start_from_biases(inputs, posteriors, collected),
            (None, None) => Plain.open(inputs, posteriors, None),
            (None, Some(collected)) => {
                Plain.open(inputs, posteriors, Some(collected));
                nudge(inputs, collected);
            }
        }
    }
}

#[inline(always)]
fn reset_cleared_lanes<S: Lanewise>(inputs: &Inputs<S>, posteriors: &mut [S::Vector]) {
    if inputs.cleared == 0 {
        return;
    }
    let s = inputs.simd;
    let cleared = s.mask_of(inputs.cleared);
    inputs.priors.zip(
        s,
        posteriors,
        #[inline(always)]
        |posterior, prior| *posterior = s.select(cleared, prior, *posterior),
    );
}

#[inline(always)]
fn start_from_priors<S: Lanewise>(inputs: &Inputs<S>, posteriors: &mut [S::Vector]) {
    inputs.priors.zip(
        inputs.simd,
        posteriors,
        #[inline(always)]
        |posterior, prior| *posterior = prior,
    );
}

#[inline(always)]
fn nudge<S: Simd>(inputs: &Inputs<S>, priors: &mut [S::Vector]) {
    let s = inputs.simd;
    let late = inputs.clock.late(s);
    if late == 0 {
        return;
    }
    for (variable, prior) in priors.iter_mut().enumerate() {
        let nudge = inputs.clock.nudge(s, s.splat(nudge_key(variable)));
        *prior = s.add(*prior, s.keep(s.mask(late), nudge));
    }
}
