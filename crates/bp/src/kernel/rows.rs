//! The layered and the parallel schedule, which both update a row at a time from the posteriors.
//!
//! Each edge holds its check's last message, so a variable's message to the check is its posterior less that one. The
//! smallest size among the others is the row's least, except for the edge that has it, which gets the second least:
//!
//! ```text
//! posterior        90   −20    70
//! last message     10     5   −30
//! incoming         80   −25   100      least 25, second 80, one minus sign
//! new message     −25    80   −25      at scale 1, for a check that is not violated
//! ```
//!
//! The layered schedule writes incoming + new straight back to the posteriors, so the next row sees it. The parallel
//! schedule collects the new messages in a second array, and swaps the two at the end.

use std::sync::Arc;

use super::inputs::{Inputs, Sweep};
use super::memory::Memory;
use super::runs::{ANY_DEGREE, Run, entries, independent_order, runs};
use crate::Schedule;
use crate::engine::Plan;
use crate::vector::{Indexed, List, Simd};

/// The iterations after which the parallel schedule [nudges](nudge) the priors.
const NUDGE_AFTER: i16 = 128;
/// 2³² divided by the golden ratio, which scatters consecutive numbers.
const SCATTER: usize = 0x9e37_79b9;

#[derive(Clone)]
pub(super) struct Rows<S: Simd> {
    /// The checks in the order visited. Edges are numbered in that order.
    order: Arc<[u32]>,
    runs: Arc<[Run]>,
    messages: Vec<S::Vector>,
    /// Indexed by the edges.
    posteriors: Indexed<S::Vector>,
    /// The parallel schedule's posteriors in the making.
    collected: Option<Indexed<S::Vector>>,
    memory: Option<Memory<S>>,
}

impl<S: Simd> Rows<S> {
    pub(super) fn new(simd: S, plan: &Plan) -> Self {
        let checks = plan.problem.graph().checks();
        let order = match plan.schedule {
            Schedule::Coloured => plan.schedule.check_order(plan.problem.graph()),
            _ => independent_order(checks),
        };
        let posteriors = Indexed::new(simd.splat(0), checks.column_count(), entries(checks, order.clone()));
        Self {
            order: order.iter().map(|&check| check as u32).collect(),
            runs: runs(checks, order),
            messages: vec![simd.splat(0); checks.entry_count()],
            collected: (plan.schedule == Schedule::Parallel).then(|| posteriors.clone()),
            posteriors,
            memory: plan.varies_priors().then(|| Memory::new(simd, plan)),
        }
    }

    /// Brings the priors into the posteriors, for the coming iteration.
    #[inline(always)]
    fn open(&mut self, inputs: &Inputs<S>) {
        let posteriors = self.posteriors.values_mut();
        match (&mut self.memory, &mut self.collected) {
            (Some(memory), None) => memory.replace_biases(inputs, posteriors),
            (Some(memory), Some(collected)) => memory.start_from_biases(inputs, posteriors, collected.values_mut()),
            (None, None) => reset_cleared_lanes(inputs, posteriors),
            (None, Some(collected)) => {
                reset_cleared_lanes(inputs, posteriors);
                start_from_priors(inputs, collected.values_mut());
                nudge(inputs, collected.values_mut());
            }
        }
    }

    #[inline(always)]
    fn update_run<const DEGREE: usize, const REPEATS: bool>(&mut self, inputs: &Inputs<S>, run: &Run) {
        let degree = run.chunk::<DEGREE>();
        let rows = self.messages[run.edges.clone()].chunks_exact_mut(degree).zip(&self.order[run.lists.clone()]);
        let rows = rows.zip(self.posteriors.lists(run.edges.clone(), degree));
        if let Some(collected) = &mut self.collected {
            for (((messages, &check), sources), targets) in rows.zip(collected.lists(run.edges.clone(), degree)) {
                update_row::<S, DEGREE, true, REPEATS>(inputs, check as usize, messages, sources, targets);
            }
        } else {
            for ((messages, &check), posteriors) in rows {
                update_row::<S, DEGREE, false, REPEATS>(inputs, check as usize, messages, posteriors, posteriors);
            }
        }
    }
}

