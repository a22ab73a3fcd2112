//! The stage that seeks light failures, before splitting or a fit is trusted. Sampling misses those whose faults are rare.
//!
//! 1. All sets of the fewest faults are tried, as far as there is time.
//! 2. The lightest logicals are cut in two. The parts have one syndrome and different observables, so one of them fails.
//! 3. From the likeliest failures, every set is tried that differs by one fault, and so on from those that fail too.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::Campaign;
use crate::faults::{Random, Shot};
use crate::judge::{Judge, in_time};
use crate::splitting::known::Known;
use crate::{Error, plan, sets};
use resources::Deadline;

/// The shares of the time that is left for the three steps, and for stripping the lightest failure after them.
const SETS_SHARE: f64 = 0.08;
const LOGICALS_SHARE: f64 = 0.05;
const NEIGHBOURS_SHARE: f64 = 0.03;
const STRIPPING_SHARE: f64 = 0.05;
/// With time to spare, the first and the last step each stop at this many times the work so far, or at this much.
const OVER_WORK: f64 = 4.0;
const LEAST_WORK: f64 = 1e6;
const MOST_LOGICALS: usize = 1000;
/// How many times rarer than a random draw the faults of the lightest failure may be, for a fit to end there. Those of a
/// circuit lie within the first factor.
const RARITY: f64 = 100.0;
const RARITY_OF_FEW: f64 = 3.0;
/// With coins, whether a set fails depends on how they fall.
const TOSSES: usize = 16;
/// After the neighbours of so many sets, it goes on from the likeliest again.
const SETS_A_ROUND: usize = 16;
/// Sets with less than this share of the probability do not matter.
const NEGLIGIBLE: f64 = 0.01;

