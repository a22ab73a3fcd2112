//! Belief propagation in `f64`, one decoding at a time: the home of sum-product, and the kernel's oracle.

use std::ops::Range;

use gf2::{SparseMatrix, words};

use crate::lanes::Engine;
use crate::{Lanes, Method, Problem, Scale, Schedule, Settings};

/// Min-sum messages can double in every iteration; this keeps their sums finite.
const MESSAGE_CAP: f64 = 1e200;
/// A product of tanh values rounds to ±1 long before it is certain, and atanh(1) is infinite.
const TANH_CAP: f64 = 1.0 - f64::EPSILON / 2.0;

/// Edges are numbered row by row.
pub(crate) struct Float {
    problem: Problem,
    method: Method,
    schedule: Schedule,
    repeats: SparseMatrix,
    check_order: Vec<usize>,
    watched: Range<usize>,
    row_starts: Vec<usize>,
    /// For each variable, its edges.
    edges_of: SparseMatrix,
    syndrome: Vec<u64>,
    row_weights: Vec<f64>,
    iteration: i32,
    to_variable: Vec<f64>,
    /// The messages to the checks, as [`Float::encode`] gives them.
    to_check: Vec<f64>,
    /// For each edge, the later messages of its row combined; for each check, its syndrome bit and earlier messages.
    suffixes: Vec<f64>,
    prefixes: Vec<f64>,
    posteriors: Vec<f64>,
}

impl Float {
    pub(crate) fn new(problem: &Problem, settings: &Settings, repeats: SparseMatrix) -> Self {
        let checks = problem.graph().checks();
        let variable_of_edge = checks.rows().flatten().map(|variable| [variable]);
        let edges_of = SparseMatrix::from_rows(checks.column_count(), variable_of_edge).expect("columns are in range");
        let row_ends = checks.rows().scan(0, |end, row| {
            *end += row.len();
            Some(*end)
        });
        Self {
            problem: problem.clone(),
            method: settings.method,
            schedule: settings.schedule,
            repeats,
            check_order: settings.schedule.check_order(problem.graph()),
            watched: 0..checks.row_count(),
            row_starts: std::iter::once(0).chain(row_ends).collect(),
            edges_of: edges_of.transpose(),
            syndrome: vec![0; words::count(checks.row_count())],
            row_weights: vec![1.0; checks.row_count()],
            iteration: 0,
            to_variable: vec![0.0; checks.entry_count()],
            to_check: vec![0.0; checks.entry_count()],
            suffixes: vec![0.0; checks.entry_count()],
            prefixes: vec![0.0; checks.row_count()],
            posteriors: problem.starting_llrs().to_vec(),
        }
    }

    fn encode(&self, llr: f64) -> f64 {
        // tanh(llr/2) through one exponential, which is several times cheaper than the library's tanh.
        let tanh_half = |small: f64| ((1.0 - small) / (1.0 + small)).copysign(llr);
        if self.method == Method::SumProduct { tanh_half((-llr.abs()).exp()) } else { llr }
    }

    fn combine(&self, a: f64, b: f64) -> f64 {
        if self.method == Method::SumProduct { a * b } else { a.min(b).max(-a.max(b)) }
    }

    fn certainty(&self) -> f64 {
        if self.method == Method::SumProduct { 1.0 } else { MESSAGE_CAP }
    }

    fn edges(&self, check: usize) -> Range<usize> {
        self.row_starts[check]..self.row_starts[check + 1]
    }

    fn open_check(&mut self, check: usize) {
        self.prefixes[check] = if words::get(&self.syndrome, check) { -self.certainty() } else { self.certainty() };
        let mut suffix = self.certainty();
        for edge in self.edges(check).rev() {
            self.suffixes[edge] = suffix;
            suffix = self.combine(suffix, self.to_check[edge]);
        }
    }

    fn send_to_variable(&mut self, check: usize, edge: usize, scale: f64) {
        let others = self.combine(self.prefixes[check], self.suffixes[edge]);
        self.to_variable[edge] = if self.method == Method::SumProduct {
            let product = others.clamp(-TANH_CAP, TANH_CAP);
            ((1.0 + product) / (1.0 - product)).ln()
        } else {
            scale * others
        };
    }

