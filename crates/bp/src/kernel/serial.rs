//! The serial schedule, in constant time an edge for any row weight.
//!
//! Write a ⊞ b for sign(a)·sign(b)·min(|a|, |b|). When a variable's turn comes, a check's message to it is the ⊞ of
//! the row's new messages from earlier variables, the *prefix*, and its old ones from later variables, the *suffix*.
//!
//! One vector an edge holds all of that. A backward pass over each row first replaces every old message with the ⊞ of
//! itself and those after it. Then each variable finds the prefix on its own edge and the suffix on the next. It leaves
//! its reply on its own, and the new prefix on the next. The last variable of a row *closes* it, and needs neither.
//!
//! For a violated check whose three variables last sent 80, −25 and 100, at scale 1:
//!
//! ```text
//!                    the three edges        message                its reply, say
//! old messages         80    −25    100
//! backward pass      −cap    −25    100                            (−cap, as the check is violated)
//! first variable       60    −60    100     −cap ⊞ −25 = 25        60
//! second               60    −10     10     −60 ⊞ 100 = −60        −10
//! third                60    −10     70     10                     70
//! ```

use std::cell::Cell;
use std::sync::Arc;

use super::inputs::{Inputs, Priors, Sweep};
use super::runs::{ANY_DEGREE, Run, independent_order, runs, runs_by_kind};
use crate::Problem;
use crate::engine::Plan;
use crate::units::Units;
use crate::vector::{Element, Indexed, Lanewise, Twice};

#[derive(Clone)]
pub(super) struct Serial<S: Lanewise> {
    problem: Problem,
    row_runs: Arc<[Run]>,
    /// Each with how many edges of a column are *open*: they do not close their row. Those come first.
    column_runs: Arc<[(Run, usize)]>,
    state: State<S>,
}

#[derive(Clone)]
struct State<S: Lanewise> {
    /// The variables in the order visited.
    order: Arc<[u32]>,
    /// Stored row by row, and indexed column by column.
    edges: Indexed<S::Vector>,
    /// For each edge, what the backward pass makes of the usual priors.
    prior_suffixes: Arc<[Twice]>,
    /// One for each check, indexed like the edges.
    repeated: Indexed<S::Mask>,
    /// Empty once discarded: this schedule never reads them.
    posteriors: Vec<S::Vector>,
}

#[inline(always)]
fn box_plus<S: Lanewise>(s: S, a: S::Vector, b: S::Vector) -> S::Vector {
    s.max(s.min(a, b), s.sub(s.splat(0), s.max(a, b)))
}

/// The same where `prefix` is not the least number, so that the negation cannot overflow.
#[inline(always)]
pub(super) fn extend<S: Lanewise>(s: S, prefix: S::Vector, b: S::Vector) -> S::Vector {
    s.max(s.min(prefix, b), s.sub_wrapping(s.splat(0), s.max(prefix, b)))
}

/// For a sum that cannot overflow 16 bits, and so is faster without saturation there.
#[inline(always)]
fn add_short<S: Lanewise>(s: S, a: S::Vector, b: S::Vector) -> S::Vector {
    if S::Element::IS_BYTE { s.add(a, b) } else { s.add_wrapping(a, b) }
}

#[inline(always)]
fn sub_short<S: Lanewise>(s: S, a: S::Vector, b: S::Vector) -> S::Vector {
    if S::Element::IS_BYTE { s.sub(a, b) } else { s.sub_wrapping(a, b) }
}

/// A check's message, from an edge and the next.
#[inline(always)]
fn message_on<S: Lanewise>(s: S, [own, next]: &[Cell<S::Vector>; 2], is_open: bool, scale: S::Vector) -> S::Vector {
    let others = if is_open { extend(s, own.get(), next.get()) } else { own.get() };
    s.mul_fraction(others, scale)
}

#[inline(always)]
fn conclude<S: Lanewise>(
    s: S,
    variable: u32,
    posterior: S::Vector,
    posteriors: &mut [S::Vector],
    decisions: &mut [S::Set],
) {
    if let Some(slot) = posteriors.get_mut(variable as usize) {
        *slot = posterior;
    }
    decisions[variable as usize] = s.negative_bits(posterior);
}

