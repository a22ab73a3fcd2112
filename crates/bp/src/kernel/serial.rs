//! The serial schedule, in constant time an edge for any row weight.
//!
//! Write a ⊞ b for sign(a)·sign(b)·min(|a|, |b|). When a variable's turn comes, a check's message to it is the ⊞ of
//! the row's new messages (from earlier variables) and its old ones (from later variables). Each check keeps the
//! first as a running prefix. A backward pass over each row first replaces every old message with the ⊞ of those
//! after it, so one vector an edge holds all the state.

use super::adjacency::{Adjacency, Run, independent_order};
use super::units::Units;
use super::{Inputs, Plan, Sweep};
use crate::vector::Simd;

pub(super) struct Serial<S: Simd> {
    /// The checks of each variable, in the order visited. Edges are numbered in this order.
    columns: Adjacency,
    /// The edges of each row, with the prior of each edge's variable.
    row_runs: Vec<Run>,
    row_edges: Vec<u32>,
    row_priors: Vec<i16>,
    edges: Vec<S::Vector>,
    prefixes: Vec<S::Vector>,
    repeated: Vec<S::Mask>,
    posteriors: Vec<S::Vector>,
}

#[inline(always)]
fn box_plus<S: Simd>(s: S, a: S::Vector, b: S::Vector) -> S::Vector {
    s.max(s.min(a, b), s.sub(s.splat(0), s.max(a, b)))
}

impl<S: Simd> Serial<S> {
    pub(super) fn new(simd: S, plan: &Plan, units: &Units) -> Self {
        let graph = plan.problem.graph();
        let order = independent_order(graph.variables());
        let mut next_edge = vec![0; order.len()];
        let mut edge_count = 0;
        for &variable in &order {
            next_edge[variable] = edge_count as u32;
            edge_count += graph.checks_of(variable).len();
        }
        let take_edge = |&variable: &usize| {
            next_edge[variable] += 1;
            next_edge[variable] - 1
        };
        Self {
            columns: Adjacency::new(graph.variables(), order.iter().copied()),
            row_runs: Adjacency::new(graph.checks(), 0..graph.check_count()).runs,
            row_edges: graph.checks().rows().flatten().map(take_edge).collect(),
            row_priors: graph.checks().rows().flatten().map(|&variable| units.priors[variable]).collect(),
            edges: vec![simd.splat(0); edge_count],
            prefixes: vec![simd.splat(0); graph.check_count()],
            repeated: vec![simd.mask(0); graph.check_count()],
            posteriors: vec![simd.splat(0); order.len()],
        }
    }

    #[inline(always)]
    fn open_rows<const DEGREE: usize>(&mut self, inputs: &Inputs<S>, run: &Run) {
        let s = inputs.simd;
        let (cleared, edges) = (s.mask(inputs.cleared), &mut self.edges[..]);
        let rows = self.row_edges[run.edges()].chunks_exact(run.chunk::<DEGREE>());
        for (row, priors) in rows.zip(self.row_priors[run.edges()].chunks_exact(run.chunk::<DEGREE>())) {
            // The prefix starts at the cap, so no suffix needs it.
            let mut suffix = s.splat(i16::MAX);
            for position in (1..row.len()).rev() {
                let stored = std::mem::replace(&mut edges[row[position] as usize], suffix);
                let message = s.select(cleared, s.splat(priors[position]), stored);
                suffix = if position == row.len() - 1 { message } else { box_plus(s, suffix, message) };
            }
            edges[row[0] as usize] = suffix;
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
        let prefixes = &mut self.prefixes[..];
        let repeated = &self.repeated[..prefixes.len()];
        let priors = &inputs.units.priors[..];
        let (posteriors, decisions) = (&mut self.posteriors[..priors.len()], &mut decisions[..priors.len()]);
        let columns = self.columns.indices[run.edges()].chunks_exact(degree);
        let columns = columns.zip(self.edges[run.edges()].chunks_exact_mut(degree));
        for ((checks, edges), &variable) in columns.zip(&self.columns.nodes[run.lists()]) {
            let mut held = [(scale, scale); DEGREE];
            let mut posterior = s.splat(priors[variable as usize]);
            for index in 0..degree {
                let (check, prefix) = (checks[index] as usize, prefixes[checks[index] as usize]);
                let message = s.mul_fraction(box_plus(s, prefix, edges[index]), scale);
                let weighted = if REPEATS { s.add(message, s.keep(repeated[check], message)) } else { message };
                posterior = s.add(posterior, weighted);
                if DEGREE == 0 { edges[index] = message } else { held[index] = (prefix, message) }
            }
            for index in 0..degree {
                let check = checks[index] as usize;
                let (prefix, message) = if DEGREE == 0 { (prefixes[check], edges[index]) } else { held[index] };
                let reply = s.sub(posterior, message);
                (edges[index], prefixes[check]) = (reply, box_plus(s, prefix, reply));
            }
            posteriors[variable as usize] = posterior;
            decisions[variable as usize] = s.negative_bits(posterior);
        }
    }
}

impl<S: Simd> Sweep<S> for Serial<S> {
    #[inline(always)]
    fn sweep<const REPEATS: bool>(&mut self, inputs: &Inputs<S>, decisions: &mut [u32]) {
        let (s, cap) = (inputs.simd, inputs.units.message_cap);
        for (prefix, &syndrome) in self.prefixes.iter_mut().zip(inputs.syndromes) {
            *prefix = s.select(s.mask(syndrome), s.splat(-cap), s.splat(cap));
        }
        if REPEATS {
            for (mask, &lanes) in self.repeated.iter_mut().zip(inputs.repeated) {
                *mask = s.mask(lanes);
            }
        }
        for index in 0..self.row_runs.len() {
            let run = &self.row_runs[index].clone();
            match run.degree {
                6 => self.open_rows::<6>(inputs, run),
                8 => self.open_rows::<8>(inputs, run),
                _ => self.open_rows::<0>(inputs, run),
            }
        }
        for index in 0..self.columns.runs.len() {
            let run = self.columns.runs[index];
            match run.degree {
                0 => {
                    for variable in self.columns.nodes[run.lists()].iter().map(|&variable| variable as usize) {
                        self.posteriors[variable] = s.splat(inputs.units.priors[variable]);
                        decisions[variable] = s.negative_bits(self.posteriors[variable]);
                    }
                }
                3 => self.update_variables::<3, REPEATS>(inputs, &run, decisions),
                4 => self.update_variables::<4, REPEATS>(inputs, &run, decisions),
                _ => self.update_variables::<0, REPEATS>(inputs, &run, decisions),
            }
        }
    }

    fn posteriors(&self) -> &[S::Vector] {
        &self.posteriors
    }
}
