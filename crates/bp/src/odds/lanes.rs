//! Sum-product with a decoding in each lane.

use std::ops::Range;
use std::sync::Arc;

use gf2::{SparseMatrix, words};
use tanner::TannerGraph;

use super::block::{self, Block};
use super::priors::PriorOdds;
use crate::edges::Edges;
use crate::engine::{Engine, Iteration, Plan, Remaining, count_off};
use crate::kernel::independent_order;
use crate::vector::Simd;
use crate::{Problem, Schedule, ShotPriors};

#[derive(Clone)]
pub(super) struct OddsLanes<S, const N: usize> {
    simd: S,
    tables: Arc<Tables>,
    prior_odds: PriorOdds,
    watched: Range<usize>,
    state: State<N>,
}

struct Tables {
    schedule: Schedule,
    check_order: Vec<usize>,
    variable_order: Vec<usize>,
    edges: Edges,
    /// For each member, its repeated rows.
    repeats: SparseMatrix,
}

#[derive(Clone)]
struct State<const N: usize> {
    /// For each check, −1 where it is violated, and otherwise 1.
    signs: Vec<Block<N>>,
    /// For each check, −1 where it is repeated, and otherwise 1. Empty where no member repeats any.
    repeated: Vec<Block<N>>,
    priors: Vec<Block<N>>,
    posteriors: Vec<Block<N>>,
    /// For each edge, the odds that its check sends.
    messages: Vec<Block<N>>,
    /// Under the serial schedule, the leaning that each edge's variable sends. Otherwise scratch space for one row.
    leanings: Vec<Block<N>>,
    /// Under the serial schedule, each check's sign times the leanings that it has heard in this iteration.
    prefixes: Vec<Block<N>>,
}

impl<S: Simd, const N: usize> OddsLanes<S, N> {
    pub(super) fn new(simd: S, plan: Plan) -> Self {
        let graph = plan.problem.graph();
        let (checks, is_serial) = (graph.checks(), plan.schedule == Schedule::Serial);
        let ones = |count| vec![Block::ONE; count];
        let state = State {
            signs: ones(checks.row_count()),
            repeated: ones(if plan.repeats.entry_count() > 0 { checks.row_count() } else { 0 }),
            priors: ones(checks.column_count()),
            posteriors: ones(checks.column_count()),
            messages: ones(checks.entry_count()),
            leanings: ones(if is_serial { checks.entry_count() } else { checks.max_row_weight() }),
            prefixes: ones(if is_serial { checks.row_count() } else { 0 }),
        };
        let tables = Tables {
            schedule: plan.schedule,
            check_order: plan.schedule.check_order(graph),
            variable_order: if is_serial { independent_order(graph.variables(), |_| ()) } else { Vec::new() },
            edges: Edges::new(checks),
            repeats: plan.repeats,
        };
        let prior_odds = PriorOdds::new(plan.problem);
        Self { simd, tables: Arc::new(tables), prior_odds, watched: 0..checks.row_count(), state }
    }
}

impl<const N: usize> State<N> {
    #[inline(always)]
    fn update_posterior(&mut self, tables: &Tables, graph: &TannerGraph, variable: usize) {
        let mut product = Block::ONE;
        for (&edge, &check) in tables.edges.of_variable(variable).iter().zip(graph.checks_of(variable)) {
            let message = self.messages[edge];
            product = product * message;
            if let Some(&repeated) = self.repeated.get(check) {
                product = product * message.zip(repeated, |message, sign| if sign < 0.0 { message } else { 1.0 });
            }
        }
        self.posteriors[variable] = Block::posterior(self.priors[variable], product);
    }

    #[inline(always)]
    fn sweep_rows(&mut self, tables: &Tables, graph: &TannerGraph) {
        for &check in &tables.check_order {
            let variables = graph.variables_of(check);
            let messages = &mut self.messages[tables.edges.of_check(check)];
            let posterior = |position: usize| self.posteriors[variables[position]];
            block::update_check(self.signs[check], posterior, messages, &mut self.leanings);
            if tables.schedule.is_layered() {
                for &variable in variables {
                    self.update_posterior(tables, graph, variable);
                }
            }
        }
        if !tables.schedule.is_layered() {
            for variable in 0..graph.variable_count() {
                self.update_posterior(tables, graph, variable);
            }
        }
    }

