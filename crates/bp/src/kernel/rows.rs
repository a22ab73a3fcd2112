//! The layered and the parallel schedule, which both update a row at a time from the posteriors.
//!
//! Each edge holds its check's last message. The layered schedule writes the changes straight back to the posteriors,
//! and the parallel schedule collects the new messages in a second array.

use super::memory::Memory;
use super::runs::{Run, entries, independent_order, runs};
use super::{Inputs, Plan, Sweep};
use crate::vector::{Indexed, List, Simd};
use crate::{Member, Schedule};

const NUDGE_AFTER: i16 = 128;

pub(super) struct Rows<S: Simd> {
    /// The checks in the order visited. Edges are numbered in that order.
    order: Vec<u32>,
    runs: Vec<Run>,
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
        let posteriors = || Indexed::new(simd.splat(0), checks.column_count(), entries(checks, order.clone()));
        Self {
            order: order.iter().map(|&check| check as u32).collect(),
            runs: runs(checks, order.clone()),
            messages: vec![simd.splat(0); checks.entry_count()],
            posteriors: posteriors(),
            collected: (plan.schedule == Schedule::Parallel).then(posteriors),
            memory: plan.members.iter().any(Member::varies_priors).then(|| Memory::new(simd, plan)),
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

#[inline(always)]
fn update_row<S: Simd, const DEGREE: usize, const PARALLEL: bool, const REPEATS: bool>(
    inputs: &Inputs<S>,
    check: usize,
    messages: &mut [S::Vector],
    sources: List<S::Vector>,
    targets: List<S::Vector>,
) {
    let s = inputs.simd;
    let (kept, cap) = (s.mask(!inputs.cleared), s.splat(inputs.units.message_cap));
    let repeated = s.mask(if REPEATS { inputs.repeated[check] } else { 0 });
    // The messages to the check stay in registers where the degree is fixed, and borrow the edges otherwise.
    let mut held = [cap; DEGREE];
    let (mut least, mut second) = (cap, cap);
    let mut signs = s.keep(s.mask(inputs.syndromes[check]), s.splat(-1));
    for (index, message) in messages.iter_mut().enumerate() {
        let old = s.keep(kept, *message);
        let incoming = s.sub(sources.at(index).get(), old);
        if REPEATS && !PARALLEL {
            targets.at(index).set(s.sub(incoming, s.keep(repeated, old)));
        }
        let size = s.abs(incoming);
        second = s.min_unsigned(second, s.max_unsigned(least, size));
        least = s.min_unsigned(least, size);
        signs = s.xor(signs, incoming);
        if DEGREE == 0 { *message = incoming } else { held[index] = incoming }
    }
    // Inverting every bit of the scale negates it to within 2⁻¹⁵, so signs are applied by XOR.
    let signed_scale = s.xor(inputs.scale, s.sign_fill(signs));
    let both = s.xor(least, second);
    for (index, message) in messages.iter_mut().enumerate() {
        let incoming = if DEGREE == 0 { *message } else { held[index] };
        // Clipped to `second`, a size is one of the two minima, and the other is the least of the rest.
        let size = s.xor(both, s.min_unsigned(s.abs(incoming), second));
        let new = s.mul_fraction(size, s.xor(signed_scale, s.sign_fill(incoming)));
        *message = new;
        let rest = if PARALLEL || REPEATS { targets.at(index).get() } else { incoming };
        targets.at(index).set(s.add(rest, if REPEATS { s.select(repeated, s.add(new, new), new) } else { new }));
    }
}

/// Under equal priors the parallel schedule can treat the two halves of a stabiliser exactly alike, and never choose.
/// In `f64`, rounding errors grow until they end that. Integers have none, so after about as many iterations the
/// priors are nudged by a unit.
#[inline(always)]
fn start_from_priors<S: Simd>(inputs: &Inputs<S>, posteriors: &mut [S::Vector]) {
    let (s, priors) = (inputs.simd, &inputs.units.priors);
    let late = s.negative_bits(s.sub(s.splat(NUDGE_AFTER), inputs.age));
    for (posterior, &prior) in posteriors.iter_mut().zip(priors) {
        *posterior = s.splat(prior);
    }
    if late != 0 {
        for (variable, posterior) in posteriors.iter_mut().enumerate() {
            let draw = s.mul_wrapping(inputs.age, s.splat((variable.wrapping_mul(0x9e37_79b9) >> 8) as i16));
            *posterior = s.add(*posterior, s.keep(s.mask(late), s.sign_fill(draw)));
        }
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
        let (s, priors) = (inputs.simd, &inputs.units.priors);
        if let Some(memory) = &mut self.memory {
            memory.update_priors(inputs, self.posteriors.values_mut());
        } else if inputs.cleared != 0 {
            let cleared = s.mask(inputs.cleared);
            for (posterior, &prior) in self.posteriors.values_mut().iter_mut().zip(priors) {
                *posterior = s.select(cleared, s.splat(prior), *posterior);
            }
        }
        if let Some(collected) = &mut self.collected {
            start_from_priors(inputs, collected.values_mut());
        }
        for index in 0..self.runs.len() {
            let run = self.runs[index].clone();
            match run.degree {
                6 => self.update_run::<6, REPEATS>(inputs, &run),
                8 => self.update_run::<8, REPEATS>(inputs, &run),
                _ => self.update_run::<0, REPEATS>(inputs, &run),
            }
        }
        if let Some(collected) = &mut self.collected {
            std::mem::swap(collected, &mut self.posteriors);
        }
        for (decision, &posterior) in decisions.iter_mut().zip(self.posteriors.values()) {
            *decision = s.negative_bits(posterior);
        }
    }

    fn posteriors(&self) -> &[S::Vector] {
        self.posteriors.values()
    }
}