    fn update_check(&mut self, check: usize, scale: f64) {
        self.open_check(check);
        for edge in self.edges(check) {
            self.send_to_variable(check, edge, scale);
            self.prefixes[check] = self.combine(self.prefixes[check], self.to_check[edge]);
        }
    }

    /// The prior plus the messages, less one copy of `left_out`. Subtracting it afterwards could lose the rest.
    fn belief(&self, variable: usize, left_out: Option<usize>) -> f64 {
        let edges = self.edges_of.row(variable).iter().zip(self.problem.graph().checks_of(variable));
        edges.fold(self.problem.starting_llrs()[variable], |sum, (&edge, &check)| {
            sum + (self.row_weights[check] - f64::from(left_out == Some(edge))) * self.to_variable[edge]
        })
    }

    fn send_to_check(&mut self, variable: usize, edge: usize) {
        self.to_check[edge] = self.encode(self.belief(variable, Some(edge)));
    }

    fn sweep(&mut self, scale: f64) {
        let problem = self.problem.clone();
        let graph = problem.graph();
        for place in 0..graph.check_count() {
            let check = self.check_order[place];
            if self.schedule.is_layered() {
                let edges = self.edges(check).zip(graph.variables_of(check));
                edges.for_each(|(edge, &variable)| self.send_to_check(variable, edge));
            }
            if self.schedule == Schedule::Serial { self.open_check(check) } else { self.update_check(check, scale) }
        }
        for variable in 0..graph.variable_count() {
            let checks = graph.checks_of(variable).iter().enumerate();
            if self.schedule == Schedule::Serial {
                checks
                    .clone()
                    .for_each(|(i, &check)| self.send_to_variable(check, self.edges_of.row(variable)[i], scale));
            }
            self.posteriors[variable] = self.belief(variable, None);
            if !self.schedule.is_layered() {
                for (index, &check) in checks {
                    let edge = self.edges_of.row(variable)[index];
                    self.send_to_check(variable, edge);
                    self.prefixes[check] = self.combine(self.prefixes[check], self.to_check[edge]);
                }
            }
        }
    }
}

impl Engine for Float {
    fn lane_count(&self) -> usize {
        1
    }

    fn watch(&mut self, _: &SparseMatrix, checks: Range<usize>) {
        self.watched = checks;
    }

    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize) {
        self.syndrome.fill(0);
        words::xor(&mut self.syndrome, syndrome);
        self.relay(lane, member);
    }

    fn relay(&mut self, _lane: usize, member: usize) {
        self.iteration = 0;
        self.row_weights.fill(1.0);
        self.repeats.row(member).iter().for_each(|&check| self.row_weights[check] = 2.0);
        self.to_variable.fill(0.0);
        for (edges, &llr) in self.edges_of.rows().zip(self.problem.starting_llrs()) {
            let message = self.encode(llr);
            edges.iter().for_each(|&edge| self.to_check[edge] = message);
        }
    }

    fn iterate(&mut self, running: u32, remaining: &mut [u32; Lanes::MAX]) -> (u32, u32) {
        self.iteration = self.iteration.saturating_add(1);
        self.sweep(match self.method {
            Method::MinSum(Scale::Fixed(scale)) => scale,
            _ => 1.0 - 0.5f64.powi(self.iteration),
        });
        let is_violated = |check| {
            let row = self.problem.graph().variables_of(check);
            row.iter().fold(words::get(&self.syndrome, check), |sum, &variable| sum ^ (self.posteriors[variable] < 0.0))
        };
        let violated = self.watched.clone().any(is_violated);
        remaining[0] = remaining[0].wrapping_sub(1);
        (running & u32::from(violated), u32::from(remaining[0] == 0))
    }

    fn decision(&self, _lane: usize, out: &mut [u64]) {
        for (word, posteriors) in out.iter_mut().zip(self.posteriors.chunks(64)) {
            *word = posteriors.iter().rfold(0, |bits, &posterior| bits << 1 | u64::from(posterior < 0.0));
        }
    }

    fn posteriors(&self, _lane: usize, out: &mut [f64]) {
        out.iter_mut().zip(&self.posteriors).for_each(|(slot, &posterior)| *slot = posterior);
    }
}