impl Campaign<'_> {
    pub(super) fn seek_light_failures(&mut self, deadline: &Deadline) -> Result<Known, Error> {
        let work = LEAST_WORK.max(OVER_WORK * self.evidence.work());
        self.try_all_light_sets(work, &deadline.share(SETS_SHARE))?;
        let has_all_logicals = self.try_parts_of_logicals(&deadline.share(LOGICALS_SHARE), deadline)?;
        let mut known = self.try_neighbours(work, &deadline.share(NEIGHBOURS_SHARE))?;
        // A few sets that are all known cannot be the start of a spectrum's curve, unless their faults are typical.
        let rarity = if known.is_complete { RARITY_OF_FEW } else { RARITY };
        let faults = self.crew.faults.clone();
        self.evidence.has_rare_onset |= self.crew.gather_failures().has_rare_onset(&faults, rarity);
        known.is_complete &= has_all_logicals;
        self.strip_lightest(&deadline.share(STRIPPING_SHARE))?;
        Ok(known)
    }

    fn try_all_light_sets(&mut self, work: f64, deadline: &Deadline) -> Result<(), Error> {
        let mut work_left = work.min(self.work_in(deadline));
        let possible = self.crew.faults.possible.clone();
        for size in self.evidence.harmless_below()..=possible.len() {
            let Some(count) = sets::count(possible.len(), size) else { break };
            work_left -= count as f64 * plan::cost(self.evidence, size);
            if work_left < 0.0 || deadline.has_passed() {
                break;
            }
            // As a proof it is saved, and helps the strata. But a proof ends at its first failure.
            if let Some(proof) = self.sets_of(size).filter(|_| size == self.evidence.harmless_below()) {
                self.prove(proof, deadline)?;
            }
            if self.evidence.harmless_below() <= size {
                let faults_at =
                    |place| sets::at(place, size, possible.len()).into_iter().map(|member| possible[member]);
                self.try_sets(count, |place| faults_at(place).collect(), deadline)?;
            }
        }
        Ok(())
    }

    /// The search ends with `search_deadline`, and what it has found by then is still tried. Returns whether it was finished.
    ///
    /// It finds the fewest faults, and not the likeliest. So each logical leads to two more searches: one without its faults,
    /// and one without any fault as rare as its rarest.
    fn try_parts_of_logicals(&mut self, search_deadline: &Deadline, deadline: &Deadline) -> Result<bool, Error> {
        let (problem, faults) = (self.crew.judges[0].problem().clone(), self.crew.faults.clone());
        // Heavier failures than the strata have seen are no news.
        let sampled = self.evidence.strata().find(|(_, counts)| counts.tally.errors > 0).map(|(weight, _)| weight);
        // Each search leaves out the faults below a rate, and some more.
        let mut searches = VecDeque::from([(0.0, HashSet::new())]);
        let mut least_rates = Vec::new();
        for _ in (0..MOST_LOGICALS).take_while(|_| !search_deadline.has_passed()) {
            let Some((least_rate, mut used)) = searches.pop_front() else { break };
            let settings = distance::Settings::default()
                .with_timeout(Duration::from_secs_f64(search_deadline.seconds_left()))
                .with_interrupt(self.settings.interrupt.clone());
            let may_flip = |variable| faults.rates[variable] > least_rate && !used.contains(&variable);
            let found = match sim::inputs::gauged_distance_among(&problem, may_flip, &faults.coins, &settings) {
                Ok(found) => found,
                Err(distance::Error::NoLogicalError) => continue,
                Err(_) => return Ok(false),
            };
            let mut logical = found.witness().to_vec();
            logical.sort_by(|&a, &b| faults.rates[a].total_cmp(&faults.rates[b]));
            self.try_parts(&logical, deadline)?;
            if logical.is_empty() || sampled.is_some_and(|weight| found.lower() > 2 * weight) {
                continue;
            }
            // A power of two, so that faults of about one rate share a search.
            let above_rarest = faults.rates[logical[0]].log2().ceil().exp2();
            if !least_rates.contains(&above_rarest) {
                least_rates.push(above_rarest);
                searches.push_back((above_rarest, HashSet::new()));
            }
            used.extend(logical);
            searches.push_back((least_rate, used));
        }
        Ok(searches.is_empty())
    }

    /// Cuts a logical at each place between its rarer and its commoner faults.
    fn try_parts(&mut self, logical: &[usize], deadline: &Deadline) -> Result<(), Error> {
        let cuts = (0..logical.len()).map(|cut| logical.split_at(cut));
        let parts: Vec<_> = cuts.flat_map(|(rare, common)| [rare, common]).collect();
        let count = parts.len() * if self.crew.faults.coins.is_empty() { 1 } else { TOSSES };
        self.try_sets(count as u64, |place| parts[place as usize % parts.len()].to_vec(), deadline).map(drop)
    }

    fn try_neighbours(&mut self, mut work_left: f64, deadline: &Deadline) -> Result<Known, Error> {
        let (mut known, mut seen, faults) = (Known::default(), HashSet::new(), self.crew.faults.clone());
        // Of the known sets: the probabilities of all, and of those whose neighbours are left untried.
        let (mut total, mut untried) = (0.0, 0.0);
        loop {
            let failures = self.crew.gather_failures().iter();
            let sets = failures.map(|failure| (faults.without_coins(&failure.variables), (-failure.cost()).exp()));
            let new = sets.filter(|(set, _)| seen.insert(set.clone()) && known.add(set));
            let has_time = work_left > 0.0 && !deadline.has_passed();
            let round: Vec<_> = new.take(if has_time { SETS_A_ROUND } else { usize::MAX }).collect();
            if round.is_empty() {
                break;
            }
            for (set, probability) in round {
                total += probability;
                if !(has_time && self.try_neighbours_of(&set, &mut work_left, deadline)?) {
                    untried += probability;
                }
            }
        }
        let failures = self.crew.gather_failures();
        let ends = failures.iter().next().zip(failures.iter().next_back());
        let has_room =
            !failures.is_full() || ends.is_some_and(|(first, last)| (first.cost() - last.cost()).exp() < NEGLIGIBLE);
        known.is_complete = has_room && untried <= NEGLIGIBLE * total;
        Ok(known)
    }

    /// The set without one of its faults, and with any fault in its place that shares a detector with the set. Returns
    /// whether all were tried.
    fn try_neighbours_of(&mut self, set: &[usize], work_left: &mut f64, deadline: &Deadline) -> Result<bool, Error> {
        let graph = self.crew.judges[0].problem().graph();
        let detectors: BTreeSet<_> = set.iter().flat_map(|&fault| graph.checks_of(fault)).collect();
        let near: BTreeSet<_> =
            detectors.into_iter().flat_map(|&detector| graph.checks().row(detector)).copied().collect();
        let others = near.into_iter().filter(|fault| self.crew.faults.rates[*fault] > 0.0 && !set.contains(fault));
        let replacements: Vec<_> = [None].into_iter().chain(others.map(Some)).collect();
        let variant = |index: u64| {
            let (place, other) = (index as usize % set.len(), replacements[index as usize / set.len()]);
            [&set[..place], &set[place + 1..], other.as_slice()].concat()
        };
        let count = set.len() * replacements.len();
        *work_left -= count as f64 * plan::cost(self.evidence, set.len());
        Ok(*work_left >= 0.0 && self.try_sets(count as u64, variant, deadline)?)
    }

    /// Decodes sets on all threads. The judges keep those that fail. Returns whether there was time for all.
    fn try_sets(
        &mut self,
        count: u64,
        set_at: impl Fn(u64) -> Vec<usize> + Sync,
        deadline: &Deadline,
    ) -> Result<bool, Error> {
        let (faults, seed) = (self.crew.faults.clone(), self.crew.seed("coins"));
        let shot = |place| Shot { draws: set_at(place), coins: Random::seed_from_u64(seed ^ place).random() };
        let threads = self.crew.judges.len() as u64;
        let batch = count.div_ceil(threads).clamp(1, self.crew.judges[0].batch_size() as u64);
        let lightest_from = |first: u64, judge: &mut Judge| {
            let shots: Vec<_> = (first..count.min(first + batch)).map(shot).collect();
            let verdicts = judge.decide_shots(&shots, &faults, deadline)?;
            let failing = shots.into_iter().zip(verdicts).filter(|(_, verdict)| verdict.fails);
            Ok(failing.map(|(shot, _)| shot).min_by_key(|shot| shot.draws.len()))
        };
        for start in (0..count).step_by((batch * threads) as usize) {
            let judges = self.crew.judges.par_iter_mut().enumerate();
            let lightest = judges.map(|(thread, judge)| lightest_from(start + thread as u64 * batch, judge));
            let Some(lightest) = in_time(lightest.collect::<Result<Vec<_>, _>>())? else { return Ok(false) };
            lightest.into_iter().for_each(|shot| self.crew.offer(shot));
        }
        Ok(true)
    }
}
