//! The parallel schedule for one syndrome, with the vector across the checks and the variables of a [`Grid`].
//!
//! Each product has the order that it has in [`lanes`](super::lanes), so the two give the same bits.

use std::ops::Range;
use std::sync::Arc;

use gf2::{SparseMatrix, words};

use super::block::{self, Block, LANES};
use super::priors::PriorOdds;
use crate::engine::{Engine, Iteration, Plan, Remaining, count_off};
use crate::grid::Grid;
use crate::vector::Simd;
use crate::{Problem, ShotPriors};

/// The places that one vector hears.
type Places = [u32; LANES];

#[derive(Clone)]
pub(super) struct OddsSolo<S> {
    simd: S,
    tables: Arc<Tables>,
    prior_odds: PriorOdds,
    /// A lane set for each group of checks.
    syndromes: Vec<u32>,
    watched: Vec<u32>,
    /// By group of variables. A place without an edge hears a further posterior at the end: a certain 0.
    priors: Vec<[f64; LANES]>,
    posteriors: Vec<[f64; LANES]>,
    /// In the layout of the checks. A place without an edge hears a further message at the end, which says nothing.
    messages: Vec<Block<LANES>>,
    delivered_posteriors: Vec<Block<LANES>>,
    leanings: Vec<Block<LANES>>,
}

struct Tables {
    grid: Grid,
    to_checks: Vec<Places>,
    to_variables: Vec<Places>,
}

/// `absent` stands in where there is no edge.
fn by_vector(places: &[Option<usize>], absent: usize) -> Vec<Places> {
    places.as_chunks().0.iter().map(|places| places.map(|place| place.unwrap_or(absent) as u32)).collect()
}

#[inline(always)]
fn gather(places: &Places, value: impl Fn(usize) -> f64) -> Block<LANES> {
    let mut block = Block::ONE;
    for (slot, &place) in block.0.iter_mut().zip(places) {
        *slot = value(place as usize);
    }
    block
}

impl<S: Simd> OddsSolo<S> {
    pub(super) fn new(simd: S, plan: &Plan) -> Self {
        let (grid, wiring) = Grid::new(plan.problem.graph(), LANES);
        let (group_count, vector_count) = (grid.variable_groups.len(), wiring.to_checks.len() / LANES);
        let to_checks = by_vector(&wiring.to_checks, group_count * LANES);
        let to_variables = by_vector(&wiring.to_variables, vector_count * LANES);
        Self {
            simd,
            prior_odds: PriorOdds::new(plan.problem),
            syndromes: Vec::new(),
            watched: vec![u32::MAX; grid.check_groups.len()],
            priors: vec![[0.0; LANES]; group_count + 1],
            posteriors: vec![[0.0; LANES]; group_count + 1],
            messages: vec![Block::ONE; vector_count + 1],
            delivered_posteriors: vec![Block::ONE; vector_count],
            leanings: vec![Block::ONE; plan.problem.graph().checks().max_row_weight()],
            tables: Arc::new(Tables { grid, to_checks, to_variables }),
        }
    }

    /// Without the padding.
    fn own_posteriors(&self) -> &[f64] {
        &self.posteriors.as_flattened()[..self.variable_count()]
    }

    #[inline(always)]
    fn deliver_posteriors(&mut self) {
        let posteriors = self.posteriors.as_flattened();
        for (delivered, places) in self.delivered_posteriors.iter_mut().zip(&self.tables.to_checks) {
            *delivered = gather(places, |place| posteriors[place]);
        }
    }

    #[inline(always)]
    fn update_checks(&mut self) {
        for (group, &violated) in self.tables.grid.check_groups.iter().zip(&self.syndromes) {
            let sign = Block(std::array::from_fn(|lane| if violated >> lane & 1 == 1 { -1.0 } else { 1.0 }));
            let posteriors = &self.delivered_posteriors[group.clone()];
            let messages = &mut self.messages[group.clone()];
            block::update_check(sign, |position| posteriors[position], messages, &mut self.leanings);
        }
    }

    #[inline(always)]
    fn update_variables(&mut self) {
        let variables = self.posteriors.iter_mut().zip(&self.priors);
        for ((posterior, &prior), group) in variables.zip(&self.tables.grid.variable_groups) {
            let mut product = Block::ONE;
            for places in &self.tables.to_variables[group.clone()] {
                product = product * gather(places, |place| self.messages[place / LANES].0[place % LANES]);
            }
            *posterior = Block::posterior(Block(prior), product).0;
        }
    }

    #[inline(always)]
    fn is_violated(&self) -> bool {
        for ((group, syndrome), watched) in self.tables.grid.check_groups.iter().zip(&self.syndromes).zip(&self.watched)
        {
            let mut sign = Block::ONE;
            for &posterior in &self.delivered_posteriors[group.clone()] {
                sign = sign.flipped_by(posterior);
            }
            if (sign.negative_bits() ^ syndrome) & watched != 0 {
                return true;
            }
        }
        false
    }
}

impl<S: Simd> Engine for OddsSolo<S> {
    fn lane_count(&self) -> usize {
        1
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn set_priors(&mut self, problem: &Problem) {
        self.prior_odds.set_priors(problem);
    }

    fn watch(&mut self, _: &SparseMatrix, checks: Range<usize>) {
        self.tables.grid.mark(checks, LANES, &mut self.watched);
    }

    fn break_erasure_ties(&mut self) {
        self.prior_odds.break_erasure_ties();
    }

    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize, own: Option<&ShotPriors>) {
        self.tables.grid.mark(words::support(syndrome), LANES, &mut self.syndromes);
        let priors = self.priors.as_flattened_mut();
        self.prior_odds.write(own, |variable, odds| priors[variable] = odds);
        self.relay(lane, member);
    }

    fn relay(&mut self, _lane: usize, _member: usize) {
        self.messages.fill(Block::ONE);
        self.posteriors.copy_from_slice(&self.priors);
        self.simd.enable(
            #[inline(always)]
            || self.deliver_posteriors(),
        );
    }

    fn iterate(&mut self, tested: u64, _running: u64, remaining: &mut Remaining) -> Iteration {
        self.simd.enable(
            #[inline(always)]
            || {
                self.update_checks();
                self.update_variables();
                self.deliver_posteriors();
                Iteration { violated: tested & u64::from(self.is_violated()), at_limit: count_off(&mut remaining[..1]) }
            },
        )
    }

    fn decision(&self, _lane: usize, out: &mut [u64]) {
        words::from_items(out, self.own_posteriors(), |&odds| block::is_flipped(odds));
    }

    fn variable_count(&self) -> usize {
        self.prior_odds.problem().variable_count()
    }

    fn posterior(&self, _lane: usize, variable: usize) -> f64 {
        block::to_llr(self.own_posteriors()[variable])
    }
}
