//! Belief propagation in `f64`, one decoding at a time and straight from the formulas: the oracle of both kernels.

use std::ops::Range;
use std::sync::Arc;

use gf2::{SparseMatrix, words};

use crate::draws::{self, Draws};
use crate::edges::Edges;
use crate::engine::{Engine, Iteration, Plan, Remaining, count_off};
use crate::units::ERASURE_LEAN;
use crate::vector::Twice;
use crate::{Method, Problem, Scale, Schedule, ShotPriors};

/// Min-sum messages can double in every iteration; this keeps their sums finite.
const MESSAGE_CAP: f64 = 1e200;
/// A product of tanh values rounds to ±1 long before it is certain, and atanh(1) is infinite.
pub(crate) const TANH_CAP: f64 = 1.0 - f64::EPSILON / 2.0;

#[derive(Clone)]
pub(crate) struct Float {
    tables: Arc<Tables>,
    problem: Problem,
    watched: Range<usize>,
    /// The LLR that a shot's erased variables start from.
    erased: f64,
    state: State,
}

struct Tables {
    method: Method,
    schedule: Schedule,
    check_order: Vec<usize>,
    edges: Edges,
    /// For each member, its repeated rows.
    repeats: SparseMatrix,
    /// Empty unless a member has memory or jitter.
    members: Vec<Draws<i16>>,
    variable_keys: Arc<[Twice]>,
}

#[derive(Clone)]
struct State {
    syndrome: Vec<u64>,
    priors: Vec<f64>,
    member: usize,
    row_weights: Vec<f64>,
    iteration: i32,
    /// Whether the posteriors are this decoding's, so that memory may use them.
    remembers: bool,
    /// What each variable counts with in place of its prior. Only memory and jitter make the two differ.
    biases: Vec<f64>,
    to_variable: Vec<f64>,
    /// The messages to the checks, as [`Tables::encode`] gives them.
    to_check: Vec<f64>,
    /// For each edge, the later messages of its row combined.
    suffixes: Vec<f64>,
    /// For each check, its syndrome bit and its earlier messages combined.
    prefixes: Vec<f64>,
    posteriors: Vec<f64>,
}

impl Float {
    pub(crate) fn new(plan: Plan, method: Method) -> Self {
        let problem = plan.problem;
        let checks = problem.graph().checks();
        let varied = if plan.varies_priors() { plan.members } else { &[] };
        let tables = Tables {
            method,
            schedule: plan.schedule,
            check_order: plan.schedule.check_order(problem.graph()),
            edges: Edges::new(checks),
            repeats: plan.repeats,
            members: varied.iter().map(Draws::of).collect(),
            variable_keys: draws::variable_keys(checks.column_count()),
        };
        let state = State {
            syndrome: vec![0; words::count(checks.row_count())],
            priors: problem.starting_llrs().to_vec(),
            member: 0,
            row_weights: vec![1.0; checks.row_count()],
            iteration: 0,
            remembers: false,
            biases: problem.starting_llrs().to_vec(),
            to_variable: vec![0.0; checks.entry_count()],
            to_check: vec![0.0; checks.entry_count()],
            suffixes: vec![0.0; checks.entry_count()],
            prefixes: vec![0.0; checks.row_count()],
            posteriors: problem.starting_llrs().to_vec(),
        };
        Self { tables: Arc::new(tables), problem: problem.clone(), watched: 0..checks.row_count(), erased: 0.0, state }
    }
}

impl Tables {
    fn encode(&self, llr: f64) -> f64 {
        // tanh(llr/2) through one exponential, which is several times cheaper than the library's tanh.
        let tanh_half = |small: f64| ((1.0 - small) / (1.0 + small)).copysign(llr);
        if self.method == Method::SumProduct { tanh_half((-llr.abs()).exp()) } else { llr }
    }

    fn combine(&self, a: f64, b: f64) -> f64 {
        if self.method == Method::SumProduct { a * b } else { a.min(b).max(-a.max(b)) }
    }

    /// A check's message, from the other edges' messages combined.
    fn message(&self, others: f64, scale: f64) -> f64 {
        if self.method != Method::SumProduct {
            return scale * others;
        }
        let product = others.clamp(-TANH_CAP, TANH_CAP);
        ((1.0 + product) / (1.0 - product)).ln()
    }

    fn certainty(&self) -> f64 {
        if self.method == Method::SumProduct { 1.0 } else { MESSAGE_CAP }
    }
}

impl State {
    fn update_biases(&mut self, tables: &Tables) {
        let Some(draws) = tables.members.get(self.member) else {
            return self.biases.copy_from_slice(&self.priors);
        };
        for (variable, &key) in tables.variable_keys.iter().enumerate() {
            let jittered = self.priors[variable] * draws.jitter_factor(key);
            let remembered = if self.remembers { self.posteriors[variable] - jittered } else { 0.0 };
            self.biases[variable] = jittered + draws.strength(key) * remembered;
        }
    }

    fn open_check(&mut self, tables: &Tables, check: usize) {
        let certainty = tables.certainty();
        self.prefixes[check] = if words::get(&self.syndrome, check) { -certainty } else { certainty };
        let mut suffix = certainty;
        for edge in tables.edges.of_check(check).rev() {
            self.suffixes[edge] = suffix;
            suffix = tables.combine(suffix, self.to_check[edge]);
        }
    }

