//! Ranks drawn schedules by their circuit distance, and then by their number of lightest logicals.
//!
//! One witness shows that a schedule is no better than the best, which is quick. A count takes the whole proof. So the
//! screen first only climbs in distance, and keeps the schedules that may tie. Those are counted afterwards.
//!
//! Proofs of one distance differ in length a thousandfold. So each first gets about as long as the default's took, and
//! one that is cut short is tried again later, for longer. Those retries take half of the climb.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use circuits::{Designer, Schedule};
use rayon::prelude::*;
use resources::Deadline;
use sim::Tally;

use crate::context::{BASES, Context};
use crate::{Assessed, Error};

/// For each length of a round. A step more adds noise, and only decoding tells whether fewer logicals make up for it.
const FINALISTS: usize = 4;
/// After this many draws in a row that were all seen before, there are taken to be no others.
const MOST_REPEATS: usize = 2000;
/// The share of the time that the default's distance in one basis may take, and a count.
const PROOF_SHARE: f64 = 0.05;
const SHORTEST_PROOF: Duration = Duration::from_millis(100);
/// A retry gets this many times as long as the last attempt.
const RETRY_FACTOR: u32 = 3;
/// The distance does not depend on it.
const ANY_P: f64 = 0.001;

pub(crate) struct Field {
    pub(crate) default: Assessed,
    /// The best first. All have the same distance.
    pub(crate) finalists: Vec<Assessed>,
    pub(crate) tried: usize,
}

struct Screen<'a> {
    context: &'a Context<'a>,
    designer: Designer,
    /// The time for a first attempt in one basis.
    first_attempt: Duration,
    state: Mutex<State>,
}

struct State {
    /// The best first.
    leaders: Vec<Assessed>,
    /// Those with no witness below the best distance, and no count yet.
    contenders: Vec<Assessed>,
    /// Those that may beat the best distance, but whose proof was cut short, each with the time that it had.
    unproved: Vec<(Duration, Assessed)>,
    /// The time spent on first attempts, and on retries.
    spent: [Duration; 2],
    /// The hash of each schedule.
    seen: HashSet<u64>,
    repeats: usize,
    next_seed: u64,
}

/// What an assessment is after.
#[derive(Clone, Copy)]
enum Aim {
    /// The distance, if it is above this.
    Beat(usize),
    /// The distance and the count, if the distance is at least this.
    Count(usize),
}

pub(crate) fn run(context: &Context) -> Result<Field, Error> {
    let (schedule, started) = (context.code.schedule(), Instant::now());
    let mut default = assess(context, schedule, Aim::Beat(0), full_time(context))?;
    let first_attempt = (started.elapsed() / 2).max(SHORTEST_PROOF);
    let state = State {
        leaders: vec![default.clone()],
        contenders: vec![default.clone()],
        unproved: Vec::new(),
        spent: Default::default(),
        seen: HashSet::from([hash(&default.schedule)]),
        repeats: 0,
        next_seed: context.settings.seed.rotate_left(32),
    };
    let designer = Designer::new(&context.code.css, context.code.two_block.as_ref());
    let screen = Screen { context, designer, first_attempt, state: Mutex::new(state) };
    let threads = || (0..rayon::current_num_threads()).into_par_iter();
    threads().try_for_each(|_| screen.climb(context.climb_end))?;
    // They are taken from the end: the proved ones first, and then those with the shortest rounds.
    screen.state().contenders.sort_by_key(|contender| (contender.lower, Reverse(contender.schedule.period())));
    threads().try_for_each(|_| screen.count().and_then(|()| screen.climb(context.screen_end)))?;

    let State { mut leaders, seen, .. } = screen.state.into_inner().unwrap_or_else(PoisonError::into_inner);
    let distance = rank(&leaders[0]).0;
    leaders.retain(|leader| rank(leader).0 == distance);
    match leaders.iter().find(|leader| leader.schedule == default.schedule) {
        Some(counted) => default = counted.clone(),
        None if rank(&default).0 == distance => leaders.push(default.clone()),
        None => {}
    }
    Ok(Field { default, finalists: leaders, tried: seen.len() })
}

impl Screen<'_> {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn climb(&self, end: Deadline) -> Result<(), Error> {
        while !end.has_passed() {
            let (retry, started) = (self.state().take_retry(), Instant::now());
            let is_retry = retry.is_some();
            let (time, schedule) = match retry {
                Some((last_time, assessed)) => (last_time * RETRY_FACTOR, assessed.schedule),
                None if self.state().repeats >= MOST_REPEATS => break,
                None => {
                    let seed = self.state().take_seed();
                    let schedule = self.designer.draw(seed);
                    if !self.state().admit(&schedule) {
                        continue;
                    }
                    (self.first_attempt, schedule)
                }
            };
            let to_beat = self.state().leaders[0].lower;
            let assessed =
                assess(self.context, schedule, Aim::Beat(to_beat), time.min(until(self.context.screen_end)))?;
            self.state().note(&assessed, to_beat, time, is_retry, started.elapsed());
            self.record(assessed);
        }
        Ok(())
    }

    fn count(&self) -> Result<(), Error> {
        while !self.context.screen_end.has_passed() {
            let to_match = self.state().leaders[0].lower;
            let Some(contender) = self.state().contenders.pop() else { break };
            if contender.upper >= to_match {
                self.record(assess(self.context, contender.schedule, Aim::Count(to_match), full_time(self.context))?);
            }
        }
        Ok(())
    }

    fn record(&self, assessed: Assessed) {
        let mut state = self.state();
        state.add(assessed);
        let best = &state.leaders[0];
        let count = best.count.map(|count| format!(" with {count} lightest logicals")).unwrap_or_default();
        (self.context.progress)(&format!(
            "{} schedules; the best has distance {}{count}",
            state.seen.len(),
            best.lower
        ));
    }
}

