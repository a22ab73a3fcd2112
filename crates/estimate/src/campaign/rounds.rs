//! The stages that sample strata.

use super::Campaign;
use crate::evidence::Kind;
use crate::plan::{self, Plan, Planner};
use crate::{Error, Figure, Method, sets, strata};
use resources::Deadline;

/// The pilot takes this many shots of each weight, which grows by this factor, until so many of them fail.
const PILOT_SHOTS: u64 = 64;
const PILOT_GROWTH: f64 = 1.2;
const PILOT_FAILURES: u64 = 4;
/// After this share of the time, one failure will do. Each further weight may take many times as long as the last.
const PILOT_SHARE: f64 = 0.02;
/// A round is this share of all work so far, and at least this much.
const ROUND_SHARE: f64 = 0.25;
const LEAST_ROUND_WORK: f64 = 20_000.0;
/// All sets of a size are tried if that costs at most this many times the work so far, and this share of what is left.
const SETS_OVER_WORK: f64 = 6.0;
const SETS_SHARE: f64 = 0.6;
/// A survey ends once this many failures are known.
const SURVEY_FAILURES: u64 = 300;

impl Campaign<'_> {
    pub(super) fn pilot(&mut self, deadline: &Deadline) -> Result<(), Error> {
        let faults = &self.crew.faults;
        // With twice as many draws as faults, a shot is as good as random.
        let heaviest = 2 * faults.possible.len();
        let mut weight = (self.band.points[0].mean / 2.0) as usize;
        let pilot_end = deadline.share(PILOT_SHARE);
        while weight <= heaviest && !deadline.has_passed() {
            let kind = Kind::Stratum(weight);
            self.take(&vec![(kind, PILOT_SHOTS.saturating_sub(self.evidence.of(kind).tally.shots))], deadline)?;
            let tally = self.evidence.of(kind).tally;
            if tally.rate() >= PILOT_FAILURES as f64 / PILOT_SHOTS as f64
                || (tally.errors > 0 && pilot_end.has_passed())
            {
                break;
            }
            weight = (weight + 1).max((weight as f64 * PILOT_GROWTH) as usize);
        }
        Ok(())
    }

    /// Learns where failures are common, which is all that splitting needs.
    pub(super) fn survey(&mut self, deadline: &Deadline) -> Result<(), Error> {
        while self.evidence.strata().map(|(_, counts)| counts.tally.errors).sum::<u64>() < SURVEY_FAILURES
            && self.round(&[], true, deadline)?
        {}
        Ok(())
    }

    /// Rounds for these points, until they are precise or `deadline` is up. A proof may run on for as long as `outer` lets it.
    pub(super) fn sample_strata(
        &mut self,
        means: &[f64],
        wants_frontier: bool,
        deadline: &Deadline,
        outer: &Deadline,
    ) -> Result<(), Error> {
        loop {
            let open: Vec<_> =
                means.iter().filter(|&&mean| !self.is_precise(mean)).map(|&mean| (mean, self.precision)).collect();
            if open.is_empty() || deadline.has_passed() {
                return Ok(());
            }
            match self.next_proof(&open, outer) {
                Some(proof) => self.prove(proof, outer)?,
                None if self.round(&open, wants_frontier, deadline)? => {}
                None => return Ok(()),
            }
        }
    }

    pub(super) fn sample_frontier(&mut self, deadline: &Deadline) -> Result<(), Error> {
        while self.round(&[], true, deadline)? {}
        Ok(())
    }

    /// Strata that only the check's mean needs, for at most this much work.
    pub(super) fn sample_for_check(
        &mut self,
        mean: f64,
        precision: f64,
        work: f64,
        deadline: &Deadline,
    ) -> Result<(), Error> {
        let planner = Planner::new(self.evidence)
            .filter(|_| !Figure::new(self.evidence, mean, Method::Strata).is_within(precision));
        let plan = planner.map(|planner| planner.round(&[(mean, 2.0 * precision)], None, work));
        self.take(&plan.unwrap_or_default(), deadline)
    }

    /// Returns whether there was anything to do.
    fn round(&mut self, points: &[(f64, f64)], wants_frontier: bool, deadline: &Deadline) -> Result<bool, Error> {
        if deadline.has_passed() {
            return Ok(false);
        }
        let work = (ROUND_SHARE * self.evidence.work()).min(self.work_in(deadline)).max(LEAST_ROUND_WORK);
        // The time that is left may shape a plan only once the clock has had a say.
        let budget =
            if self.evidence.prices_by_the_clock { self.evidence.work() + self.work_in(deadline) } else { 0.0 };
        let plan = match Planner::new(self.evidence) {
            Some(planner) => planner.round(points, wants_frontier.then_some(budget), work),
            None => self.blind_plan(work),
        };
        self.take(&plan, deadline)?;
        Ok(!plan.is_empty())
    }

    /// Until something fails, the heaviest stratum gets half the work, and direct sampling's share goes to each other.
    fn blind_plan(&self, work: f64) -> Plan {
        let mean = self.band.points[self.band.points.len() - 1].mean;
        let shots = |weight, share: f64| {
            (Kind::Stratum(weight), (work * share / 2.0 / plan::cost(self.evidence, weight)).round() as u64)
        };
        let heaviest = self.evidence.strata().next_back().map_or(0, |(weight, _)| weight);
        let share = |weight| crate::statistics::poisson(weight, mean) + f64::from(weight == heaviest);
        strata::weights(self.evidence, mean)
            .map(|weight| shots(weight, share(weight)))
            .filter(|&(_, shots)| shots > 0)
            .collect()
    }

    /// The sets of one size, unless coins make a set's fate random, or they are too many to number.
    pub(super) fn sets_of(&self, size: usize) -> Option<Kind> {
        let faults = &self.crew.faults;
        let of = sets::count(faults.possible.len(), size).filter(|&of| of > 0 && faults.coins.is_empty())?;
        (self.evidence.onset().is_none_or(|onset| size < onset)).then_some(Kind::Sets { size, of })
    }

    /// The work that is left to try them all.
    fn proof_cost(&self, size: usize) -> Option<f64> {
        let kind @ Kind::Sets { of, .. } = self.sets_of(size)? else { return None };
        Some(of.saturating_sub(self.evidence.of(kind).tally.shots) as f64 * plan::cost(self.evidence, size))
    }

    /// The next size, if trying all its sets is cheaper than sampling it for these points, and there is time.
    fn next_proof(&self, points: &[(f64, f64)], deadline: &Deadline) -> Option<Kind> {
        let size = self.evidence.harmless_below();
        let cost = self.proof_cost(size)?;
        let planner = Planner::new(self.evidence);
        let lacking = |&(mean, precision): &(f64, f64)| planner.as_ref()?.lacking(mean, precision).get(&size).copied();
        let sampling = points.iter().filter_map(lacking).fold(0.0, f64::max) * plan::cost(self.evidence, size);
        let is_affordable = cost <= (SETS_OVER_WORK * self.evidence.work()).min(SETS_SHARE * self.work_in(deadline));
        self.sets_of(size).filter(|_| cost <= LEAST_ROUND_WORK || (cost <= sampling && is_affordable))
    }

    /// In steps, so that it is saved as it goes, and ends at the first failure.
    pub(super) fn prove(&mut self, kind: Kind, deadline: &Deadline) -> Result<(), Error> {
        const STEPS: u64 = 8;
        let Kind::Sets { size, of } = kind else { return Ok(()) };
        let step = of.div_ceil(STEPS).max((LEAST_ROUND_WORK / plan::cost(self.evidence, size)) as u64);
        loop {
            let tally = self.evidence.of(kind).tally;
            if tally.errors > 0 || tally.shots >= of || deadline.has_passed() {
                return Ok(());
            }
            self.take(&vec![(kind, step.min(of - tally.shots))], deadline)?;
        }
    }

    /// Whether the strata, with proofs for the lightest where those are cheaper, can reach this precision in the time.
    pub(super) fn is_in_reach(&self, mean: f64, precision: f64, deadline: &Deadline) -> bool {
        let Some(planner) = Planner::new(self.evidence) else { return true };
        let cost = |(weight, shots): (usize, f64)| {
            (shots * plan::cost(self.evidence, weight)).min(self.proof_cost(weight).unwrap_or(f64::INFINITY))
        };
        planner.lacking(mean, precision).into_iter().map(cost).sum::<f64>() <= self.work_in(deadline)
    }
}
