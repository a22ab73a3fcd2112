//! The parallel schedule on a [`Grid`]. Its sums have another order than in the lanes, but they are exact.

use std::ops::Range;
use std::sync::Arc;

use gf2::words;

use super::across::{Across, SILENCE};
use crate::Schedule;
use crate::engine::Plan;
use crate::grid::Grid;
use crate::kernel::check::Heard;
use crate::kernel::clock::{Clock, nudge_key};
use crate::units::EXACT_DEGREE;
use crate::vector::{Routes, Simd};

#[derive(Clone)]
pub(in crate::kernel) struct AcrossChecks<S: Simd> {
    tables: Arc<Tables<S>>,
    /// A lane set for each group of checks.
    syndromes: Vec<u32>,
    watched: Vec<u32>,
    /// The checks' messages, in their own layout and in that of the variables.
    messages: Vec<S::Vector>,
    delivered_messages: Vec<S::Vector>,
    /// The posteriors in the layout of the checks.
    delivered_posteriors: Vec<S::Vector>,
}

struct Tables<S: Simd> {
    grid: Grid,
    to_checks: Routes<S>,
    to_variables: Routes<S>,
    nudge_keys: Vec<S::Vector>,
}

impl<S: Simd> AcrossChecks<S> {
    pub(in crate::kernel) fn suits(plan: &Plan) -> bool {
        let is_exact = plan.problem.graph().variables().max_row_weight() <= EXACT_DEGREE;
        plan.schedule == Schedule::Parallel && plan.is_plain() && is_exact
    }

    pub(in crate::kernel) fn new(simd: S, plan: &Plan) -> Self {
        let (grid, wiring) = Grid::new(plan.problem.graph(), S::LANES);
        let zeros = |places: &[_]| vec![simd.splat(0); places.len() / S::LANES];
        let keys = |group: usize| simd.load(&std::array::from_fn(|lane| nudge_key(group * S::LANES + lane)));
        let tables = Tables {
            to_checks: Routes::new(simd, &wiring.to_checks),
            to_variables: Routes::new(simd, &wiring.to_variables),
            nudge_keys: (0..grid.variable_groups.len()).map(keys).collect(),
            grid,
        };
        Self {
            syndromes: Vec::new(),
            watched: vec![u32::MAX; tables.grid.check_groups.len()],
            messages: zeros(&wiring.to_checks),
            delivered_messages: zeros(&wiring.to_variables),
            delivered_posteriors: zeros(&wiring.to_checks),
            tables: Arc::new(tables),
        }
    }

    #[inline(always)]
    fn update_checks(&mut self, s: S, scale: S::Vector, cap: S::Vector) {
        for (group, &violated) in self.tables.grid.check_groups.iter().zip(&self.syndromes) {
            let messages = &mut self.messages[group.clone()];
            let mut heard = Heard::new(s, violated, cap, cap);
            for (message, &posterior) in messages.iter_mut().zip(&self.delivered_posteriors[group.clone()]) {
                *message = s.sub(posterior, *message);
                heard.hear(*message);
            }
            for message in messages {
                *message = heard.reply(*message, scale);
            }
        }
    }

    #[inline(always)]
    fn update_variables(&self, s: S, clock: &Clock<S>, priors: &[S::Vector], posteriors: &mut [S::Vector]) {
        let is_late = clock.late(s) != 0;
        let groups = self.tables.grid.variable_groups.iter().zip(&self.tables.nudge_keys);
        for ((posterior, &prior), (group, &keys)) in posteriors.iter_mut().zip(priors).zip(groups) {
            let mut sum = if is_late { s.add(prior, clock.nudge(s, keys)) } else { prior };
            for &message in &self.delivered_messages[group.clone()] {
                sum = s.add(sum, message);
            }
            *posterior = sum;
        }
    }
}

impl<S: Simd> Across<S> for AcrossChecks<S> {
    fn watch(&mut self, checks: Range<usize>) {
        self.tables.grid.mark(checks, S::LANES, &mut self.watched);
    }

    fn set_syndrome(&mut self, syndrome: &[u64]) {
        self.tables.grid.mark(words::support(syndrome), S::LANES, &mut self.syndromes);
    }

    #[inline(always)]
    fn begin(&mut self, s: S, priors: &[S::Vector]) {
        self.messages.fill(s.splat(0));
        self.tables.to_checks.gather(s, priors, SILENCE, &mut self.delivered_posteriors);
    }

    #[inline(always)]
    fn sweep(&mut self, s: S, clock: &Clock<S>, cap: i16, priors: &[S::Vector], posteriors: &mut [S::Vector]) {
        self.update_checks(s, clock.scale, s.splat(cap));
        self.tables.to_variables.gather(s, &self.messages, 0, &mut self.delivered_messages);
        self.update_variables(s, clock, priors, posteriors);
        self.tables.to_checks.gather(s, posteriors, SILENCE, &mut self.delivered_posteriors);
    }

    #[inline(always)]
    fn is_violated(&mut self, s: S) -> bool {
        let mut violated = 0;
        for ((group, syndrome), watched) in self.tables.grid.check_groups.iter().zip(&self.syndromes).zip(&self.watched)
        {
            let mut signs = s.splat(0);
            for &posterior in &self.delivered_posteriors[group.clone()] {
                signs = s.xor(signs, posterior);
            }
            violated |= (s.negative_bits(signs) ^ syndrome) & watched;
        }
        violated != 0
    }
}
