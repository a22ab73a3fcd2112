//! Belief propagation that rounds exactly as `ldpc`'s does.
//!
//! Floating-point sums and products depend on their order, so each order below is part of the result. So are three
//! conventions: an LLR is ln((1 − p)/p) in one logarithm, a value of exactly 0 counts as negative, and nothing is
//! capped, so that infinities and NaN spread.

use mbbp::bp::Schedule;
use mbbp::bp::tanner::TannerGraph;
use mbbp::gf2::{SparseMatrix, words};
use mbbp::{Report, Status};

use crate::BpOptions;
use crate::order::{SerialOrder, merge_sort};

/// Edges are numbered row by row.
#[derive(Clone, Debug)]
pub(crate) struct ExactBp {
    options: BpOptions,
    row_starts: Vec<usize>,
    /// For each variable, its edges.
    edges_of: SparseMatrix,
    llrs: Vec<f64>,
    /// Each edge's message to its check, and what the check makes of it: for sum-product, the tanh of half of it.
    to_check: Vec<f64>,
    at_check: Vec<f64>,
    to_variable: Vec<f64>,
    pub(crate) posteriors: Vec<f64>,
    scratch: Vec<usize>,
}

fn is_negative(llr: f64) -> bool {
    llr <= 0.0
}

fn sign(is_negative: bool) -> f64 {
    if is_negative { -1.0 } else { 1.0 }
}

/// 2·atanh of a product of tanh values.
fn product_to_llr(product: f64) -> f64 {
    ((1.0 + product) / (1.0 - product)).ln()
}

impl ExactBp {
    pub(crate) fn new(graph: &TannerGraph, options: &BpOptions) -> Self {
        let checks = graph.checks();
        let mut row_starts = vec![0];
        checks.rows().for_each(|row| row_starts.push(row_starts[row_starts.len() - 1] + row.len()));
        let variable_of_edge = SparseMatrix::from_rows(checks.column_count(), checks.rows().flatten().map(|v| [v]));
        let messages = vec![0.0; checks.entry_count()];
        Self {
            options: options.clone(),
            row_starts,
            edges_of: variable_of_edge.expect("the columns are the graph's").transpose(),
            llrs: Vec::new(),
            to_check: messages.clone(),
            at_check: messages.clone(),
            to_variable: messages,
            posteriors: vec![1.0; checks.column_count()],
            scratch: Vec::new(),
        }
    }

    pub(crate) fn set_priors(&mut self, priors: &[f64]) {
        self.llrs.clear();
        self.llrs.extend(priors.iter().map(|p| ((1.0 - p) / p).ln()));
    }

    pub(crate) fn decode(
        &mut self,
        graph: &TannerGraph,
        order: &mut SerialOrder,
        syndrome: &[u64],
        decision: &mut [u64],
    ) -> Report {
        for (edges, &llr) in self.edges_of.rows().zip(&self.llrs) {
            let message = encode(&self.options, llr);
            edges.iter().for_each(|&edge| self.at_check[edge] = message);
        }
        for iteration in 1..=self.options.iterations {
            let scale =
                if self.options.scale == 0.0 { 1.0 - 0.5f64.powf(iteration.into()) } else { self.options.scale };
            if self.options.schedule == Schedule::Serial {
                self.reorder(order, iteration);
                order.variables.iter().for_each(|&variable| self.update_serially(graph, syndrome, variable, scale));
            } else {
                (0..graph.check_count()).for_each(|check| self.update_check(check, words::get(syndrome, check), scale));
                (0..graph.variable_count()).for_each(|variable| self.update_variable(variable));
            }
            words::from_items(decision, &self.posteriors, |&posterior| is_negative(posterior));
            let is_satisfied = |check| {
                let parity =
                    graph.variables_of(check).iter().fold(false, |parity, &v| parity ^ words::get(decision, v));
                parity == words::get(syndrome, check)
            };
            if (0..graph.check_count()).all(is_satisfied) {
                return Report::new(Status::Converged, iteration);
            }
        }
        Report::new(Status::Unconverged, self.options.iterations)
    }

    fn reorder(&mut self, order: &mut SerialOrder, iteration: u32) {
        if self.options.is_random {
            order.shuffle();
        } else if self.options.is_relative {
            let latest = if iteration == 1 { &self.llrs } else { &self.posteriors };
            merge_sort(&mut order.variables, &mut self.scratch, &|variable| -latest[variable]);
        }
    }

    /// A check's messages to all its variables, from the values before each edge and then those after it.
    fn update_check(&mut self, check: usize, is_violated: bool, scale: f64) {
        let edges = self.row_starts[check]..self.row_starts[check + 1];
        let (incoming, outgoing) = (&self.at_check[edges.clone()], &mut self.to_variable[edges]);
        if self.options.is_min_sum {
            let parity = incoming.iter().fold(is_violated, |parity, &message| parity ^ is_negative(message));
            let mut before = f64::MAX;
            for (out, message) in outgoing.iter_mut().zip(incoming) {
                *out = before;
                before = smaller(before, message.abs());
            }
            let mut after = f64::MAX;
            for (out, &message) in outgoing.iter_mut().zip(incoming).rev() {
                *out = smaller(*out, after) * (sign(parity ^ is_negative(message)) * scale);
                after = smaller(after, message.abs());
            }
        } else {
            let mut before = 1.0;
            for (out, message) in outgoing.iter_mut().zip(incoming) {
                *out = before;
                before *= message;
            }
            let mut after = 1.0;
            for (out, message) in outgoing.iter_mut().zip(incoming).rev() {
                *out = sign(is_violated) * product_to_llr(*out * after);
                after *= message;
            }
        }
    }

    /// A variable's checks' messages to it, each from the other edges in order, and then its replies.
    fn update_serially(&mut self, graph: &TannerGraph, syndrome: &[u64], variable: usize, scale: f64) {
        for (&edge, &check) in self.edges_of.row(variable).iter().zip(graph.checks_of(variable)) {
            let others = self.at_check[self.row_starts[check]..edge].iter();
            let others = others.chain(&self.at_check[edge + 1..self.row_starts[check + 1]]);
            let is_violated = words::get(syndrome, check);
            self.to_variable[edge] = if self.options.is_min_sum {
                let parity = others.clone().fold(is_violated, |parity, &message| parity ^ is_negative(message));
                scale * sign(parity) * others.fold(f64::MAX, |least, message| smaller(least, message.abs()))
            } else {
                sign(is_violated) * product_to_llr(others.product())
            };
        }
        self.update_variable(variable);
    }

    /// A variable's posterior, and its reply to each check: the sum before that edge plus the sum after it.
    fn update_variable(&mut self, variable: usize) {
        let edges = self.edges_of.row(variable);
        let mut before = self.llrs[variable];
        for &edge in edges {
            self.to_check[edge] = before;
            before += self.to_variable[edge];
        }
        self.posteriors[variable] = before;
        let mut after = 0.0;
        for &edge in edges.iter().rev() {
            self.at_check[edge] = encode(&self.options, self.to_check[edge] + after);
            after += self.to_variable[edge];
        }
    }
}

fn encode(options: &BpOptions, llr: f64) -> f64 {
    if options.is_min_sum { llr } else { (llr / 2.0).tanh() }
}

/// `least`, unless `size` is below it. NaN never is.
fn smaller(least: f64, size: f64) -> f64 {
    if size < least { size } else { least }
}