impl<S: Lanewise> Serial<S> {
    pub(super) fn new(simd: S, plan: &Plan) -> Self {
        let (rows, columns) = (plan.problem.graph().checks(), plan.problem.graph().variables());
        let closes = |variable: usize, check: usize| rows.row(check).last() == Some(&variable);
        let open_count = |variable| columns.row(variable).iter().filter(|&&check| !closes(variable, check)).count();
        let open_counts: Vec<_> = (0..columns.row_count()).map(open_count).collect();
        let order = independent_order(columns, |variable| open_counts[variable]);

        let mut checks = Vec::with_capacity(rows.entry_count());
        for &variable in &order {
            let first = checks.len();
            checks.extend(columns.row(variable));
            checks[first..].sort_by_key(|&check| closes(variable, check));
        }
        // The order meets the edges of each row from first to last.
        let mut next_edges = crate::edges::row_starts(rows);
        let take_edge = |&check: &usize| {
            next_edges[check] += 1;
            next_edges[check] - 1
        };
        let state = State {
            order: order.iter().map(|&variable| variable as u32).collect(),
            edges: Indexed::new(simd.splat(0), checks.len(), checks.iter().map(take_edge)),
            prior_suffixes: Arc::default(),
            repeated: Indexed::new(simd.mask_of(0), rows.row_count(), checks),
            posteriors: vec![simd.splat(0); order.len()],
        };
        let row_runs = runs(rows, 0..rows.row_count());
        let column_runs = runs_by_kind(columns, order, |variable| open_counts[variable]).into();
        Self { problem: plan.problem.clone(), row_runs, column_runs, state }
    }
}

impl<S: Lanewise> State<S> {
    /// Makes each variable's prior its message to its checks, in the cleared lanes.
    #[inline(always)]
    fn send_priors(&mut self, inputs: &Inputs<S>, run: &Run) {
        let s = inputs.simd;
        let cleared = s.mask_of(inputs.cleared);
        let edges = self.edges.lists(run.edges.clone(), run.chunk::<ANY_DEGREE>());
        for (edges, &variable) in edges.zip(&self.order[run.lists.clone()]) {
            let prior = inputs.priors.of(s, variable as usize);
            for index in 0..run.degree {
                edges.at(index).set(s.select(cleared, prior, edges.at(index).get()));
            }
        }
    }

    /// The backward pass. In the lanes `unsent`, it takes the usual priors for the old messages.
    #[inline(always)]
    fn open_rows<const DEGREE: usize, const ALL_SENT: bool>(&mut self, inputs: &Inputs<S>, run: &Run, unsent: u64) {
        let s = inputs.simd;
        let degree = run.chunk::<DEGREE>();
        let sent = s.mask_of(!unsent);
        let (cap, negative_cap) = (s.splat(inputs.message_cap), s.splat(-inputs.message_cap));
        let rows = self.edges.values_mut()[run.edges.clone()].chunks_exact_mut(degree);
        let rows = rows.zip(self.prior_suffixes[run.edges.clone()].chunks_exact(degree));
        for ((row, prior_suffixes), &syndrome) in rows.zip(&inputs.syndromes[run.lists.clone()]) {
            let mut suffix = row[degree - 1];
            for position in (1..degree).rev() {
                if position < degree - 1 {
                    suffix = box_plus(s, suffix, row[position]);
                }
                if !ALL_SENT {
                    suffix = s.select(sent, suffix, s.splat_twice(prior_suffixes[position]));
                }
                row[position] = suffix;
            }
            // The prefix starts at the cap, so no suffix needs it.
            row[0] = s.select(s.mask(syndrome), negative_cap, cap);
        }
    }

    /// The forward pass, for variables whose messages fit in registers. Up to degree 6, no sum can overflow 16 bits.
    #[inline(always)]
    fn update_short<const DEGREE: usize, const OPEN: usize, const REPEATS: bool>(
        &mut self,
        inputs: &Inputs<S>,
        run: &Run,
        decisions: &mut [S::Set],
    ) {
        let s = inputs.simd;
        let (scale, priors) = (inputs.clock.scale, inputs.priors);
        let posteriors = if inputs.wants_posteriors { &mut self.posteriors[..] } else { &mut [] };
        let lists = self.edges.lists(run.edges.clone(), DEGREE).zip(self.repeated.lists(run.edges.clone(), DEGREE));
        for ((edges, repeated), &variable) in lists.zip(&self.order[run.lists.clone()]) {
            let edges = edges.pairs::<DEGREE>();
            let mut prefixes = [scale; DEGREE];
            let mut messages = [scale; DEGREE];

            // The checks' messages, and their sum.
            let mut posterior = priors.of(s, variable as usize);
            for (index, pair @ [own, _]) in edges.into_iter().enumerate() {
                prefixes[index] = own.get();
                messages[index] = message_on(s, pair, index < OPEN, scale);
                let mut weighted = messages[index];
                if REPEATS {
                    weighted = s.select(repeated.at(index).get(), s.add_wrapping(weighted, weighted), weighted);
                }
                posterior = add_short(s, posterior, weighted);
            }

            // Each check hears what the others said, and its prefix takes that in.
            for (index, [own, next]) in edges.into_iter().enumerate() {
                let reply = sub_short(s, posterior, messages[index]);
                own.set(reply);
                if index < OPEN {
                    next.set(extend(s, prefixes[index], reply));
                }
            }
            conclude(s, variable, posterior, posteriors, decisions);
        }
    }

