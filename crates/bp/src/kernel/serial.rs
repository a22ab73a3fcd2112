//! The serial schedule, in constant time an edge for any row weight.
//!
//! Write a ⊞ b for sign(a)·sign(b)·min(|a|, |b|). When a variable's turn comes, a check's message to it is the ⊞ of
//! the row's new messages (from earlier variables) and its old ones (from later variables). Each check keeps the
//! first as a running *prefix*. A backward pass over each row first replaces every old message with the ⊞ of those
//! after it, its *suffix*, so one vector an edge holds all the state.
//!
//! For a violated check whose three variables last sent 80, −25 and 100, at scale 1:
//!
//! ```text
//! variable   suffix             prefix                   message = prefix ⊞ suffix   its reply, say
//! first      −25 ⊞ 100 = −25    −cap, as it is violated  25                          60
//! second     100                −cap ⊞ 60 = −60          −60                         −10
//! third      (none)             −60 ⊞ −10 = 10           10
//! ```

use std::sync::Arc;

use super::inputs::{Inputs, Priors, Sweep};
use super::runs::{ANY_DEGREE, Run, entries, independent_order, runs};
use super::units::Units;
use crate::Problem;
use crate::engine::Plan;
use crate::vector::{Indexed, Simd};

#[derive(Clone)]
pub(super) struct Serial<S: Simd> {
    problem: Problem,
    row_runs: Arc<[Run]>,
    column_runs: Arc<[Run]>,
    state: State<S>,
}

#[derive(Clone)]
struct State<S: Simd> {
    /// The variables in the order visited.
    order: Arc<[u32]>,
    /// Stored in that order, and indexed row by row.
    edges: Indexed<S::Vector>,
    /// The usual prior of each variable in that order, and of each edge's variable, row by row.
    column_priors: Arc<[i16]>,
    row_priors: Arc<[i16]>,
    /// One for each check, indexed by the edges.
    prefixes: Indexed<S::Vector>,
    repeated: Indexed<S::Mask>,
    /// Empty once discarded: this schedule never reads them.
    posteriors: Vec<S::Vector>,
}

#[inline(always)]
fn box_plus<S: Simd>(s: S, a: S::Vector, b: S::Vector) -> S::Vector {
    s.max(s.min(a, b), s.sub(s.splat(0), s.max(a, b)))
}

#[inline(always)]
fn conclude<S: Simd>(s: S, variable: u32, posterior: S::Vector, posteriors: &mut [S::Vector], decisions: &mut [u32]) {
    if let Some(slot) = posteriors.get_mut(variable as usize) {
        *slot = posterior;
    }
    decisions[variable as usize] = s.negative_bits(posterior);
}

impl<S: Simd> Serial<S> {
    pub(super) fn new(simd: S, plan: &Plan) -> Self {
        let rows = plan.problem.graph().checks();
        let columns = plan.problem.graph().variables();
        let order = independent_order(columns);
        // Each variable's edges lie together. Going through the rows meets them in order.
        let mut next_edge = vec![0; order.len()];
        let mut edge_count = 0;
        for &variable in &order {
            next_edge[variable] = edge_count;
            edge_count += columns.row(variable).len();
        }
        let take_edge = |&variable: &usize| {
            next_edge[variable] += 1;
            next_edge[variable] - 1
        };
        let state = State {
            order: order.iter().map(|&variable| variable as u32).collect(),
            edges: Indexed::new(simd.splat(0), edge_count, rows.rows().flatten().map(take_edge)),
            column_priors: Arc::default(),
            row_priors: Arc::default(),
            prefixes: Indexed::new(simd.splat(0), rows.row_count(), entries(columns, order.clone())),
            repeated: Indexed::new(simd.mask(0), rows.row_count(), entries(columns, order.clone())),
            posteriors: vec![simd.splat(0); order.len()],
        };
        let row_runs = runs(rows, 0..rows.row_count());
        Self { problem: plan.problem.clone(), row_runs, column_runs: runs(columns, order), state }
    }
}

impl<S: Simd> State<S> {
    /// Makes each variable's prior its message to its checks, in the cleared lanes.
    #[inline(always)]
    fn send_priors(&mut self, inputs: &Inputs<S>, run: &Run) {
        let s = inputs.simd;
        let cleared = s.mask(inputs.cleared);
        let columns = self.edges.values_mut()[run.edges.clone()].chunks_exact_mut(run.chunk::<ANY_DEGREE>());
        for (edges, &variable) in columns.zip(&self.order[run.lists.clone()]) {
            let prior = inputs.priors.of(s, variable as usize);
            for edge in edges {
                *edge = s.select(cleared, prior, *edge);
            }
        }
    }