/// Reads the posteriors of a check's variables from `sources`, and adds its new messages to `targets`.
#[inline(always)]
fn update_row<S: Simd, const DEGREE: usize, const PARALLEL: bool, const REPEATS: bool>(
    inputs: &Inputs<S>,
    check: usize,
    messages: &mut [S::Vector],
    sources: List<S::Vector>,
    targets: List<S::Vector>,
) {
    let s = inputs.simd;
    let has_messages = s.mask(!inputs.cleared);
    let repeated = s.mask(if REPEATS { inputs.repeated[check] } else { 0 });
    let cap = s.splat(inputs.message_cap);
    // The incoming messages stay in registers where the degree is fixed, and borrow the edges otherwise.
    let mut held = [cap; DEGREE];

    // First pass: the two smallest sizes, and in the top bit of `signs` the parity of the check and all signs.
    let mut least = cap;
    let mut second = cap;
    let mut signs = s.keep(s.mask(inputs.syndromes[check]), s.splat(-1));
    for (index, message) in messages.iter_mut().enumerate() {
        let old = s.keep(has_messages, *message);
        let incoming = s.sub(sources.at(index).get(), old);
        if REPEATS && !PARALLEL {
            // The posterior holds a repeated row's message twice.
            targets.at(index).set(s.sub(incoming, s.keep(repeated, old)));
        }
        let size = s.abs(incoming);
        second = s.min_unsigned(second, s.max_unsigned(least, size));
        least = s.min_unsigned(least, size);
        signs = s.xor(signs, incoming);
        if DEGREE == ANY_DEGREE { *message = incoming } else { held[index] = incoming }
    }

    // Second pass: each edge gets what the others say.
    // Inverting every bit of the scale negates it to within 2⁻¹⁵, so signs are applied by XOR.
    let signed_scale = s.xor(inputs.scale, s.sign_fill(signs));
    let both = s.xor(least, second);
    for (index, message) in messages.iter_mut().enumerate() {
        let incoming = if DEGREE == ANY_DEGREE { *message } else { held[index] };
        // Clipped to `second`, a size is one of the two minima, and the other is the least of the rest.
        let size = s.xor(both, s.min_unsigned(s.abs(incoming), second));
        let new = s.mul_fraction(size, s.xor(signed_scale, s.sign_fill(incoming)));
        *message = new;
        let weighted = if REPEATS { s.select(repeated, s.add(new, new), new) } else { new };
        let rest = if PARALLEL || REPEATS { targets.at(index).get() } else { incoming };
        targets.at(index).set(s.add(rest, weighted));
    }
}

#[inline(always)]
fn reset_cleared_lanes<S: Simd>(inputs: &Inputs<S>, posteriors: &mut [S::Vector]) {
    if inputs.cleared == 0 {
        return;
    }
    let s = inputs.simd;
    let cleared = s.mask(inputs.cleared);
    inputs.priors.zip(
        s,
        posteriors,
        #[inline(always)]
        |posterior, prior| *posterior = s.select(cleared, prior, *posterior),
    );
}

#[inline(always)]
fn start_from_priors<S: Simd>(inputs: &Inputs<S>, posteriors: &mut [S::Vector]) {
    inputs.priors.zip(
        inputs.simd,
        posteriors,
        #[inline(always)]
        |posterior, prior| *posterior = prior,
    );
}

/// Under equal priors the parallel schedule can treat the two halves of a stabiliser exactly alike, and never choose.
/// In `f64`, rounding errors grow until they end that. Integers have none, so after about as many iterations a
/// changing half of the priors loses one unit.
#[inline(always)]
fn nudge<S: Simd>(inputs: &Inputs<S>, priors: &mut [S::Vector]) {
    let s = inputs.simd;
    let late = s.negative_bits(s.sub(s.splat(NUDGE_AFTER), inputs.age));
    if late == 0 {
        return;
    }
    for (variable, prior) in priors.iter_mut().enumerate() {
        let key = (variable.wrapping_mul(SCATTER) >> 8) as i16;
        let zero_or_minus_one = s.sign_fill(s.mul_wrapping(inputs.age, s.splat(key)));
        *prior = s.add(*prior, s.keep(s.mask(late), zero_or_minus_one));
    }
}

impl<S: Simd> Sweep<S> for Rows<S> {
    #[inline(always)]
    fn set_member(&mut self, lane: usize, member: usize) {
        if let Some(memory) = &mut self.memory {
            memory.set_member(lane, member);
        }
    }

    #[inline(always)]
    fn sweep<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, decisions: &mut [u32]) {
        self.open(inputs);
        for index in 0..self.runs.len() {
            let run = self.runs[index].clone();
            match run.degree {
                6 => self.update_run::<6, REPEATS>(inputs, &run),
                8 => self.update_run::<8, REPEATS>(inputs, &run),
                _ => self.update_run::<ANY_DEGREE, REPEATS>(inputs, &run),
            }
        }
        if let Some(collected) = &mut self.collected {
            std::mem::swap(collected, &mut self.posteriors);
        }
        for (decision, &posterior) in decisions.iter_mut().zip(self.posteriors.values()) {
            *decision = inputs.simd.negative_bits(posterior);
        }
    }

    fn posteriors(&self) -> &[S::Vector] {
        self.posteriors.values()
    }
}
