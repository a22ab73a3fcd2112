//! Spends the time of one band.
//!
//! ```text
//! stage       until                         what it does
//! pilot       some stratum fails often      climbs in weight, with a few shots each
//! strata      7% of the time                rounds of shots, each a quarter of all so far
//! light       up to 20% more                seeks light failures, if there are points that the strata cannot reach
//! splitting   88%, or all are precise       for those points
//! strata      88%, or all are precise       for the other points, and for a fit if splitting was too slow
//! check       97%                           direct counts
//! lightest    the end                       strips the lightest failure down
//! ```
//!
//! The deadline ends stages and chooses the method. A run that reaches its precision by strata before the clock has had a
//! say is therefore the same on any machine and any number of threads.

mod descents;
mod light;
mod rounds;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use results::estimate::Status;
use sim::Ledger;

use crate::band::Band;
use crate::crew::Crew;
use crate::evidence::{Counts, Evidence, Kind, WORK_A_SECOND};
use crate::plan::{Plan, Planner};
use crate::splitting::known::Known;
use crate::splitting::moves::Moves;
use crate::{Error, Figure, Method, Settings, check, lightest, rows};
use resources::Deadline;

/// Each is a share of the time that is left when its stage begins.
const MAIN_SHARE: f64 = 0.88;
const TRIAL_SHARE: f64 = 0.08;
const EASY_POINTS_SHARE: f64 = 0.3;
const CHECK_SHARE: f64 = 0.75;
/// The check's direct counts may take this share of all work, and at least this much.
const CHECK_WORK: f64 = 0.05;
const LEAST_CHECK_WORK: f64 = 1e5;
/// They are also limited to this many times the work that fits into the time left. By the decoder's count, the time should
/// seldom have a say. By the clock, it is known well.
const CHECK_ROOM_BY_COUNT: f64 = 4.0;
const CHECK_ROOM_BY_THE_CLOCK: f64 = 0.5;
const CHECK_PRECISION: f64 = 0.25;
/// Strata are given up for a point if the time would not bring them to this precision.
const USEFUL_PRECISION: f64 = 0.3;
/// The time between rows is a quarter of the campaign so far, within these bounds.
const SAVE_INTERVALS: (Duration, Duration) = (Duration::from_secs(2), Duration::from_secs(30));

pub(crate) struct Campaign<'a> {
    band: &'a Band<'a>,
    evidence: &'a mut Evidence,
    settings: &'a Settings,
    precision: f64,
    crew: Crew,
    moves: Moves,
    ledger: Option<&'a mut Ledger>,
    saved: BTreeMap<Kind, Counts>,
    last_save: Instant,
    started: Instant,
    /// Of the plans so far: their work, and the seconds that they took.
    pace: (f64, f64),
    progress: &'a (dyn Fn(&str) + Sync),
}

/// Whether every point is precise and checked.
pub(crate) fn is_done(band: &Band, evidence: &Evidence, settings: &Settings, precision: f64) -> bool {
    let is_precise = |point: &crate::band::Point| is_precise(evidence, point.mean, settings.method, precision);
    band.points.iter().all(is_precise) && check::begun(evidence).is_some() && evidence.lightest.is_some()
}

fn is_precise(evidence: &Evidence, mean: f64, method: Method, precision: f64) -> bool {
    let figure = Figure::new(evidence, mean, if method == Method::Fit { Method::Strata } else { method });
    figure.is_within(precision) && (method != Method::Splitting || figure.method == method || figure.rate == 0.0)
}

impl<'a> Campaign<'a> {
    pub(crate) fn new(
        band: &'a Band<'a>,
        evidence: &'a mut Evidence,
        settings: &'a Settings,
        precision: f64,
        ledger: Option<&'a mut Ledger>,
        progress: &'a (dyn Fn(&str) + Sync),
    ) -> Result<Self, Error> {
        let crew = Crew::new(band, settings.stream)?;
        let moves = Moves::new(band.reference.experiment().problem(), &crew.faults);
        let (saved, started) = (evidence.counts.clone(), Instant::now());
        Ok(Self {
            band,
            evidence,
            settings,
            precision,
            crew,
            moves,
            ledger,
            saved,
            last_save: started,
            started,
            pace: (0.0, 0.0),
            progress,
        })
    }

    pub(crate) fn run(mut self, deadline: &Deadline) -> Result<(), Error> {
        let outcome = self.run_stages(deadline);
        self.raise_floors();
        outcome.and(self.save())?;
        let Some(ledger) = &mut self.ledger else { return Ok(()) };
        Ok(rows::save_floors(ledger, self.band, self.evidence, self.settings.stream)?)
    }

    fn raise_floors(&mut self) {
        self.band.raise_floors(self.crew.gather_failures(), self.evidence);
    }

