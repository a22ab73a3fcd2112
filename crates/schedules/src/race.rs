//! Compares schedules by decoding them.

use std::ops::ControlFlow;
use std::time::Instant;

use circuits::Schedule;
use sim::{DecoderSpec, Stream, Tally, Task};

use crate::{Assessed, BASES, Context, Error, RACE_END};

/// The error rates that are tried, until a pilot of so many shots in each basis has so many failures.
const RATES: [f64; 8] = [0.001, 0.0015, 0.002, 0.003, 0.004, 0.005, 0.007, 0.01];
const PILOT_SHOTS: u64 = 500;
const PILOT_FAILURES: u64 = 3;
/// More failures than this, in one basis, would tell nothing of use.
const AMPLE_FAILURES: u64 = 5000;

/// Each use of shots has a seed of its own.
#[derive(Clone, Copy)]
enum Purpose {
    Pilot,
    Heat(usize),
    Check,
}

/// The lowest rate at which failures are common enough to compare.
pub(crate) fn telling_rate(context: &Context, schedule: &Schedule) -> Result<f64, Error> {
    for p in RATES {
        let seconds = context.seconds_until(RACE_END);
        if seconds == 0.0 || measure(context, schedule, p, Purpose::Pilot, seconds)?.errors >= PILOT_FAILURES {
            return Ok(p);
        }
    }
    Ok(RATES[RATES.len() - 1])
}

/// Each heat gets the same time, and keeps the better half. Without time, the first of the field wins.
pub(crate) fn winner(context: &Context, mut field: Vec<Assessed>, p: f64) -> Result<Assessed, Error> {
    while field.len() > 1 {
        (context.progress)(&format!("decoding the best {} at p = {p}", field.len()));
        let heats_left = f64::from(field.len().next_power_of_two().ilog2());
        let (purpose, seconds) =
            (Purpose::Heat(field.len()), context.seconds_until(RACE_END) / heats_left / field.len() as f64);
        for entrant in &mut field {
            let heat = measure(context, &entrant.schedule, p, purpose, seconds)?;
            entrant.tally = entrant.tally.plus(&heat);
        }
        if field.iter().all(|entrant| entrant.tally.shots > 0) {
            field.sort_by(|a, b| a.tally.rate().total_cmp(&b.tally.rate()));
        }
        field.truncate(field.len().div_ceil(2));
    }
    Ok(field.remove(0))
}

/// The failures of each, on shots that had no part in the choice.
pub(crate) fn check(context: &Context, [best, default]: [&Schedule; 2], p: f64) -> Result<[Tally; 2], Error> {
    (context.progress)(&format!("comparing the winner with the default at p = {p}"));
    if best == default {
        return Ok([measure(context, best, p, Purpose::Check, context.seconds_until(1.0))?; 2]);
    }
    let seconds = context.seconds_until(1.0) / 2.0;
    Ok([measure(context, best, p, Purpose::Check, seconds)?, measure(context, default, p, Purpose::Check, seconds)?])
}

/// Both bases together, with about as many shots in each.
fn measure(context: &Context, schedule: &Schedule, p: f64, purpose: Purpose, seconds: f64) -> Result<Tally, Error> {
    let (offset, mut max_shots) = match purpose {
        Purpose::Pilot => (0, PILOT_SHOTS),
        Purpose::Check => (1, u64::MAX),
        Purpose::Heat(entrants) => (entrants as u64, u64::MAX),
    };
    let stream = Stream::new(context.settings.seed.rotate_left(32).wrapping_add(offset));
    let mut total = Tally::default();
    for basis in BASES.into_iter().filter(|_| seconds > 0.0) {
        let started = Instant::now();
        let experiment = context.setup(schedule, basis).on_code(context.code, &[p])?.remove(0);
        let limits = sim::Settings::default().with_max_shots(max_shots).with_max_errors(AMPLE_FAILURES);
        let settings = limits.with_stream(stream).with_threads(rayon::current_num_threads());
        let tally = sim::run(&Task::new(experiment, DecoderSpec::default()), &settings, Tally::default(), |_| {
            let has_time =
                started.elapsed().as_secs_f64() < seconds / BASES.len() as f64 && context.seconds_until(1.0) > 0.0;
            if has_time { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        max_shots = tally.shots;
        total = total.plus(&tally);
    }
    Ok(total)
}
