//! Compares schedules by decoding them.

use std::ops::ControlFlow;
use std::time::Duration;

use circuits::Schedule;
use resources::Deadline;
use sim::{DecoderSpec, Stream, Tally, Task};

use crate::context::{BASES, Context};
use crate::{Assessed, Error};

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
        let seconds = context.race_end.seconds_left();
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
            (Purpose::Heat(field.len()), context.race_end.seconds_left() / heats_left / field.len() as f64);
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
        return Ok([measure(context, best, p, Purpose::Check, context.end.seconds_left())?; 2]);
    }
    let seconds = context.end.seconds_left() / 2.0;
    Ok([measure(context, best, p, Purpose::Check, seconds)?, measure(context, default, p, Purpose::Check, seconds)?])
}

/// Both bases together, with the same number of shots in each.
fn measure(context: &Context, schedule: &Schedule, p: f64, purpose: Purpose, seconds: f64) -> Result<Tally, Error> {
    if seconds <= 0.0 {
        return Ok(Tally::default());
    }
    let (offset, max_shots) = match purpose {
        Purpose::Pilot => (0, PILOT_SHOTS),
        Purpose::Check => (1, u64::MAX),
        Purpose::Heat(entrants) => (entrants as u64, u64::MAX),
    };
    let stream = Stream::new(context.settings.seed.rotate_left(32).wrapping_add(offset));
    let limits = sim::Settings::default().with_max_shots(max_shots).with_max_errors(AMPLE_FAILURES);
    let settings = limits.with_stream(stream).with_threads(rayon::current_num_threads());

    let end = Deadline::after(Duration::try_from_secs_f64(seconds).ok());
    let halfway = end.share(0.5);
    let task = |basis| {
        let experiment = context.setup(schedule, basis).on_code(context.code, &[p])?.remove(0);
        Ok::<_, Error>(Task::new(experiment, DecoderSpec::default()))
    };
    let ends = [halfway, end].map(|end| end.with_interrupt(&context.settings.interrupt));
    count_equally([&task(BASES[0])?, &task(BASES[1])?], &settings, ends)
}

/// The sum of two runs of one length. Each has a deadline.
///
/// The second run may end sooner than the first, by its failures or by the clock. Pooled as they are, the counts would then
/// flatter a schedule that is bad in the second basis. So the first run is cut back to the same length.
fn count_equally(
    [first, second]: [&Task; 2],
    settings: &sim::Settings,
    [first_end, second_end]: [Deadline; 2],
) -> Result<Tally, Error> {
    let go_on = |end: Deadline| if end.has_passed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let mut history = Vec::new();
    let long = sim::run(first, settings, Tally::default(), |tally| {
        history.push(*tally);
        go_on(first_end)
    })?;
    let short = sim::run(second, &settings.with_max_shots(long.shots), Tally::default(), |_| go_on(second_end))?;
    let nearest = history.into_iter().rfind(|tally| tally.shots <= short.shots).unwrap_or_default();
    let cut = sim::run(first, &settings.with_max_shots(short.shots), nearest, |_| ControlFlow::Continue(()))?;
    Ok(cut.plus(&short))
}

#[cfg(test)]
mod tests {
    use sim::Experiment;

    use super::*;

    #[test]
    fn both_bases_weigh_the_same_whichever_reaches_its_failures_first() {
        let task = |p: f64| {
            let problem = inputs::model(format!("error({p}) L0").as_bytes()).unwrap();
            Task::new(Experiment::model("coin", problem), DecoderSpec::default())
        };
        let (good, bad, settings) = (task(0.002), task(0.2), sim::Settings::default().with_max_errors(2000));
        for bases in [[&good, &bad], [&bad, &good]] {
            let rate = count_equally(bases, &settings, Default::default()).unwrap().rate();
            assert!((rate / 0.101 - 1.0).abs() < 0.1, "{rate}");
        }
    }
}
