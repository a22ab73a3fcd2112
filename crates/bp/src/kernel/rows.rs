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

use tanner::Partition;

use super::check::{self, Heard};
use super::inputs::{Inputs, Sweep};
use super::opening::Opening;
use super::runs::{ANY_DEGREE, Run, entries, row_order, runs_by_kind};
use crate::Schedule;
use crate::engine::Plan;
use crate::vector::{Indexed, Lanewise, List};

#[derive(Clone)]
pub(super) struct Rows<S: Lanewise, O> {
    /// The checks in the order visited. Edges are numbered in that order.
    order: Arc<[u32]>,
    /// The runs of each connected component of the graph.
    components: Arc<[Vec<Run>]>,
    messages: Vec<S::Vector>,
    /// Indexed by the edges.
    posteriors: Indexed<S::Vector>,
    /// The parallel schedule's posteriors in the making.
    collected: Option<Indexed<S::Vector>>,
    opening: O,
}

impl<S: Lanewise, O: Opening<S>> Rows<S, O> {
    pub(super) fn new(simd: S, plan: &Plan, opening: O) -> Self {
        let checks = plan.problem.graph().checks();
        let mut order = row_order(plan);
        let roots = Partition::connecting(checks.row_count(), plan.problem.graph().variables().rows()).roots();
        order.sort_by_key(|&check| roots[check]);
        let runs = runs_by_kind(checks, order.iter().copied(), |check| roots[check]);
        let components = runs.chunk_by(|(_, root), (_, next_root)| root == next_root);
        let posteriors = Indexed::new(simd.splat(0), checks.column_count(), entries(checks, order.clone()));
        Self {
            order: order.iter().map(|&check| check as u32).collect(),
            components: components.map(|runs| runs.iter().map(|(run, _)| run.clone()).collect()).collect(),
            messages: vec![simd.splat(0); checks.entry_count()],
            collected: (plan.schedule == Schedule::Parallel).then(|| posteriors.clone()),
            posteriors,
            opening,
        }
    }

    #[inline(always)]
    fn update_component<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, component: usize) {
        for index in 0..self.components[component].len() {
            let run = self.components[component][index].clone();
            match run.degree {
                6 => self.update_run::<6, REPEATS>(inputs, &run),
                8 => self.update_run::<8, REPEATS>(inputs, &run),
                _ => self.update_run::<ANY_DEGREE, REPEATS>(inputs, &run),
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
fn update_row<S: Lanewise, const DEGREE: usize, const PARALLEL: bool, const REPEATS: bool>(
    inputs: &Inputs<S>,
    check: usize,
    messages: &mut [S::Vector],
    sources: List<S::Vector>,
    targets: List<S::Vector>,
) {
    let s = inputs.simd;
    let repeated = if REPEATS { s.mask(inputs.repeated[check]) } else { s.mask_of(0) };
    let row = Row::<S, PARALLEL, REPEATS> { simd: s, has_messages: s.mask_of(!inputs.cleared), repeated };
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
struct Row<S: Lanewise, const PARALLEL: bool, const REPEATS: bool> {
    simd: S,
    has_messages: S::Mask,
    repeated: S::Mask,
}

impl<S: Lanewise, const PARALLEL: bool, const REPEATS: bool> Row<S, PARALLEL, REPEATS> {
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

impl<S: Lanewise, O: Opening<S>> Sweep<S> for Rows<S, O> {
    #[inline(always)]
    fn set_member(&mut self, lane: usize, member: usize) {
        self.opening.set_member(lane, member);
    }

    #[inline(always)]
    fn sweep<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, decisions: &mut [S::Set]) {
        self.opening.open(inputs, self.posteriors.values_mut(), self.collected.as_mut().map(Indexed::values_mut));
        // A component takes all its iterations before the next begins, while it is still in the cache.
        let mut inputs = *inputs;
        let cleared = inputs.cleared;
        for component in 0..self.components.len() {
            for iteration in 0..inputs.iterations {
                inputs.cleared = if iteration == 0 { cleared } else { 0 };
                self.update_component::<REPEATS>(&inputs, component);
            }
        }
        if let Some(collected) = &mut self.collected {
            std::mem::swap(collected, &mut self.posteriors);
        }
        for (decision, &posterior) in decisions.iter_mut().zip(self.posteriors.values()) {
            *decision = inputs.simd.negative_bits(posterior);
        }
    }

    fn joins_iterations(&self) -> bool {
        self.collected.is_none() && self.opening.is_plain()
    }

    fn posteriors(&self) -> &[S::Vector] {
        self.posteriors.values()
    }
}