    fn send_to_variable(&mut self, tables: &Tables, check: usize, edge: usize, scale: f64) {
        self.to_variable[edge] = tables.message(tables.combine(self.prefixes[check], self.suffixes[edge]), scale);
    }

    fn extend_prefix(&mut self, tables: &Tables, check: usize, edge: usize) {
        self.prefixes[check] = tables.combine(self.prefixes[check], self.to_check[edge]);
    }

    /// The bias plus the messages, less one copy of `left_out`. Subtracting it afterwards could lose the rest.
    fn belief(&self, tables: &Tables, checks: &[usize], variable: usize, left_out: Option<usize>) -> f64 {
        let edges = tables.edges.of_variable(variable).iter().zip(checks);
        edges.fold(self.biases[variable], |sum, (&edge, &check)| {
            sum + (self.row_weights[check] - f64::from(left_out == Some(edge))) * self.to_variable[edge]
        })
    }

    fn send_to_check(&mut self, tables: &Tables, checks: &[usize], variable: usize, edge: usize) {
        self.to_check[edge] = tables.encode(self.belief(tables, checks, variable, Some(edge)));
    }

    fn sweep(&mut self, tables: &Tables, problem: &Problem, scale: f64) {
        let graph = problem.graph();
        let is_serial = tables.schedule == Schedule::Serial;
        for &check in &tables.check_order {
            if tables.schedule.is_layered() {
                for (edge, &variable) in tables.edges.of_check(check).zip(graph.variables_of(check)) {
                    self.send_to_check(tables, graph.checks_of(variable), variable, edge);
                }
            }
            self.open_check(tables, check);
            if !is_serial {
                for edge in tables.edges.of_check(check) {
                    self.send_to_variable(tables, check, edge, scale);
                    self.extend_prefix(tables, check, edge);
                }
            }
        }
        for variable in 0..graph.variable_count() {
            let checks = graph.checks_of(variable);
            let edges = || tables.edges.of_variable(variable).iter().zip(checks);
            if is_serial {
                edges().for_each(|(&edge, &check)| self.send_to_variable(tables, check, edge, scale));
            }
            self.posteriors[variable] = self.belief(tables, checks, variable, None);
            if !tables.schedule.is_layered() {
                for (&edge, &check) in edges() {
                    self.send_to_check(tables, checks, variable, edge);
                    self.extend_prefix(tables, check, edge);
                }
            }
        }
    }
}

impl Engine for Float {
    fn lane_count(&self) -> usize {
        1
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn set_priors(&mut self, problem: &Problem) {
        self.problem = problem.clone();
    }

    fn watch(&mut self, _: &SparseMatrix, checks: Range<usize>) {
        self.watched = checks;
    }

    fn break_erasure_ties(&mut self) {
        // Without units there is no typical prior, and one nat stands in for it.
        self.erased = ERASURE_LEAN;
    }

    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize, priors: Option<&ShotPriors>) {
        let state = &mut self.state;
        state.syndrome.copy_from_slice(syndrome);
        state.priors.copy_from_slice(priors.map_or(&self.problem, ShotPriors::problem).starting_llrs());
        priors.iter().flat_map(|priors| priors.erased()).for_each(|variable| state.priors[variable] = self.erased);
        state.remembers = false;
        self.relay(lane, member);
    }

    fn relay(&mut self, _lane: usize, member: usize) {
        let (tables, state) = (&*self.tables, &mut self.state);
        state.member = member;
        state.iteration = 0;
        state.row_weights.fill(1.0);
        tables.repeats.row(member).iter().for_each(|&check| state.row_weights[check] = 2.0);
        state.to_variable.fill(0.0);
        for (variable, (&prior, &key)) in state.priors.iter().zip(tables.variable_keys.iter()).enumerate() {
            let factor = tables.members.get(member).map_or(1.0, |draws| draws.jitter_factor(key));
            let message = tables.encode(prior * factor);
            tables.edges.of_variable(variable).iter().for_each(|&edge| state.to_check[edge] = message);
        }
    }

    fn iterate(&mut self, tested: u64, _running: u64, remaining: &mut Remaining) -> Iteration {
        let (tables, state) = (&*self.tables, &mut self.state);
        state.iteration = state.iteration.saturating_add(1);
        let scale = match tables.method {
            Method::MinSum(Scale::Fixed(scale)) => scale,
            _ => 1.0 - 0.5f64.powi(state.iteration),
        };
        state.update_biases(tables);
        state.sweep(tables, &self.problem, scale);
        state.remembers = true;

        let is_violated = |check| {
            let flipped = self.problem.graph().variables_of(check).iter().filter(|&&v| state.posteriors[v] < 0.0);
            words::get(&state.syndrome, check) != (flipped.count() % 2 == 1)
        };
        let violated = self.watched.clone().any(is_violated);
        Iteration { violated: tested & u64::from(violated), at_limit: count_off(&mut remaining[..1]) }
    }

    fn posterior(&self, _lane: usize, variable: usize) -> f64 {
        self.state.posteriors[variable]
    }

    fn variable_count(&self) -> usize {
        self.state.posteriors.len()
    }

    fn decision(&self, _lane: usize, out: &mut [u64]) {
        words::from_items(out, &self.state.posteriors, |&posterior| posterior < 0.0);
    }
}
