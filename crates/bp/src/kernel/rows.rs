//! The layered and the parallel schedule, which both update a row at a time from the posteriors.
//!
//! Each edge holds its check's last message. The layered schedule writes the changes straight back to the posteriors,
//! and the parallel schedule collects the new messages in a second array.

use super::adjacency::{Adjacency, Run, independent_order};
use super::memory::Memory;
use super::{Inputs, Plan, Sweep};
use crate::vector::Simd;
use crate::{Member, Schedule};

pub(super) struct Rows<S: Simd> {
    rows: Adjacency,
    messages: Vec<S::Vector>,
    posteriors: Vec<S::Vector>,
    /// The parallel schedule's posteriors in the making.
    collected: Option<Vec<S::Vector>>,
    memory: Option<Memory<S>>,
}

impl<S: Simd> Rows<S> {
    pub(super) fn new(simd: S, plan: &Plan) -> Self {
        let posteriors = vec![simd.splat(0); plan.problem.variable_count()];
        let checks = plan.problem.graph().checks();
        Self {
            rows: Adjacency::new(checks, independent_order(checks)),
            messages: vec![simd.splat(0); checks.entry_count()],
            collected: (plan.schedule == Schedule::Parallel).then(|| posteriors.clone()),
            memory: plan.members.iter().any(Member::varies_priors).then(|| Memory::new(simd, plan)),
            posteriors,
        }
    }

    #[inline(always)]
    fn update_all<const PARALLEL: bool, const REPEATS: bool>(&mut self, inputs: &Inputs<S>) {
        for index in 0..self.rows.runs.len() {
            let run = &self.rows.runs[index].clone();
            match run.degree {
                6 => self.update::<6, PARALLEL, REPEATS>(inputs, run),
                8 => self.update::<8, PARALLEL, REPEATS>(inputs, run),
                _ => self.update::<0, PARALLEL, REPEATS>(inputs, run),
            }
        }
    }

    #[inline(always)]
    fn update<const DEGREE: usize, const PARALLEL: bool, const REPEATS: bool>(
        &mut self,
        inputs: &Inputs<S>,
        run: &Run,
    ) {
        let (s, scale, degree) = (inputs.simd, inputs.scale, run.chunk::<DEGREE>());
        let (kept, cap) = (s.mask(!inputs.cleared), s.splat(inputs.units.message_cap));
        let posteriors = &mut self.posteriors[..];
        let collected = self.collected.as_deref_mut().unwrap_or_default();
        let rows = self.rows.indices[run.edges()].chunks_exact(degree);
        let rows = rows.zip(self.messages[run.edges()].chunks_exact_mut(degree));
        for ((variables, messages), &check) in rows.zip(&self.rows.nodes[run.lists()]) {
            let syndrome = inputs.syndromes[check as usize];
            let repeated = s.mask(if REPEATS { inputs.repeated[check as usize] } else { 0 });
            let mut held = [cap; DEGREE];
            let (mut least, mut second) = (cap, cap);
            let mut signs = s.keep(s.mask(syndrome), s.splat(-1));
            for index in 0..degree {
                let (posterior, old) = (&mut posteriors[variables[index] as usize], s.keep(kept, messages[index]));
                let incoming = s.sub(*posterior, old);
                if REPEATS && !PARALLEL {
                    *posterior = s.sub(incoming, s.keep(repeated, old));
                }
                let size = s.abs(incoming);
                second = s.min_unsigned(second, s.max_unsigned(least, size));
                least = s.min_unsigned(least, size);
                signs = s.xor(signs, incoming);
                if DEGREE == 0 { messages[index] = incoming } else { held[index] = incoming }
            }
            // Inverting every bit of the scale negates it to within 2⁻¹⁵, so signs are applied by XOR.
            let signed_scale = s.xor(scale, s.sign_fill(signs));
            let both = s.xor(least, second);
            for index in 0..degree {
                let incoming = if DEGREE == 0 { messages[index] } else { held[index] };
                // Clipped to `second`, a size is one of the two minima, and the other is the least of the rest.
                let size = s.xor(both, s.min_unsigned(s.abs(incoming), second));
                let message = s.mul_fraction(size, s.xor(signed_scale, s.sign_fill(incoming)));
                messages[index] = message;
                let variable = variables[index] as usize;
                let target = if PARALLEL { &mut collected[variable] } else { &mut posteriors[variable] };
                let rest = if PARALLEL || REPEATS { *target } else { incoming };
                *target = s.add(rest, if REPEATS { s.add(message, s.keep(repeated, message)) } else { message });
            }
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
            memory.update_priors(inputs, &mut self.posteriors);
        } else if inputs.cleared != 0 {
            let cleared = s.mask(inputs.cleared);
            for (posterior, &prior) in self.posteriors.iter_mut().zip(priors) {
                *posterior = s.select(cleared, s.splat(prior), *posterior);
            }
        }
        if let Some(collected) = &mut self.collected {
            for (posterior, &prior) in collected.iter_mut().zip(priors) {
                *posterior = s.splat(prior);
            }
            self.update_all::<true, REPEATS>(inputs);
            self.collected = self.collected.take().map(|collected| std::mem::replace(&mut self.posteriors, collected));
        } else {
            self.update_all::<false, REPEATS>(inputs);
        }
        for (decision, &posterior) in decisions.iter_mut().zip(&self.posteriors) {
            *decision = s.negative_bits(posterior);
        }
    }

    fn posteriors(&self) -> &[S::Vector] {
        &self.posteriors
    }
}
