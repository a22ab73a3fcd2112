//! The serial schedule, in constant time an edge for any row weight.
//!
//! Write a ⊞ b for sign(a)·sign(b)·min(|a|, |b|). When a variable's turn comes, a check's message to it is the ⊞ of
//! the row's new messages (from earlier variables) and its old ones (from later variables). Each check keeps the
//! first as a running prefix. A backward pass over each row first replaces every old message with the ⊞ of those
//! after it, so one vector an edge holds all the state.

use super::runs::{Run, entries, independent_order, runs};
use super::units::Units;
use super::{Inputs, Plan, Sweep};
use crate::vector::{Indexed, Simd};

pub(super) struct Serial<S: Simd> {
    row_runs: Vec<Run>,
    column_runs: Vec<Run>,
    state: State<S>,
}

struct State<S: Simd> {
    /// The variables in the order visited, each with its prior.
    order: Vec<(u32, i16)>,
    /// Stored in that order, and indexed row by row.
    edges: Indexed<S::Vector>,
    /// The prior of each edge's variable, row by row.
    row_priors: Vec<i16>,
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
    pub(super) fn new(simd: S, plan: &Plan, units: &Units) -> Self {
        let (rows, columns) = (plan.problem.graph().checks(), plan.problem.graph().variables());
        let order = independent_order(columns);
        let (mut next_edge, mut edge_count) = (vec![0; order.len()], 0);
        for &variable in &order {
            next_edge[variable] = edge_count;
            edge_count += columns.row(variable).len();
        }
        let take_edge = |&variable: &usize| {
            next_edge[variable] += 1;
            next_edge[variable] - 1
        };
        let state = State {
            order: order.iter().map(|&variable| (variable as u32, units.priors[variable])).collect(),
            edges: Indexed::new(simd.splat(0), edge_count, rows.rows().flatten().map(take_edge)),
            row_priors: rows.rows().flatten().map(|&variable| units.priors[variable]).collect(),
            prefixes: Indexed::new(simd.splat(0), rows.row_count(), entries(columns, order.clone())),
            repeated: Indexed::new(simd.mask(0), rows.row_count(), entries(columns, order.clone())),
            posteriors: vec![simd.splat(0); order.len()],
        };
        Self { row_runs: runs(rows, 0..rows.row_count()), column_runs: runs(columns, order), state }
    }
}

impl<S: Simd> State<S> {
    #[inline(always)]
    fn open_rows<const DEGREE: usize>(&mut self, inputs: &Inputs<S>, run: &Run) {
        let (s, degree) = (inputs.simd, run.chunk::<DEGREE>());
        let (cleared, cap) = (s.mask(inputs.cleared), inputs.units.message_cap);
        let rows = self.edges.lists(run.edges.clone(), degree);
        let checks = self.prefixes.values_mut()[run.lists.clone()].iter_mut().zip(&inputs.syndromes[run.lists.clone()]);
        for ((row, priors), (prefix, &syndrome)) in
            rows.zip(self.row_priors[run.edges.clone()].chunks_exact(degree)).zip(checks)
        {
            *prefix = s.select(s.mask(syndrome), s.splat(-cap), s.splat(cap));
            // The prefix starts at the cap, so no suffix needs it.
            let mut suffix = s.splat(i16::MAX);
            for position in (1..degree).rev() {
                let message = s.select(cleared, s.splat(priors[position]), row.at(position).replace(suffix));
                suffix = if position == degree - 1 { message } else { box_plus(s, suffix, message) };
            }
            row.at(0).set(suffix);
        }
    }

    #[inline(always)]
    fn update_variables<const DEGREE: usize, const REPEATS: bool>(
        &mut self,
        inputs: &Inputs<S>,
        run: &Run,
        decisions: &mut [u32],
    ) {
        let (s, scale, degree) = (inputs.simd, inputs.scale, run.chunk::<DEGREE>());
        let posteriors = &mut self.posteriors[..];
        let checks = self.prefixes.lists(run.edges.clone(), degree).zip(self.repeated.lists(run.edges.clone(), degree));
        let columns =
            self.edges.values_mut()[run.edges.clone()].chunks_exact_mut(degree).zip(&self.order[run.lists.clone()]);
        for ((prefixes, repeated), (edges, &(variable, prior))) in checks.zip(columns) {
            let mut held = [(scale, scale); DEGREE];
            let (mut posterior, mut extra) = (s.splat(prior), s.splat(0));
            for index in 0..degree {
                let prefix = prefixes.at(index).get();
                let message = s.mul_fraction(box_plus(s, prefix, edges[index]), scale);
                posterior = s.add(posterior, message);
                if REPEATS {
                    extra = s.select(repeated.at(index).get(), s.add(extra, message), extra);
                }
                if DEGREE == 0 { edges[index] = message } else { held[index] = (prefix, message) }
            }
            if REPEATS {
                posterior = s.add(posterior, extra);
            }
            for index in 0..degree {
                let (prefix, message) =
                    if DEGREE == 0 { (prefixes.at(index).get(), edges[index]) } else { held[index] };
                let reply = s.sub(posterior, message);
                edges[index] = reply;
                prefixes.at(index).set(box_plus(s, prefix, reply));
            }
            conclude(s, variable, posterior, posteriors, decisions);
        }
    }
}

impl<S: Simd> Sweep<S> for Serial<S> {
    #[inline(always)]
    fn sweep<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, decisions: &mut [u32]) {
        let (s, state) = (inputs.simd, &mut self.state);
        if REPEATS {
            for (mask, &lanes) in state.repeated.values_mut().iter_mut().zip(inputs.repeated) {
                *mask = s.mask(lanes);
            }
        }
        for run in &self.row_runs {
            match run.degree {
                6 => state.open_rows::<6>(inputs, run),
                8 => state.open_rows::<8>(inputs, run),
                _ => state.open_rows::<0>(inputs, run),
            }
        }
        for run in &self.column_runs {
            match run.degree {
                0 => {
                    for &(variable, prior) in &state.order[run.lists.clone()] {
                        conclude(s, variable, s.splat(prior), &mut state.posteriors, decisions);
                    }
                }
                3 => state.update_variables::<3, REPEATS>(inputs, run, decisions),
                4 => state.update_variables::<4, REPEATS>(inputs, run, decisions),
                _ => state.update_variables::<0, REPEATS>(inputs, run, decisions),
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