    fn run_stages(&mut self, deadline: &Deadline) -> Result<(), Error> {
        let (main, method) = (deadline.share(MAIN_SHARE), self.settings.method);
        let means: Vec<_> = self.band.points.iter().map(|point| point.mean).collect();
        self.pilot(&main)?;
        // The onset tells the planner which strata to count on.
        self.strip_lightest(&main.share(TRIAL_SHARE / 4.0))?;
        match method {
            Method::Splitting => self.survey(&main.share(TRIAL_SHARE))?,
            _ => self.sample_strata(&means, true, &main.share(TRIAL_SHARE), &main)?,
        }

        let (hard, easy): (Vec<f64>, Vec<f64>) = means.iter().partition(|&&mean| match method {
            Method::Auto | Method::Fit => !self.is_precise(mean) && !self.is_in_reach(mean, USEFUL_PRECISION, &main),
            Method::Splitting => mean > 0.0,
            Method::Strata => false,
        });
        let known = if hard.is_empty() { Known::default() } else { self.seek_light_failures(&main)? };
        let mut rung = None;
        if !hard.is_empty() && method != Method::Fit {
            let share = main.share(EASY_POINTS_SHARE);
            self.sample_strata(&easy, false, &share, &share)?;
            let work = self.evidence.work() + self.work_in(&main);
            rung = self.check_rung(if method == Method::Splitting { self.evidence.work() } else { work });
            self.split(&hard, rung.map(check::mean_at), &known, &main)?;
        }
        self.raise_floors();
        let needs_a_fit = hard.iter().any(|&mean| Figure::new(self.evidence, mean, method).status != Status::Measured);
        if needs_a_fit {
            self.price_by_the_clock();
            rung = rung.filter(|_| !self.evidence.runs.is_empty());
        }
        self.sample_strata(&easy, needs_a_fit, &main, &main)?;
        if needs_a_fit {
            self.sample_frontier(&main)?;
        }

        if let Some(rung) = rung.or_else(|| self.check_rung(self.evidence.work())) {
            self.count_directly(rung, &deadline.share(CHECK_SHARE))?;
        }
        self.strip_lightest(deadline)
    }

    fn is_precise(&self, mean: f64) -> bool {
        is_precise(self.evidence, mean, self.settings.method, self.precision)
    }

    fn price_by_the_clock(&mut self) {
        self.evidence.prices_by_the_clock = true;
        self.pace = (WORK_A_SECOND * self.crew.judges.len() as f64, 1.0);
    }

    /// The work that fits into the time that is left. Until that is known, any does.
    fn work_in(&self, deadline: &Deadline) -> f64 {
        let (work, seconds) = self.pace;
        if work > 0.0 { work / seconds * deadline.seconds_left() } else { f64::INFINITY }
    }

    fn take(&mut self, plan: &Plan, deadline: &Deadline) -> Result<(), Error> {
        let (started, before) = (Instant::now(), self.evidence.work());
        self.crew.take(plan, self.evidence, deadline)?;
        // Older plans count for less, as the first ones are too small to fill the lanes.
        self.pace =
            (self.pace.0 / 2.0 + self.evidence.work() - before, self.pace.1 / 2.0 + started.elapsed().as_secs_f64());
        if self.last_save.elapsed() >= (self.started.elapsed() / 4).clamp(SAVE_INTERVALS.0, SAVE_INTERVALS.1) {
            self.save()?;
        }
        self.report();
        Ok(())
    }

    fn report(&self) {
        let Figure { rate, status, .. } = Figure::new(self.evidence, self.band.points[0].mean, self.settings.method);
        let experiment = self.band.reference.experiment();
        let p = experiment.metadata()["p"].as_f64().map(|p| format!(" near p = {p}")).unwrap_or_default();
        (self.progress)(&format!("{}{p}: down to {rate:.2e}, {status}", experiment.name()));
    }

    fn save(&mut self) -> Result<(), Error> {
        self.last_save = Instant::now();
        let saved = std::mem::replace(&mut self.saved, self.evidence.counts.clone());
        let Some(ledger) = &mut self.ledger else { return Ok(()) };
        Ok(rows::save_counts(ledger, self.band, self.evidence, &saved, self.settings.stream)?)
    }

    /// Where the check goes, if all work of the campaign comes to this much.
    fn check_rung(&self, work: f64) -> Option<i32> {
        let affordable = || {
            let work = LEAST_CHECK_WORK.max(CHECK_WORK * work);
            check::affordable_rung(&Planner::new(self.evidence)?, self.band.points[0].mean, work)
        };
        check::begun(self.evidence).map(|(rung, _)| rung).or_else(affordable)
    }

    fn count_directly(&mut self, rung: i32, deadline: &Deadline) -> Result<(), Error> {
        let (kind, mean) = (Kind::Direct(rung), check::mean_at(rung));
        let Some((rate, cost)) = Planner::new(self.evidence).map(|planner| planner.expect(mean)) else { return Ok(()) };
        let affordable =
            (LEAST_CHECK_WORK.max(CHECK_WORK * self.evidence.work()) / cost).max(check::FEWEST_FAILURES / rate);
        let room = if self.evidence.prices_by_the_clock { CHECK_ROOM_BY_THE_CLOCK } else { CHECK_ROOM_BY_COUNT };
        let most_work = room * self.work_in(deadline);
        let shots = (check::MOST_FAILURES as f64 / rate).min(affordable).min(most_work / cost).ceil() as u64;
        let lacking = shots.saturating_sub(self.evidence.of(kind).tally.shots);
        self.take(&vec![(kind, lacking)], &deadline.share(0.7))?;
        if self.settings.method != Method::Splitting {
            self.sample_for_check(mean, CHECK_PRECISION, shots as f64 * cost, deadline)?;
        }
        Ok(())
    }

    fn strip_lightest(&mut self, deadline: &Deadline) -> Result<(), Error> {
        let Some(shot) = self.crew.lightest.take() else { return Ok(()) };
        let seed = self.crew.seed("lightest");
        let found = lightest::strip(shot, &self.crew.faults, &self.moves, &mut self.crew.judges[0], seed, deadline)?;
        let known = self.evidence.lightest.as_ref().map_or(usize::MAX, |lightest| lightest.faults.len());
        if let Some(found) = found.filter(|found| found.faults.len() < known) {
            if let Some(ledger) = &mut self.ledger {
                rows::save_lightest(ledger, self.band, &found, self.settings.stream)?;
            }
            self.evidence.lightest = Some(found);
        }
        Ok(())
    }
}
