//! The shortlist of one side, from the suspects of the initial BP.
//!
//! One side has far fewer states than both together. The other side still has its say, as in correlated matching: a
//! part costs less if it makes a Y fault with a strong suspect there, and may become a suspect for that reason.
//!
//! Say that the part x costs 7 nats alone, and the part z on the other side has surely flipped, at a cost of 6. If
//! their Y fault costs 8, then x as well costs only 8 − 6 = 2 nats more.

use trellis::cost::{self, Cost};

use crate::beliefs::Beliefs;
use crate::layout::Side;

const NO_UNION: Cost = Cost::MAX;

#[derive(Clone, Debug)]
pub(crate) struct SideList {
    /// In any order, which inference may change.
    pub(crate) suspects: Vec<SideSuspect>,
    /// For each part, its cost by way of a Y fault with a strong suspect, and the parts that have one.
    union_costs: Vec<Cost>,
    partners: Vec<usize>,
}

/// The likeliest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SideSuspect {
    pub(crate) posterior: Cost,
    pub(crate) part: u32,
}

impl SideList {
    pub(crate) fn new(part_count: usize) -> Self {
        Self { suspects: Vec::new(), union_costs: vec![NO_UNION; part_count], partners: Vec::new() }
    }

    pub(crate) fn propose(&mut self, beliefs: &Beliefs, side: &Side) {
        self.partners.drain(..).for_each(|part| self.union_costs[part] = NO_UNION);
        if side.is_observed {
            self.correlate(beliefs, side);
        }
        self.list_suspects(beliefs, side);
    }

    /// What a part costs, given the other side.
    #[inline]
    pub(crate) fn cost(&self, beliefs: &Beliefs, part: usize) -> Cost {
        let (_, after) = self.costs(beliefs, part);
        after
    }

    fn correlate(&mut self, beliefs: &Beliefs, side: &Side) {
        for suspect in beliefs.suspects.iter().filter(|suspect| !side.parts.contains(&suspect.variable)) {
            let posterior = cost::from_nats(suspect.llr);
            if posterior >= beliefs.thresholds.strong_bound {
                continue;
            }
            // The cost that the suspect has flipped, less the cost that it would have had to pay for that.
            let has_flipped = -cost::either(0, -posterior);
            let surcharge = has_flipped - cost::from_nats(beliefs.part_problem.llrs()[suspect.variable]);
            for union in beliefs.layout.parts.unions(suspect.variable) {
                let known = &mut self.union_costs[union.other_part];
                if *known == NO_UNION {
                    self.partners.push(union.other_part);
                }
                *known = cost::either(*known, cost::from_nats(beliefs.problem.llrs()[union.fault]) + surcharge);
            }
        }
    }

    fn list_suspects(&mut self, beliefs: &Beliefs, side: &Side) {
        let first = beliefs.suspects.partition_point(|suspect| suspect.variable < side.parts.start);
        let end = beliefs.suspects.partition_point(|suspect| suspect.variable < side.parts.end);
        self.suspects.clear();
        for suspect in beliefs.suspects[first..end].iter().filter(|own| self.union_costs[own.variable] == NO_UNION) {
            self.suspects.push(SideSuspect { posterior: cost::from_nats(suspect.llr), part: suspect.variable as u32 });
        }
        for &part in &self.partners {
            let posterior = self.posterior(beliefs, part);
            if posterior < cost::from_nats(beliefs.thresholds.bound) {
                self.suspects.push(SideSuspect { posterior, part: part as u32 });
            }
        }
        self.suspects.retain(|suspect| beliefs.is_in_scope(suspect.part as usize));
    }

    /// The part's cost before and after the other side has had its say. The first lies between that of its lone fault, which
    /// holds if no partner has flipped, and that of all its faults, which holds if nothing is known of them.
    #[inline]
    fn costs(&self, beliefs: &Beliefs, part: usize) -> (Cost, Cost) {
        let lone = beliefs.layout.parts.lone_cost(part, beliefs.problem.llrs());
        let before = cost::from_nats(f64::midpoint(lone, beliefs.part_problem.llrs()[part]));
        (before, cost::either(before, self.union_costs[part]).max(0).min(before))
    }

    /// The part's posterior, less half of what the other side saves it.
    #[inline]
    pub(crate) fn posterior(&self, beliefs: &Beliefs, part: usize) -> Cost {
        let (before, after) = self.costs(beliefs, part);
        cost::from_nats(beliefs.posterior(part)) - (before - after) / 2
    }
}
