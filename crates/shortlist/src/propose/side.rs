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

    /// Starts a scope.
    pub(crate) fn begin(&mut self) {
        self.partners.drain(..).for_each(|part| self.union_costs[part] = NO_UNION);
    }

    pub(crate) fn propose(&mut self, beliefs: &Beliefs, side: &Side) {
        let first_partner = self.partners.len();
        if side.is_observed {
            self.correlate(beliefs, side);
        }
        self.list_suspects(beliefs, side, first_partner);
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
            let surcharge = has_flipped - beliefs.costs.of(suspect.variable).any;
            // It writes each partner and then keeps it or not, which spares it a branch.
            let (unions, mut count) = (beliefs.costs.unions(suspect.variable), self.partners.len());
            self.partners.resize(count + unions.len(), 0);
            for union in unions {
                let known = &mut self.union_costs[union.other_part as usize];
                self.partners[count] = union.other_part as usize;
                count += usize::from(*known == NO_UNION);
                *known = cost::either(*known, union.cost + surcharge);
            }
            self.partners.truncate(count);
        }
    }

    /// The partners from `first_partner` on are on this side.
    fn list_suspects(&mut self, beliefs: &Beliefs, side: &Side, first_partner: usize) {
        let first = beliefs.suspects.partition_point(|suspect| suspect.variable < side.parts.start);
        let end = beliefs.suspects.partition_point(|suspect| suspect.variable < side.parts.end);
        self.suspects.clear();
        for suspect in beliefs.suspects[first..end].iter().filter(|own| self.union_costs[own.variable] == NO_UNION) {
            self.suspects.push(SideSuspect { posterior: cost::from_nats(suspect.llr), part: suspect.variable as u32 });
        }
        let mut suspects = std::mem::take(&mut self.suspects);
        let with_partner = |&part: &usize| SideSuspect { posterior: self.posterior(beliefs, part), part: part as u32 };
        suspects.extend(self.partners[first_partner..].iter().map(with_partner));
        let (bound, most_rise) = (cost::from_nats(beliefs.thresholds.bound), beliefs.thresholds.most_rise);
        let bound_of = |part: u32| bound.min(beliefs.costs.of(part as usize).any.max(0) + most_rise);
        keep(&mut suspects, |suspect| suspect.posterior < bound_of(suspect.part));
        if !beliefs.is_whole() {
            keep(&mut suspects, |suspect| beliefs.is_in_scope(suspect.part as usize));
        }
        self.suspects = suspects;
    }

    /// The part's cost before and after the other side has had its say. The first lies between that of its lone fault, which
    /// holds if no partner has flipped, and that of all its faults, which holds if nothing is known of them.
    #[inline]
    fn costs(&self, beliefs: &Beliefs, part: usize) -> (Cost, Cost) {
        let costs = beliefs.costs.of(part);
        let before = (costs.lone + costs.any) / 2;
        (before, cost::either(before, self.union_costs[part]).max(0).min(before))
    }

    /// The part's posterior, less half of what the other side saves it.
    #[inline]
    pub(crate) fn posterior(&self, beliefs: &Beliefs, part: usize) -> Cost {
        let (before, after) = self.costs(beliefs, part);
        cost::from_nats(beliefs.posterior(part)) - (before - after) / 2
    }
}

/// Like [`Vec::retain`], but without a branch to mispredict.
fn keep(suspects: &mut Vec<SideSuspect>, is_kept: impl Fn(SideSuspect) -> bool) {
    let mut count = 0;
    for index in 0..suspects.len() {
        suspects[count] = suspects[index];
        count += usize::from(is_kept(suspects[index]));
    }
    suspects.truncate(count);
}
