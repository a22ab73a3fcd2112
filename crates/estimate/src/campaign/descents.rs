//! The stage that makes runs of splitting, one on each thread at a time.

use rayon::prelude::*;
use sim::Tally;

use super::Campaign;
use crate::judge::in_time;
use crate::plan::Planner;
use crate::splitting::Ladder;
use crate::splitting::known::Known;
use crate::{Error, Method, rows};
use resources::Deadline;

/// The time is planned for this many runs. No fewer end the stage early.
const RUNS: usize = 16;
const FOUNDERS: usize = 48;
/// Finding founders may take this share of the time. The lower they start, the more of them are of the kinds that matter.
const FOUNDING_SHARE: f64 = 0.4;
const START_RATES: (f64, f64) = (1e-5, 0.1);
/// A run starts at least this many times above the rate of the check, which it then passes.
const ABOVE_CHECK: f64 = 3.0;
/// The first runs have just their founders, and show how long a member takes. Unless splitting was asked for, it is given up
/// if they need more than this share of the time.
const FIRST_RUNS_SHARE: f64 = 0.3;
/// A low guess at how often a descent decodes each member: three steps of it.
const LEAST_MOVES: f64 = 36.0;
const LARGEST_POPULATION: usize = 8 * FOUNDERS;

impl Campaign<'_> {
    pub(super) fn split(
        &mut self,
        means: &[f64],
        check_mean: Option<f64>,
        known: &Known,
        deadline: &Deadline,
    ) -> Result<(), Error> {
        let mut levels: Vec<_> = means.iter().copied().chain(check_mean).collect();
        levels.sort_by(|a, b| b.total_cmp(a));
        levels.dedup();
        let Some(start) = self.start_above(levels[0], check_mean, deadline) else { return Ok(()) };
        let (threads, first_run) = (self.crew.judges.len(), self.evidence.runs.len());
        let first_share = if self.settings.method == Method::Splitting {
            1.0
        } else {
            FIRST_RUNS_SHARE.max(threads as f64 / RUNS as f64)
        };
        let (mut population, mut wave_deadline) = (FOUNDERS, deadline.share(first_share.min(1.0)));
        if self.settings.method != Method::Splitting && self.least_seconds_a_run() > wave_deadline.seconds_left() {
            return Ok(());
        }

        while self.evidence.runs.len() < RUNS || !means.iter().all(|&mean| self.is_precise(mean)) {
            let Some([founding, descending]) = self.wave(start, &levels, known, population, &wave_deadline)? else {
                break;
            };
            let waves_left = RUNS.saturating_sub(self.evidence.runs.len() - first_run).div_ceil(threads).max(1);
            let seconds = deadline.seconds_left() / (waves_left as f64 + 0.3) - founding;
            population = ((population as f64 * seconds / descending) as usize).clamp(FOUNDERS, LARGEST_POPULATION);
            wave_deadline = *deadline;
        }
        Ok(())
    }

    /// If it started from the stratum where that takes least long.
    fn least_seconds_a_run(&self) -> f64 {
        let failing = self.evidence.strata().map(|(_, counts)| counts.tally).filter(|tally| tally.errors > 0);
        let a_member = |tally: Tally| tally.seconds * (1.0 / tally.errors as f64 + LEAST_MOVES / tally.shots as f64);
        FOUNDERS as f64 * failing.map(a_member).fold(f64::INFINITY, f64::min)
    }

    fn start_above(&self, mean: f64, check_mean: Option<f64>, deadline: &Deadline) -> Option<f64> {
        const GROWTH: f64 = 1.03;
        const MOST_STEPS: usize = 5000;
        let planner = Planner::new(self.evidence)?;
        // A precision that few founders reach is not worth a long search for them.
        let most_work = self.evidence.work() / (self.precision * self.precision);
        let work_a_founder = (FOUNDING_SHARE * self.work_in(deadline)).min(most_work)
            / (RUNS.max(self.crew.judges.len()) * FOUNDERS) as f64;
        let lowest = check_mean.map_or(0.0, |mean| ABOVE_CHECK * planner.expect(mean).0).max(START_RATES.0);
        let suits = |&mean: &f64| {
            let (rate, cost) = planner.expect(mean);
            rate >= START_RATES.1 || (rate >= lowest && cost / rate <= work_a_founder)
        };
        std::iter::successors(Some(mean), |mean| Some(mean * GROWTH)).take(MOST_STEPS).find(suits)
    }

    /// The longest times for founders and for a descent, or `None` unless all runs ended in time.
    fn wave(
        &mut self,
        start: f64,
        means: &[f64],
        known: &Known,
        population: usize,
        deadline: &Deadline,
    ) -> Result<Option<[f64; 2]>, Error> {
        let first = self.evidence.runs.len();
        let seeds: Vec<_> =
            (first..first + self.crew.judges.len()).map(|run| self.crew.seed(&format!("run {run}"))).collect();
        let ladder = Ladder { faults: &self.crew.faults, moves: &self.moves, start, founders: FOUNDERS, means, known };
        let descents = self
            .crew
            .judges
            .par_iter_mut()
            .zip(&seeds)
            .map(|(judge, &seed)| in_time(ladder.descend(population, seed, judge, deadline)));
        let mut longest = [0.0f64; 2];
        for (descent, seed) in descents.collect::<Result<Vec<_>, _>>()?.into_iter().zip(seeds) {
            // Runs are numbered without gaps, so a later one cannot be kept.
            let Some(descent) = descent else { return Ok(None) };
            if let Some(ledger) = &mut self.ledger {
                rows::save_run(ledger, self.band, &descent.run, seed, self.settings.stream)?;
            }
            self.evidence.runs.push(descent.run);
            self.crew.offer(descent.lightest);
            longest = [0, 1].map(|part| longest[part].max(descent.seconds[part]));
        }
        self.report();
        Ok(Some(longest))
    }
}
