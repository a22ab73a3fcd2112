//! The layered and the parallel schedule, which both update a row at a time from the posteriors.
//!
//! Each edge holds its check's last message, so a variable's message to the check is its posterior less that one:
//!
//! ```text
//! posterior        90   −20    70
//! last message     10     5   −30
//! incoming         80   −25   100
//! new message     −25    80   −25      the reply of the check
//! ```
//!
//! The layered schedule writes incoming + new straight back to the posteriors, so the next row sees it. The parallel
//! schedule collects the new messages in a second array, and swaps the two at the end.

use std::cell::Cell;
use std::sync::Arc;

use super::check::{self, Heard};
use super::clock::nudge_key;
use super::inputs::{Inputs, Sweep};
use super::memory::Memory;
use super::runs::{ANY_DEGREE, Run, entries, row_order, runs};
use crate::Schedule;
use crate::engine::Plan;
use crate::vector::{Indexed, List, Simd};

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
        let order = row_order(plan);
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
    let repeated = s.mask(if REPEATS { inputs.repeated[check] } else { 0 });
    let row = Row::<S, PARALLEL, REPEATS> { simd: s, has_messages: s.mask(!inputs.cleared), repeated };
    let (violated, cap, scale) = (inputs.syndromes[check], s.splat(inputs.message_cap), inputs.clock.scale);
    if DEGREE == ANY_DEGREE {
        // Between the two passes, the incoming messages borrow the edges.
        let mut heard = Heard::new(s, violated, cap, cap);
        for (index, message) in messages.iter_mut().enumerate() {
            *message = row.take(sources.at(index), *message);
            heard.hear(*message);
        }
        for (index, message) in messages.iter_mut().enumerate() {
            let incoming = *message;
            *message = heard.reply(incoming, scale);
            row.give(targets.at(index), incoming, *message);
        }
    } else {
        let (sources, targets) = (sources.pairs::<DEGREE>(), targets.pairs::<DEGREE>());
        let mut incoming = [cap; DEGREE];
        for (index, [source, _]) in sources.into_iter().enumerate() {
            incoming[index] = row.take(source, messages[index]);
        }
        let replies = check::replies(s, violated, cap, scale, &incoming);
        for (index, [target, _]) in targets.into_iter().enumerate().rev() {
            messages[index] = replies[index];
            row.give(target, incoming[index], replies[index]);
        }
    }
}

/// How one check's messages leave and enter the posteriors.
struct Row<S: Simd, const PARALLEL: bool, const REPEATS: bool> {
    simd: S,
    has_messages: S::Mask,
    repeated: S::Mask,
}

impl<S: Simd, const PARALLEL: bool, const REPEATS: bool> Row<S, PARALLEL, REPEATS> {
    /// A variable's message to the check, given the check's last message to it.
    #[inline(always)]
    fn take(&self, posterior: &Cell<S::Vector>, last: S::Vector) -> S::Vector {
        let s = self.simd;
        let last = s.keep(self.has_messages, last);
        let incoming = s.sub(posterior.get(), last);
        if REPEATS && !PARALLEL {
            // The posterior holds a repeated row's message twice.
            posterior.set(s.sub(incoming, s.keep(self.repeated, last)));
        }
        incoming
    }

    #[inline(always)]
    fn give(&self, posterior: &Cell<S::Vector>, incoming: S::Vector, reply: S::Vector) {
        let s = self.simd;
        let weighted = if REPEATS { s.select(self.repeated, s.add(reply, reply), reply) } else { reply };
        let rest = if PARALLEL || REPEATS { posterior.get() } else { incoming };
        posterior.set(s.add(rest, weighted));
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