    /// The backward pass. In the lanes `unsent`, it takes the usual priors for the old messages.
    #[inline(always)]
    fn open_rows<const DEGREE: usize>(&mut self, inputs: &Inputs<S>, run: &Run, unsent: u32) {
        let s = inputs.simd;
        let degree = run.chunk::<DEGREE>();
        let unsent = s.mask(unsent);
        let cap = inputs.message_cap;
        let rows = self.edges.lists(run.edges.clone(), degree);
        let rows = rows.zip(self.row_priors[run.edges.clone()].chunks_exact(degree));
        let checks = self.prefixes.values_mut()[run.lists.clone()].iter_mut().zip(&inputs.syndromes[run.lists.clone()]);
        for ((row, priors), (prefix, &syndrome)) in rows.zip(checks) {
            *prefix = s.select(s.mask(syndrome), s.splat(-cap), s.splat(cap));
            // The prefix starts at the cap, so no suffix needs it.
            let mut suffix = s.splat(i16::MAX);
            for position in (1..degree).rev() {
                let message = s.select(unsent, s.splat(priors[position]), row.at(position).replace(suffix));
                suffix = if position == degree - 1 { message } else { box_plus(s, suffix, message) };
            }
            row.at(0).set(suffix);
        }
    }

    /// The forward pass. `BY_LANE` is whether the priors differ by lane.
    #[inline(always)]
    fn update_columns<const REPEATS: bool, const BY_LANE: bool>(
        &mut self,
        inputs: &Inputs<S>,
        runs: &[Run],
        decisions: &mut [u32],
    ) {
        for run in runs {
            match run.degree {
                0 => {
                    for &variable in &self.order[run.lists.clone()] {
                        let prior = inputs.priors.of(inputs.simd, variable as usize);
                        conclude(inputs.simd, variable, prior, &mut self.posteriors, decisions);
                    }
                }
                3 => self.update_variables::<3, REPEATS, BY_LANE>(inputs, run, decisions),
                4 => self.update_variables::<4, REPEATS, BY_LANE>(inputs, run, decisions),
                _ => self.update_variables::<ANY_DEGREE, REPEATS, BY_LANE>(inputs, run, decisions),
            }
        }
    }

    #[inline(always)]
    fn update_variables<const DEGREE: usize, const REPEATS: bool, const BY_LANE: bool>(
        &mut self,
        inputs: &Inputs<S>,
        run: &Run,
        decisions: &mut [u32],
    ) {
        let s = inputs.simd;
        let (scale, priors) = (inputs.scale, inputs.priors);
        let degree = run.chunk::<DEGREE>();
        let posteriors = &mut self.posteriors[..];
        let checks = self.prefixes.lists(run.edges.clone(), degree).zip(self.repeated.lists(run.edges.clone(), degree));
        let columns = self.edges.values_mut()[run.edges.clone()].chunks_exact_mut(degree);
        let variables = self.order[run.lists.clone()].iter().zip(&self.column_priors[run.lists.clone()]);
        for ((prefixes, repeated), (edges, (&variable, &usual_prior))) in checks.zip(columns.zip(variables)) {
            // Prefixes and messages stay in registers where the degree is fixed.
            let mut held = [(scale, scale); DEGREE];

            // First pass: the checks' messages, and their sum.
            let mut posterior = if BY_LANE { priors.of(s, variable as usize) } else { s.splat(usual_prior) };
            let mut from_repeats = s.splat(0);
            for index in 0..degree {
                let prefix = prefixes.at(index).get();
                let message = s.mul_fraction(box_plus(s, prefix, edges[index]), scale);
                posterior = s.add(posterior, message);
                if REPEATS {
                    from_repeats = s.select(repeated.at(index).get(), s.add(from_repeats, message), from_repeats);
                }
                if DEGREE == ANY_DEGREE { edges[index] = message } else { held[index] = (prefix, message) }
            }
            if REPEATS {
                posterior = s.add(posterior, from_repeats);
            }

            // Second pass: each check hears what the others said, and its prefix takes that in.
            for index in 0..degree {
                let (prefix, message) =
                    if DEGREE == ANY_DEGREE { (prefixes.at(index).get(), edges[index]) } else { held[index] };
                let reply = s.sub(posterior, message);
                edges[index] = reply;
                prefixes.at(index).set(box_plus(s, prefix, reply));
            }
            conclude(s, variable, posterior, posteriors, decisions);
        }
    }
}

impl<S: Simd> Sweep<S> for Serial<S> {
    fn set_priors(&mut self, units: &Units) {
        let rows = self.problem.graph().checks();
        self.state.column_priors = self.state.order.iter().map(|&variable| units.priors[variable as usize]).collect();
        self.state.row_priors = rows.rows().flatten().map(|&variable| units.priors[variable]).collect();
    }

    #[inline(always)]
    fn sweep<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, decisions: &mut [u32]) {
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
            for run in self.column_runs.iter() {
                state.send_priors(inputs, run);
            }
            unsent = 0;
        }
        for run in self.row_runs.iter() {
            match run.degree {
                6 => state.open_rows::<6>(inputs, run, unsent),
                8 => state.open_rows::<8>(inputs, run, unsent),
                _ => state.open_rows::<ANY_DEGREE>(inputs, run, unsent),
            }
        }
        match inputs.priors {
            Priors::Usual(_) => state.update_columns::<REPEATS, false>(inputs, &self.column_runs, decisions),
            Priors::ByLane(_) => state.update_columns::<REPEATS, true>(inputs, &self.column_runs, decisions),
        }
    }

    fn discard_posteriors(&mut self) {
        self.state.posteriors = Vec::new();
    }

    fn posteriors(&self) -> &[S::Vector] {
        &self.state.posteriors
    }
}