    /// The same for any shape. Each message is worked out twice, which costs less than keeping it.
    #[inline(always)]
    fn update_any<const REPEATS: bool>(
        &mut self,
        inputs: &Inputs<S>,
        run: &Run,
        open_count: usize,
        decisions: &mut [S::Set],
    ) {
        let s = inputs.simd;
        let (scale, priors, degree) = (inputs.clock.scale, inputs.priors, run.chunk::<ANY_DEGREE>());
        let posteriors = if inputs.wants_posteriors { &mut self.posteriors[..] } else { &mut [] };
        let lists = self.edges.lists(run.edges.clone(), degree).zip(self.repeated.lists(run.edges.clone(), degree));
        for ((edges, repeated), &variable) in lists.zip(&self.order[run.lists.clone()]) {
            let mut posterior = priors.of(s, variable as usize);
            let mut from_repeats = s.splat(0);
            for index in 0..degree {
                let message = message_on(s, edges.pair_at(index), index < open_count, scale);
                posterior = s.add(posterior, message);
                if REPEATS {
                    from_repeats = s.select(repeated.at(index).get(), s.add(from_repeats, message), from_repeats);
                }
            }
            if REPEATS {
                posterior = s.add(posterior, from_repeats);
            }
            for index in 0..degree {
                let pair @ [own, next] = edges.pair_at(index);
                let reply = s.sub(posterior, message_on(s, pair, index < open_count, scale));
                let prefix = own.replace(reply);
                if index < open_count {
                    next.set(extend(s, prefix, reply));
                }
            }
            conclude(s, variable, posterior, posteriors, decisions);
        }
    }

    #[inline(always)]
    fn update_isolated(&mut self, inputs: &Inputs<S>, run: &Run, decisions: &mut [S::Set]) {
        for &variable in &self.order[run.lists.clone()] {
            let prior = inputs.priors.of(inputs.simd, variable as usize);
            conclude(inputs.simd, variable, prior, &mut self.posteriors, decisions);
        }
    }
}

impl<S: Lanewise> Sweep<S> for Serial<S> {
    fn set_priors(&mut self, units: &Units) {
        let rows = self.problem.graph().checks();
        let mut suffixes = Vec::with_capacity(rows.entry_count());
        for row in (0..rows.row_count()).rev().map(|check| rows.row(check)) {
            let mut suffix = i16::MAX;
            for prior in row.iter().rev().map(|&variable| units.priors[variable].get()) {
                suffix = suffix.min(prior).max(-suffix.max(prior));
                suffixes.push(Twice::new(suffix));
            }
        }
        self.state.prior_suffixes = suffixes.into_iter().rev().collect();
    }

    #[inline(always)]
    fn sweep<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, decisions: &mut [S::Set]) {
        let s = inputs.simd;
        let state = &mut self.state;
        if REPEATS {
            for (mask, &lanes) in state.repeated.values_mut().iter_mut().zip(inputs.repeated) {
                *mask = s.mask(lanes);
            }
        }
        // The backward pass brings in the usual priors for free. A shot's own need a pass before it.
        let mut unsent = inputs.cleared;
        if unsent != 0 && matches!(inputs.priors, Priors::ByLane(_)) {
            for (run, _) in self.column_runs.iter() {
                state.send_priors(inputs, run);
            }
            unsent = 0;
        }
        for run in self.row_runs.iter() {
            match (run.degree, unsent == 0) {
                (6, true) => state.open_rows::<6, true>(inputs, run, unsent),
                (6, false) => state.open_rows::<6, false>(inputs, run, unsent),
                (8, true) => state.open_rows::<8, true>(inputs, run, unsent),
                (8, false) => state.open_rows::<8, false>(inputs, run, unsent),
                (_, true) => state.open_rows::<ANY_DEGREE, true>(inputs, run, unsent),
                (_, false) => state.open_rows::<ANY_DEGREE, false>(inputs, run, unsent),
            }
        }
        for (run, open_count) in self.column_runs.iter() {
            // The shapes of most variables of codes, and then of circuits.
            match (run.degree, open_count) {
                (3, 3) => state.update_short::<3, 3, REPEATS>(inputs, run, decisions),
                (3, 2) => state.update_short::<3, 2, REPEATS>(inputs, run, decisions),
                (3, 1) => state.update_short::<3, 1, REPEATS>(inputs, run, decisions),
                (4, 4) => state.update_short::<4, 4, REPEATS>(inputs, run, decisions),
                (4, 3) => state.update_short::<4, 3, REPEATS>(inputs, run, decisions),
                (2, 2) => state.update_short::<2, 2, REPEATS>(inputs, run, decisions),
                (5, 5) => state.update_short::<5, 5, REPEATS>(inputs, run, decisions),
                (6, 6) => state.update_short::<6, 6, REPEATS>(inputs, run, decisions),
                (0, _) => state.update_isolated(inputs, run, decisions),
                _ => state.update_any::<REPEATS>(inputs, run, *open_count, decisions),
            }
        }
    }

    fn discard_posteriors(&mut self) {
        self.state.posteriors = Vec::new();
    }

    fn posteriors(&self) -> &[S::Vector] {
        &self.state.posteriors
    }
}