    /// Until a variable's turn, each of its edges holds the product of the later leanings of its row.
    #[inline(always)]
    fn sweep_columns(&mut self, tables: &Tables, graph: &TannerGraph) {
        self.prefixes.copy_from_slice(&self.signs);
        for check in 0..graph.check_count() {
            let mut after = Block::ONE;
            for edge in tables.edges.of_check(check).rev() {
                self.messages[edge] = after;
                after = after * self.leanings[edge];
            }
        }
        for &variable in &tables.variable_order {
            let edges = tables.edges.of_variable(variable).iter().zip(graph.checks_of(variable));
            for (&edge, &check) in edges.clone() {
                self.messages[edge] = Block::message(self.prefixes[check], self.messages[edge]);
            }
            self.update_posterior(tables, graph, variable);
            for (&edge, &check) in edges {
                self.leanings[edge] = Block::leaning(self.posteriors[variable], self.messages[edge]);
                self.prefixes[check] = self.prefixes[check] * self.leanings[edge];
            }
        }
    }

    /// The lanes of `running` whose decision violates one of these checks.
    #[inline(always)]
    fn violated(&self, graph: &TannerGraph, checks: Range<usize>, running: u32) -> u32 {
        let mut violated = 0;
        for check in checks {
            let mut sign = self.signs[check];
            for &variable in graph.variables_of(check) {
                sign = sign.flipped_by(self.posteriors[variable]);
            }
            violated |= sign.negative_bits() & running;
            if violated == running {
                break;
            }
        }
        violated
    }
}

impl<S: Simd, const N: usize> Engine for OddsLanes<S, N> {
    fn lane_count(&self) -> usize {
        N
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn set_priors(&mut self, problem: &Problem) {
        self.prior_odds.set_priors(problem);
    }

    fn watch(&mut self, _: &SparseMatrix, checks: Range<usize>) {
        self.watched = checks;
    }

    fn break_erasure_ties(&mut self) {
        self.prior_odds.break_erasure_ties();
    }

    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize, priors: Option<&ShotPriors>) {
        for (check, sign) in self.state.signs.iter_mut().enumerate() {
            sign.0[lane] = if words::get(syndrome, check) { -1.0 } else { 1.0 };
        }
        self.prior_odds.write(priors, |variable, odds| self.state.priors[variable].0[lane] = odds);
        self.relay(lane, member);
    }

    fn relay(&mut self, lane: usize, member: usize) {
        let (tables, state) = (&*self.tables, &mut self.state);
        state.repeated.iter_mut().for_each(|sign| sign.0[lane] = 1.0);
        tables.repeats.row(member).iter().for_each(|&check| state.repeated[check].0[lane] = -1.0);
        if tables.schedule == Schedule::Serial {
            for (variable, prior) in state.priors.iter().enumerate() {
                let Block([leaning]) = Block::leaning(Block([prior.0[lane]]), Block::ONE);
                tables.edges.of_variable(variable).iter().for_each(|&edge| state.leanings[edge].0[lane] = leaning);
            }
        } else {
            state.messages.iter_mut().for_each(|message| message.0[lane] = 1.0);
            state
                .posteriors
                .iter_mut()
                .zip(&state.priors)
                .for_each(|(posterior, prior)| posterior.0[lane] = prior.0[lane]);
        }
    }

    fn iterate(&mut self, tested: u64, _running: u64, remaining: &mut Remaining) -> Iteration {
        let (tables, graph) = (&*self.tables, self.prior_odds.problem().graph());
        self.simd.enable(
            #[inline(always)]
            || {
                match tables.schedule {
                    Schedule::Serial => self.state.sweep_columns(tables, graph),
                    _ => self.state.sweep_rows(tables, graph),
                }
                let violated = self.state.violated(graph, self.watched.clone(), tested as u32).into();
                Iteration { violated, at_limit: count_off(&mut remaining[..N]) }
            },
        )
    }

    fn decision(&self, lane: usize, out: &mut [u64]) {
        words::from_items(out, &self.state.posteriors, |odds| block::is_flipped(odds.0[lane]));
    }

    fn variable_count(&self) -> usize {
        self.state.posteriors.len()
    }

    fn posterior(&self, lane: usize, variable: usize) -> f64 {
        block::to_llr(self.state.posteriors[variable].0[lane])
    }
}
