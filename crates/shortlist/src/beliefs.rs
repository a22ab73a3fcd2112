use std::ops::Range;

use bp::{Lanes, Piecewise, Problem, Suspect};
use trellis::cost::{self, Cost};

use crate::costs::Costs;
use crate::layout::Layout;

/// How far above the bound a part is taken to be that the first list left out.
const BEYOND_BOUND: f64 = 3.3;

/// All that is known of one shot after the initial BP.
#[derive(Clone, Copy)]
pub(crate) struct Beliefs<'a> {
    pub(crate) layout: &'a Layout,
    /// The checks against the faults, and against the parts, both under the shot's priors.
    pub(crate) problem: &'a Problem,
    pub(crate) part_problem: &'a Problem,
    pub(crate) costs: &'a Costs,
    pub(crate) priors_are_usual: bool,
    pub(crate) thresholds: Thresholds,
    /// In the order of their parts.
    pub(crate) suspects: &'a [Suspect],
    pub(crate) posteriors: Posteriors<'a>,
    pub(crate) scope: Scope,
}

/// What a posterior is compared with.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Thresholds {
    /// The factor on the thresholds for posteriors and rivals. It is 1 unless the noise is very low.
    pub(crate) scale: f64,
    /// The posterior, in nats, below which a part is a suspect.
    pub(crate) bound: f64,
    /// How far a suspect's posterior can be above its own prior.
    pub(crate) most_rise: Cost,
    /// The posterior below which a suspect is *strong*. An answer of strong suspects needs no second look.
    pub(crate) strong_bound: Cost,
}

/// Where the posteriors are.
#[derive(Clone, Copy)]
pub(crate) enum Posteriors<'a> {
    /// In one lane, for a shot of a batch.
    Lane(&'a Lanes, usize),
    Stream(&'a Piecewise),
}

/// What a look is to decide. A whole shot is one scope, and a stream has one after another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// The look may flip the faults of the slices from `start` to before `end`.
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// Of those flips, it keeps only the ones before this slice. The others are a guess at what is to come.
    pub(crate) kept_end: usize,
    /// The checks from this one on are not known yet, so a fault may violate them for free.
    pub(crate) check_end: usize,
}

impl Scope {
    /// Where all the checks of those slices' faults are known.
    pub(crate) fn closed(slices: Range<usize>) -> Self {
        Self { start: slices.start, end: slices.end, kept_end: slices.end, check_end: usize::MAX }
    }

    #[inline]
    pub(crate) fn slices(self) -> Range<usize> {
        self.start..self.end
    }

    /// Those of some ascending checks that are known.
    #[inline]
    pub(crate) fn known(self, checks: &[usize]) -> &[usize] {
        match checks.last() {
            Some(&last) if last >= self.check_end => &checks[..checks.partition_point(|&check| check < self.check_end)],
            _ => checks,
        }
    }
}

impl Beliefs<'_> {
    #[inline]
    pub(crate) fn posterior(&self, part: usize) -> f64 {
        match self.posteriors {
            Posteriors::Lane(lanes, lane) => lanes.posterior(lane, part),
            Posteriors::Stream(bp) => bp.posterior(part),
        }
    }

    /// Adds those of some parts whose posteriors are below a bound, in nats.
    pub(crate) fn find_suspects(&self, parts: Range<usize>, bound: f64, suspects: &mut Vec<Suspect>) {
        match self.posteriors {
            Posteriors::Lane(lanes, lane) => lanes.list_suspects(lane, parts, bound, suspects),
            Posteriors::Stream(bp) => bp.find_suspects(parts, bound, suspects),
        }
    }

    /// Those of all parts of the scope's faults, which is far quicker than asking for each.
    pub(crate) fn write_posteriors(&self, posteriors: &mut Vec<f64>) {
        posteriors.resize(self.layout.parts.count(), 0.0);
        match self.posteriors {
            Posteriors::Lane(lanes, lane) => lanes.posteriors(lane, posteriors),
            Posteriors::Stream(bp) => {
                let parts = self.layout.parts_in(self.scope.start..self.scope.end + self.layout.span);
                parts.for_each(|parts| bp.write_posteriors(parts, posteriors));
            }
        }
    }

    /// The gap of the [remainder](crate::check) that a part with this posterior leaves.
    #[inline]
    pub(crate) fn remainder_gap(&self, posterior: Cost) -> Cost {
        cost::from_nats(self.thresholds.bound + BEYOND_BOUND) - posterior
    }

    /// Whether the scope is all of the shot.
    #[inline]
    pub(crate) fn is_whole(&self) -> bool {
        self.scope.slices() == (0..self.layout.slice_count())
    }

    #[inline]
    pub(crate) fn is_in_scope(&self, part: usize) -> bool {
        self.scope.slices().contains(&self.layout.slice_of(part))
    }

    #[inline]
    pub(crate) fn is_kept(&self, part: usize) -> bool {
        self.layout.slice_of(part) < self.scope.kept_end
    }

    #[inline]
    pub(crate) fn lone_fault(&self, part: usize) -> usize {
        self.costs.of(part).lone_fault as usize
    }

    #[inline]
    pub(crate) fn cost(&self, fault: usize) -> Cost {
        cost::from_nats(self.problem.llrs()[fault])
    }
}
