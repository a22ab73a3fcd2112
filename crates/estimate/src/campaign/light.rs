//! The stage that seeks light failures, before splitting or a fit is trusted. Sampling misses those whose faults are rare.
//!
//! 1. All sets of the fewest faults are tried, as far as there is time.
//! 2. The lightest logicals are cut in two. The parts have one syndrome and different observables, so one of them fails.
//! 3. From the likeliest failures, every set is tried that differs by one fault, and so on from those that fail too.

use std::collections::{BTreeSet, HashSet};
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::Campaign;
use crate::clock::Clock;
use crate::faults::{Random, Shot};
use crate::judge::in_time;
use crate::splitting::known::Known;
use crate::{Error, plan, sets};

/// The shares of the time that is left for the three steps, and for stripping the lightest failure after them.
const SETS_SHARE: f64 = 0.08;
const LOGICALS_SHARE: f64 = 0.05;
const NEIGHBOURS_SHARE: f64 = 0.03;
const STRIPPING_SHARE: f64 = 0.05;
/// With time to spare, the first and the last step each stop at this many times the work so far, or at this much.
const OVER_WORK: f64 = 4.0;
const LEAST_WORK: f64 = 1e6;
/// Each logical shares no fault with those before it.
const MOST_LOGICALS: usize = 16;
/// With coins, whether a set fails depends on how they fall.
const TOSSES: usize = 16;
/// The sets whose neighbours are decoded together.
const SETS_A_ROUND: usize = 16;
/// Sets with less than this share of the probability do not matter.
const NEGLIGIBLE: f64 = 0.01;

