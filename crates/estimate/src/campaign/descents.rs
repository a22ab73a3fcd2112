//! The stage that makes runs of splitting, one on each thread at a time.

use std::time::Instant;

use rayon::prelude::*;

use super::Campaign;
use crate::clock::Clock;
use crate::judge::in_time;
use crate::plan::Planner;
use crate::splitting::Ladder;
use crate::{Error, Method, rows};

/// The first runs are small, and show how long one takes. Unless splitting was asked for, it is given up if they need
/// more than this share of the time.
const SMALLEST_POPULATION: usize = 32;
const FIRST_RUNS_SHARE: f64 = 0.25;
const LARGEST_POPULATION: usize = 512;
/// The population is chosen so that about this many runs fit. No fewer end the stage early.
const RUNS: usize = 12;
/// A run starts where the rate is at least this, and this many times that of the check, which it then passes.
const START_RATE: f64 = 0.005;
const ABOVE_CHECK: f64 = 10.0;
const HIGHEST_START_RATE: f64 = 0.2;

impl Campaign<'_> {
    pub(super) fn split(&mut self, means: &[f64], check_mean: Option<f64>, clock: &Clock) -> Result<(), Error> {
        let mut levels: Vec<_> = means.iter().copied().chain(check_mean).collect();
        levels.sort_by(|a, b| b.total_cmp(a));
        levels.dedup();
        let Some(start) = self.start_above(levels[0], check_mean) else { return Ok(()) };
        let (threads, first_run) = (self.crew.judges.len(), self.evidence.runs.len());
        let mut population = SMALLEST_POPULATION;
        let mut wave_clock =
            if self.settings.method == Method::Splitting { *clock } else { clock.share(FIRST_RUNS_SHARE) };

        while self.evidence.runs.len() < RUNS || !means.iter().all(|&mean| self.is_precise(mean)) {
            let started = Instant::now();
            if !self.wave(start, &levels, population, &wave_clock)? {
                break;
            }
            let waves_left = RUNS.saturating_sub(self.evidence.runs.len() - first_run).div_ceil(threads).max(1);
            let affordable =
                population as f64 * clock.seconds_left() / started.elapsed().as_secs_f64() / (waves_left as f64 + 0.3);
            population = (affordable as usize).clamp(SMALLEST_POPULATION, LARGEST_POPULATION);
            wave_clock = *clock;
        }
        Ok(())
    }

    fn start_above(&self, mean: f64, check_mean: Option<f64>) -> Option<f64> {
        const GROWTH: f64 = 1.05;
        const MOST_STEPS: usize = 3000;
        let planner = Planner::new(self.evidence)?;
        let above_check = check_mean.map_or(0.0, |mean| ABOVE_CHECK * planner.expect(mean).0);
        let wanted = above_check.clamp(START_RATE, HIGHEST_START_RATE);
        std::iter::successors(Some(mean), |mean| Some(mean * GROWTH))
            .take(MOST_STEPS)
            .find(|&mean| planner.expect(mean).0 >= wanted)
    }

    /// Returns whether all its runs ended in time.
    fn wave(&mut self, start: f64, means: &[f64], population: usize, clock: &Clock) -> Result<bool, Error> {
        let first = self.evidence.runs.len();
        let seeds: Vec<_> =
            (first..first + self.crew.judges.len()).map(|run| self.crew.seed(&format!("run {run}"))).collect();
        let ladder = Ladder { faults: &self.crew.faults, moves: &self.moves, start, means };
        let descents = self
            .crew
            .judges
            .par_iter_mut()
            .zip(&seeds)
            .map(|(judge, &seed)| in_time(ladder.descend(population, seed, judge, clock)));
        for (descent, seed) in descents.collect::<Result<Vec<_>, _>>()?.into_iter().zip(seeds) {
            // Runs are numbered without gaps, so a later one cannot be kept.
            let Some((run, lightest)) = descent else { return Ok(false) };
            if let Some(ledger) = &mut self.ledger {
                rows::save_run(ledger, self.band, &run, seed, self.settings.stream)?;
            }
            self.evidence.runs.push(run);
            self.crew.offer(lightest);
        }
        self.report();
        Ok(true)
    }
}