impl State {
    fn take_seed(&mut self) -> u64 {
        self.next_seed = self.next_seed.wrapping_add(1);
        self.next_seed
    }

    /// Whether a schedule is new.
    fn admit(&mut self, schedule: &Schedule) -> bool {
        let is_new = self.seen.insert(hash(schedule));
        self.repeats = if is_new { 0 } else { self.repeats + 1 };
        is_new
    }

    /// The one that has had the least time, if it is the turn of the retries.
    fn take_retry(&mut self) -> Option<(Duration, Assessed)> {
        self.unproved.retain(|(_, assessed)| assessed.upper > self.leaders[0].lower);
        let is_due = self.spent[1] < self.spent[0] || self.repeats >= MOST_REPEATS;
        let priority = |&place: &usize| (self.unproved[place].0, Reverse(self.unproved[place].1.lower));
        let place = (0..self.unproved.len()).min_by_key(priority).filter(|_| is_due)?;
        Some(self.unproved.swap_remove(place))
    }

    /// Keeps a schedule for a retry or a count, if it deserves one. It was allowed `time` in each basis, and took
    /// `taken` in all.
    fn note(&mut self, assessed: &Assessed, to_beat: usize, time: Duration, is_retry: bool, taken: Duration) {
        self.spent[usize::from(is_retry)] += taken;
        self.contenders.retain(|contender| contender.schedule != assessed.schedule);
        if assessed.upper >= to_beat {
            self.contenders.push(assessed.clone());
        }
        if assessed.upper > to_beat.max(assessed.lower) {
            self.unproved.push((time, assessed.clone()));
        }
    }

    fn add(&mut self, assessed: Assessed) {
        // Schedules that differ only by a symmetry of the code have equal counts. One of them is enough.
        let is_twin = |leader: &Assessed| leader.count.is_some() && rank(leader) == rank(&assessed);
        if assessed.lower < self.leaders[0].lower || self.leaders.iter().any(is_twin) {
            return;
        }
        self.leaders.retain(|leader| leader.schedule != assessed.schedule);
        self.leaders.push(assessed);
        self.leaders.sort_by_key(rank);
        let mut kept = HashMap::new();
        self.leaders.retain(|leader| {
            *kept.entry(leader.schedule.period()).and_modify(|count| *count += 1).or_insert(1) <= FINALISTS
        });
    }
}

/// Two schedules share one with probability 2⁻⁶⁴, and then one of them is not tried.
fn hash(schedule: &Schedule) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(schedule)
}

/// Lower is better. What is proved comes first.
fn rank(assessed: &Assessed) -> (Reverse<usize>, u128, Reverse<usize>, usize) {
    (Reverse(assessed.lower), assessed.count.unwrap_or(u128::MAX), Reverse(assessed.upper), assessed.schedule.period())
}

fn full_time(context: &Context) -> Duration {
    context.settings.timeout.mul_f64(PROOF_SHARE)
}

fn until(deadline: Deadline) -> Duration {
    Duration::try_from_secs_f64(deadline.seconds_left()).unwrap_or(Duration::MAX)
}

/// `time` is for each basis.
fn assess(context: &Context, schedule: Schedule, aim: Aim, time: Duration) -> Result<Assessed, Error> {
    let mut settings = distance::Settings::default().with_interrupt(context.settings.interrupt.clone());
    settings = match aim {
        Aim::Beat(distance) => settings.with_reject_at(distance),
        Aim::Count(distance) => settings.with_reject_at(distance - 1).with_count(true),
    };
    let mut bases = Vec::new();
    for basis in BASES {
        settings.timeout = Some(time.min(until(context.end)));
        let found = context.setup(&schedule, basis).model(context.code, ANY_P)?.distance(&settings)?;
        if found.upper() <= settings.reject_at {
            return Ok(Assessed { schedule, lower: 1, upper: found.upper(), count: None, tally: Tally::default() });
        }
        bases.push(found);
    }
    let least = |bound: fn(&distance::ModelDistance) -> usize| bases.iter().map(bound).min().unwrap_or(0);
    let (lower, upper) = (least(|found| found.lower()), least(|found| found.upper()));
    let count = bases.iter().filter(|found| found.lower() <= upper).map(|found| found.count()).sum();
    Ok(Assessed { schedule, lower, upper, count, tally: Tally::default() })
}
