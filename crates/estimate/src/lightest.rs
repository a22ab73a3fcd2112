//! Strips a failing shot down, to show the decoder's error floor.

use gf2::words;
use rand::{RngExt, SeedableRng};

use crate::faults::{Faults, Random, Shot};
use crate::judge::{Judge, in_time};
use crate::splitting::moves::Moves;
use resources::Deadline;

const TRIALS_PER_ROUND: usize = 64;
/// The search ends after this many rounds without a lighter failure.
const MOST_IDLE_ROUNDS: usize = 40;

/// The lightest error that was seen to fail.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lightest {
    /// Its variables, ascending. Those with a prior of ½ or more are left out unless they differ from what is usual.
    pub faults: Vec<usize>,
    /// The weight of the decoder's answer, unless that does not even have the syndrome.
    pub answer_weight: Option<usize>,
    /// How much likelier the error is than that answer, in nats. If it is well above 0, a better decoder would not fail.
    pub lead: Option<f64>,
}

/// Drops draws for as long as the shot still fails, and where none can go, moves one and tries again.
pub(crate) fn strip(
    mut shot: Shot,
    faults: &Faults,
    moves: &Moves,
    judge: &mut Judge,
    seed: u64,
    deadline: &Deadline,
) -> Result<Option<Lightest>, bp::Error> {
    let random = &mut Random::seed_from_u64(seed);
    let (mut lightest, mut idle_rounds) = (None, 0);
    while idle_rounds < MOST_IDLE_ROUNDS {
        shot = without_pairs(shot);
        if idle_rounds == 0 {
            let Some(described) = in_time(describe(&shot, faults, judge, deadline))? else { break };
            lightest = Some(described);
        }
        let trials: Vec<_> = (0..TRIALS_PER_ROUND).map(|trial| vary(&shot, trial, moves, random)).collect();
        let Some(verdicts) = in_time(judge.decide_shots(&trials, faults, deadline))? else { break };
        let failing = trials.into_iter().zip(verdicts).filter(|(_, verdict)| verdict.fails).map(|(trial, _)| trial);
        let best = failing
            .filter(|trial| *trial != shot)
            .min_by_key(|trial| trial.draws.len())
            .unwrap_or_else(|| shot.clone());
        idle_rounds = if best.draws.len() < shot.draws.len() { 0 } else { idle_rounds + 1 };
        shot = best;
    }
    Ok(lightest)
}

/// Half the trials drop draws, from one up to a third of them.
fn vary(shot: &Shot, trial: usize, moves: &Moves, random: &mut Random) -> Shot {
    if trial % 2 == 1 {
        return moves.replaced(shot, trial % 4 == 1, random).map_or_else(|| shot.clone(), |(moved, _)| moved);
    }
    let mut lighter = shot.clone();
    let count = 1 + shot.draws.len() * trial * trial / (3 * TRIALS_PER_ROUND * TRIALS_PER_ROUND);
    for left in (1..=shot.draws.len()).rev().take(count) {
        lighter.draws.swap_remove(random.random_range(0..left));
    }
    lighter
}

fn without_pairs(mut shot: Shot) -> Shot {
    shot.draws = gf2::sets::odd_entries(&mut shot.draws).collect();
    shot
}

fn describe(shot: &Shot, faults: &Faults, judge: &mut Judge, deadline: &Deadline) -> Result<Lightest, bp::Error> {
    judge.decide_shots(std::slice::from_ref(shot), faults, deadline)?;
    let (mut variables, mut error) = (Vec::new(), vec![0; words::count(faults.rates.len())]);
    faults.list(shot, &mut variables);
    variables.into_iter().for_each(|variable| words::flip(&mut error, variable));
    let answer = judge.last_correction();
    let lead = answer.map(|answer| judge.problem().cost(answer) - judge.problem().cost(&error));
    Ok(Lightest { faults: shot.draws.clone(), answer_weight: answer.map(words::weight), lead })
}
