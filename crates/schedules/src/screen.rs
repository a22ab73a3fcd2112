//! Ranks drawn schedules by their circuit distance, and then by their number of lightest logicals.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use circuits::{Designer, Schedule};
use rayon::prelude::*;
use sim::Tally;

use crate::{Assessed, BASES, Context, Error, SCREEN_END};

/// For each length of a round. A step more adds noise, and only decoding tells whether fewer logicals make up for it.
const FINALISTS: usize = 4;
/// After this many draws in a row that were all seen before, there are taken to be no others.
const MOST_REPEATS: usize = 2000;
/// The share of the time that the distance in one basis may take.
const PROOF_SHARE: f64 = 0.05;
/// The distance does not depend on it.
const ANY_P: f64 = 0.001;

pub(crate) struct Field {
    pub(crate) default: Assessed,
    /// The best first. All have the same distance.
    pub(crate) finalists: Vec<Assessed>,
    pub(crate) tried: usize,
}

struct State {
    leaders: Vec<Assessed>,
    /// The text of each schedule.
    seen: HashSet<String>,
    repeats: usize,
    next_seed: u64,
}

pub(crate) fn run(context: &Context) -> Result<Field, Error> {
    let default = assess(context, context.code.schedule(), 0)?;
    let seen = HashSet::from([default.schedule.to_text(None)]);
    let next_seed = context.settings.seed.rotate_left(32);
    let state = Mutex::new(State { leaders: vec![default.clone()], seen, repeats: 0, next_seed });
    let designer = Designer::new(&context.code.css, context.code.two_block.as_ref());
    (0..rayon::current_num_threads()).into_par_iter().try_for_each(|_| draw_until_over(context, &designer, &state))?;

    let State { mut leaders, seen, .. } = state.into_inner().unwrap_or_else(PoisonError::into_inner);
    let distance = rank(&leaders[0]).0;
    leaders.retain(|leader| rank(leader).0 == distance);
    if rank(&default).0 == distance && leaders.iter().all(|leader| leader.schedule != default.schedule) {
        leaders.push(default.clone());
    }
    Ok(Field { default, finalists: leaders, tried: seen.len() })
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

fn draw_until_over(context: &Context, designer: &Designer, state: &Mutex<State>) -> Result<(), Error> {
    while context.seconds_until(SCREEN_END) > 0.0 && lock(state).repeats < MOST_REPEATS {
        let seed = lock(state).take_seed();
        let schedule = designer.draw(seed);
        let Some(to_match) = lock(state).admit(&schedule) else { continue };
        let assessed = assess(context, schedule, to_match)?;
        let mut state = lock(state);
        state.add(assessed);
        let best = &state.leaders[0];
        let count = best.count.map(|count| format!(" with {count} lightest logicals")).unwrap_or_default();
        (context.progress)(&format!("{} schedules; the best has distance {}{count}", state.seen.len(), best.lower));
    }
    Ok(())
}

impl State {
    fn take_seed(&mut self) -> u64 {
        self.next_seed = self.next_seed.wrapping_add(1);
        self.next_seed
    }

    /// For a new schedule, the distance that it has to match.
    fn admit(&mut self, schedule: &Schedule) -> Option<usize> {
        let is_new = self.seen.insert(schedule.to_text(None));
        self.repeats = if is_new { 0 } else { self.repeats + 1 };
        is_new.then(|| self.leaders[0].lower)
    }

    fn add(&mut self, assessed: Assessed) {
        // Schedules that differ only by a symmetry of the code have equal counts. One of them is enough.
        let is_twin = |leader: &Assessed| leader.count.is_some() && rank(leader) == rank(&assessed);
        if assessed.upper >= self.leaders[0].lower && !self.leaders.iter().any(is_twin) {
            self.leaders.push(assessed);
            self.leaders.sort_by_key(rank);
            let mut kept = HashMap::new();
            self.leaders.retain(|leader| {
                *kept.entry(leader.schedule.period()).and_modify(|count| *count += 1).or_insert(1) <= FINALISTS
            });
        }
    }
}

/// Lower is better. Where there was no time for a proof, both bounds have a say.
fn rank(assessed: &Assessed) -> (Reverse<(usize, usize)>, u128, usize) {
    let Assessed { lower, upper, count, schedule, .. } = assessed;
    (Reverse((lower + upper, *lower)), count.unwrap_or(u128::MAX), schedule.period())
}

/// It gives up once the distance is known to be below `to_match`.
fn assess(context: &Context, schedule: Schedule, to_match: usize) -> Result<Assessed, Error> {
    let mut settings = distance::Settings::default().with_interrupt(context.settings.interrupt.clone());
    settings = settings.with_reject_at(to_match.saturating_sub(1)).with_count(true);
    let mut bases = Vec::new();
    for basis in BASES {
        let seconds = (PROOF_SHARE * context.settings.timeout.as_secs_f64()).min(context.seconds_until(1.0));
        settings.timeout = Duration::try_from_secs_f64(seconds).ok();
        let found = context.setup(&schedule, basis).model(context.code, ANY_P)?.distance(&settings)?;
        let is_rejected = found.upper() < to_match;
        bases.push(found);
        if is_rejected {
            break;
        }
    }
    let least = |bound: fn(&distance::ModelDistance) -> usize| bases.iter().map(bound).min().unwrap_or(0);
    let (lower, upper) = (least(|found| found.lower()), least(|found| found.upper()));
    let count = bases.iter().filter(|found| found.lower() <= upper).map(|found| found.count()).sum();
    Ok(Assessed { schedule, lower, upper, count, tally: Tally::default() })
}
