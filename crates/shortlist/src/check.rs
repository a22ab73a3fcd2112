//! Checking: how far behind could a class be that no list has held?
//!
//! Such a class needs a part from outside the first list, whose posterior is somewhat above the *bound*. In return it can
//! do without some part of the answer, which saves that part's posterior. So each part of the answer leaves a
//! *remainder*, whose gap is the difference. A part that BP is sure of leaves next to none. But where the truth is not on
//! the list, inference has to piece an answer together from unlikely parts, and their remainders are close.
//!
//! The members of a poll or a later look start afresh, and see more than the first list. Each that converges to the answer's class
//! is *support* for all parts of the window, and lowers their posteriors by a nat. Members share their mistakes, so support
//! can at best make a part a strong suspect, which ends the search for something better.
//!
//! ```text
//! with a bound of 10    posterior    members in its class    gap
//! a sure part               −6                               19.3
//! an unlikely part           9                                4.3    it is polled
//! the same, after it         9                 5              9.3    and gets a second look
//! ```
//!
//! Only an observed side is checked, since the other cannot change the class.

use std::collections::BTreeMap;

use gf2::words;
use trellis::cost::{self, Cost};

use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::doubts::{Doubt, Doubts};
use crate::layout::Layout;

#[derive(Clone, Debug, Default)]
pub(crate) struct Check {
    /// For each part that has any, the sum over all looks at this shot.
    support: BTreeMap<usize, u32>,
}

impl Check {
    /// Starts a shot.
    pub(crate) fn begin(&mut self) {
        self.support.clear();
    }

    /// Gives each part another index, or forgets it.
    pub(crate) fn renumber(&mut self, new_index: impl Fn(usize) -> Option<usize>) {
        let old = std::mem::take(&mut self.support).into_iter();
        self.support = old.filter_map(|(part, members)| Some((new_index(part)?, members))).collect();
    }

    /// Counts the members of a look that bear out these faults of the correction.
    pub(crate) fn add_support(&mut self, layout: &Layout, faults: impl Iterator<Item = usize>, members: u32) {
        for part in faults.flat_map(|fault| layout.observed_parts(fault)) {
            *self.support.entry(part).or_default() += members;
        }
    }

    /// Replaces the remainders with those of the correction as it is now. A check that is still violated leaves no gap.
    pub(crate) fn find_remainders(&self, beliefs: &Beliefs, correction: &Correction, doubts: &mut Doubts) {
        let layout = beliefs.layout;
        let in_slice = |slice: usize, gap: Cost| Doubt { gap, slices: slice..slice + 1 };
        doubts.remainders.clear();
        let violated = words::support(correction.residual()).filter(|&check| layout.check_is_observed(check));
        let slices = violated.map(|check| layout.check_slices[check] as usize);
        let in_scope = slices.filter(|slice| beliefs.scope.slices().contains(slice));
        doubts.remainders.extend(in_scope.map(|slice| in_slice(slice, -cost::MAX)));
        for flip in correction.flips() {
            for part in layout.observed_parts(flip.fault) {
                let support = f64::from(self.support.get(&part).copied().unwrap_or(0)) * beliefs.thresholds.scale;
                let posterior = cost::from_nats(beliefs.posterior(part));
                let supported =
                    (posterior - cost::from_nats(support)).max(posterior.min(beliefs.thresholds.strong_bound));
                let gap = beliefs.remainder_gap(supported);
                doubts.remainders.push(in_slice(flip.slice, gap));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{problem, with_shot};

    /// The gap that is left when one violated check is explained by these faults. Fault 0 is likely and fault 1 is not.
    fn gap(faults: &[usize], members: u32) -> Cost {
        let mut gap = 0;
        with_shot(&problem(1, &[(&[0], 2.0), (&[0], 11.0)]), &[0], |beliefs, correction| {
            let (mut check, mut doubts) = (Check::default(), Doubts::default());
            correction.flip(beliefs, faults.iter().copied());
            check.add_support(beliefs.layout, faults.iter().copied(), members);
            check.find_remainders(beliefs, correction, &mut doubts);
            gap = doubts.remainders.iter().map(|doubt| doubt.gap).min().unwrap();
        });
        gap
    }

    #[test]
    fn a_violated_check_is_in_more_doubt_than_an_unlikely_part_and_that_than_a_sure_one() {
        assert!(gap(&[], 0) < 0 && 0 < gap(&[1], 0) && gap(&[1], 0) < gap(&[0], 0));
    }

    #[test]
    fn each_member_is_worth_a_nat_until_the_part_is_strong() {
        assert_eq!(gap(&[1], 2) - gap(&[1], 0), cost::from_nats(2.0));
        assert_eq!(gap(&[1], 20), gap(&[1], 32));
        assert!(gap(&[1], 32) < gap(&[0], 0));
        assert_eq!(gap(&[0], 32), gap(&[0], 0));
    }
}