impl Campaign<'_> {
    pub(super) fn seek_light_failures(&mut self, clock: &Clock) -> Result<Known, Error> {
        let work = LEAST_WORK.max(OVER_WORK * self.evidence.work());
        self.try_all_light_sets(work, &clock.share(SETS_SHARE))?;
        self.try_parts_of_logicals(&clock.share(LOGICALS_SHARE), clock)?;
        let known = self.try_neighbours(work, &clock.share(NEIGHBOURS_SHARE))?;
        self.strip_lightest(&clock.share(STRIPPING_SHARE))?;
        Ok(known)
    }

    fn try_all_light_sets(&mut self, work: f64, clock: &Clock) -> Result<(), Error> {
        let mut work_left = work.min(self.work_in(clock));
        let possible = self.crew.faults.possible.clone();
        for size in self.evidence.harmless_below()..=possible.len() {
            let Some(count) = sets::count(possible.len(), size) else { break };
            work_left -= count as f64 * plan::cost(self.evidence, size);
            if work_left < 0.0 || clock.is_over() {
                break;
            }
            // As a proof it is saved, and helps the strata. But a proof ends at its first failure.
            if let Some(proof) = self.sets_of(size).filter(|_| size == self.evidence.harmless_below()) {
                self.prove(proof, clock)?;
            }
            if self.evidence.harmless_below() <= size {
                let faults_at =
                    |place| sets::at(place, size, possible.len()).into_iter().map(|member| possible[member]);
                self.try_sets(count, |place| faults_at(place).collect(), clock)?;
            }
        }
        Ok(())
    }

    /// The search ends with `search_clock`, and what it has found by then is still tried.
    fn try_parts_of_logicals(&mut self, search_clock: &Clock, clock: &Clock) -> Result<(), Error> {
        let (problem, faults) = (self.crew.judges[0].problem().clone(), self.crew.faults.clone());
        // Heavier failures than the strata have seen are no news.
        let sampled = self.evidence.strata().find(|(_, counts)| counts.tally.errors > 0).map(|(weight, _)| weight);
        let mut used = HashSet::new();
        for _ in (0..MOST_LOGICALS).take_while(|_| !search_clock.is_over()) {
            let search = distance::Settings::default()
                .with_timeout(Duration::from_secs_f64(search_clock.seconds_left()))
                .with_interrupt(self.settings.interrupt.clone());
            let may_flip = |variable| faults.rates[variable] > 0.0 && !used.contains(&variable);
            let Ok(found) = sim::inputs::gauged_distance_among(&problem, may_flip, &faults.coins, &search) else {
                break;
            };
            let mut logical = found.witness().to_vec();
            logical.sort_by(|&a, &b| faults.rates[a].total_cmp(&faults.rates[b]));
            let cuts = (0..logical.len()).map(|cut| logical.split_at(cut));
            let parts: Vec<_> = cuts.flat_map(|(rare, common)| [rare, common]).collect();
            let count = parts.len() * if faults.coins.is_empty() { 1 } else { TOSSES };
            self.try_sets(count as u64, |place| parts[place as usize % parts.len()].to_vec(), clock)?;
            if logical.is_empty() || sampled.is_some_and(|weight| logical.len() > 2 * weight) {
                break;
            }
            used.extend(logical);
        }
        Ok(())
    }

    fn try_neighbours(&mut self, work: f64, clock: &Clock) -> Result<Known, Error> {
        let (mut known, mut seen, mut work_left) = (Known::default(), HashSet::new(), work);
        let faults = self.crew.faults.clone();
        // Of the known sets: the probabilities of all, and of those whose neighbours are left untried.
        let (mut total, mut untried) = (0.0, 0.0);
        loop {
            let has_time = work_left > 0.0 && !clock.is_over();
            let mut sets = Vec::new();
            for failure in self.crew.gather_failures().iter() {
                let set = faults.without_coins(&failure.variables);
                if seen.insert(set.clone()) && known.add(&set) {
                    total += (-failure.cost()).exp();
                    untried += if has_time { 0.0 } else { (-failure.cost()).exp() };
                    sets.push(set);
                }
                if has_time && sets.len() == SETS_A_ROUND {
                    break;
                }
            }
            if sets.is_empty() || !has_time {
                break;
            }
            let trials: Vec<_> = sets.iter().flat_map(|set| self.neighbours(set)).collect();
            work_left -= trials.len() as f64 * plan::cost(self.evidence, sets[0].len());
            if !self.try_sets(trials.len() as u64, |place| trials[place as usize].clone(), clock)? {
                untried = total;
            }
        }
        let failures = self.crew.gather_failures();
        let span =
            failures.iter().next().zip(failures.iter().next_back()).map(|(first, last)| first.cost() - last.cost());
        let has_room = !failures.is_full() || span.is_some_and(|span| span.exp() < NEGLIGIBLE);
        known.is_complete = has_room && untried <= NEGLIGIBLE * total;
        Ok(known)
    }

    /// The set without one of its faults, and with any fault in its place that shares a detector with the set.
    fn neighbours(&self, set: &[usize]) -> Vec<Vec<usize>> {
        let graph = self.crew.judges[0].problem().graph();
        let detectors = set.iter().flat_map(|&fault| graph.checks_of(fault));
        let near: BTreeSet<_> = detectors.flat_map(|&detector| graph.checks().row(detector)).copied().collect();
        let others = near.into_iter().filter(|fault| self.crew.faults.rates[*fault] > 0.0 && !set.contains(fault));
        let replacements: Vec<_> = [None].into_iter().chain(others.map(Some)).collect();
        let variant =
            |place: usize, other: Option<usize>| [&set[..place], &set[place + 1..], other.as_slice()].concat();
        (0..set.len()).flat_map(|place| replacements.iter().map(move |&other| variant(place, other))).collect()
    }

    /// Decodes sets on all threads. The judges keep those that fail. Returns whether there was time for all.
    fn try_sets(
        &mut self,
        count: u64,
        set_at: impl Fn(u64) -> Vec<usize> + Sync,
        clock: &Clock,
    ) -> Result<bool, Error> {
        let (faults, seed) = (self.crew.faults.clone(), self.crew.seed("coins"));
        let shot = |place| Shot { draws: set_at(place), coins: Random::seed_from_u64(seed ^ place).random() };
        let share = count.div_ceil(self.crew.judges.len() as u64);
        let lightest_of_each = self.crew.judges.par_iter_mut().enumerate().map(|(thread, judge)| {
            let first = count.min(thread as u64 * share);
            let list = |index, variables: &mut Vec<usize>| faults.list(&shot(first + index as u64), variables);
            let verdicts = in_time(judge.decide(share.min(count - first) as usize, clock, list))?;
            Ok(verdicts.map(|verdicts| {
                let failing = (first..).zip(verdicts).filter(|(_, verdict)| verdict.fails);
                failing.map(|(place, _)| shot(place)).min_by_key(|shot| shot.draws.len())
            }))
        });
        let outcomes = lightest_of_each.collect::<Result<Vec<_>, bp::Error>>()?;
        let is_finished = outcomes.iter().all(Option::is_some);
        outcomes.into_iter().for_each(|lightest| self.crew.offer(lightest.flatten()));
        Ok(is_finished)
    }
}
