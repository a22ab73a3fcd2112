//! Splitting, after Bravyi and Vargo (arXiv:1308.6270).
//!
//! A run starts with a *population* of failing shots, sampled directly at a mean at which failures are common. Then the
//! mean is lowered a step at a time:
//!
//! 1. Each member is weighted by how much less likely its number of draws has become. The mean weight is the ratio
//!    between the two failure rates.
//! 2. The population is drawn again by those weights, so that light members multiply.
//! 3. All members make [moves], each of which stands only if the shot still fails. They are decoded as one batch.
//!
//! Say that the rate is 10⁻² at a mean of 20, and that at 17 the mean weight is 0.2. The rate there is then 2·10⁻³.
//!
//! A run can look healthy and be far too low, if its members have not found the failures that matter at the end. So the
//! interval comes from independent runs alone.

pub(crate) mod moves;

use rand::{RngExt, SeedableRng};

use self::moves::{Moves, poisson_count};
use crate::clock::Clock;
use crate::evidence::{Evidence, Run};
use crate::faults::{Faults, Random, Shot};
use crate::judge::Judge;
use crate::statistics::{Interval, student};

/// A step lowers the logarithm of the mean by this, over the deviation of the members' draws if that is above 1.
const STEP: f64 = 0.7;
const MOVES_PER_STEP: usize = 40;
/// Fewer runs than this give no interval. Small runs count for less.
const FEWEST_RUNS: f64 = 5.0;

/// What the runs of one campaign share.
pub(crate) struct Ladder<'a> {
    pub(crate) faults: &'a Faults,
    pub(crate) moves: &'a Moves,
    pub(crate) start: f64,
    /// The means at which a rate is wanted, falling. None is above the start.
    pub(crate) means: &'a [f64],
}

impl Ladder<'_> {
    /// One run, and its lightest member.
    pub(crate) fn descend(
        &self,
        population: usize,
        seed: u64,
        judge: &mut Judge,
        clock: &Clock,
    ) -> Result<(Run, Option<Shot>), bp::Error> {
        let random = &mut Random::seed_from_u64(seed);
        let (mut members, mut rate) = self.first_members(population, judge, random, clock)?;
        let (mut mean, mut rates, mut has_moved) = (self.start, Vec::new(), true);
        for &wanted in self.means {
            while mean > wanted {
                if !std::mem::take(&mut has_moved) {
                    self.make_moves(&mut members, mean, judge, random, clock)?;
                }
                let next = wanted.max(mean * (-STEP / draws_of(&members).1.max(1.0)).exp());
                let weight = |member: &Shot| (mean - next + member.draws.len() as f64 * (next / mean).ln()).exp();
                let weights: Vec<_> = members.iter().map(weight).collect();
                rate *= weights.iter().sum::<f64>() / population as f64;
                members = resampled(&members, &weights, random);
                mean = next;
            }
            rates.push((wanted, rate));
        }
        Ok((Run { population, rates }, members.into_iter().min_by_key(|member| member.draws.len())))
    }

    /// The first failures at the start, and the rate there.
    fn first_members(
        &self,
        population: usize,
        judge: &mut Judge,
        random: &mut Random,
        clock: &Clock,
    ) -> Result<(Vec<Shot>, f64), bp::Error> {
        let (mut members, mut trials) = (Vec::new(), 0u64);
        let mut shots = vec![Shot::default(); (8 * population).min(judge.batch_size())];
        loop {
            shots.iter_mut().for_each(|shot| self.faults.redraw(poisson_count(self.start, random), random, shot));
            for (shot, verdict) in shots.iter().zip(judge.decide_shots(&shots, self.faults, clock)?) {
                trials += 1;
                members.extend(verdict.fails.then(|| shot.clone()));
                if members.len() == population {
                    // Stopping at a failure favours high rates. Leaving that one out undoes it exactly.
                    return Ok((members, (population - 1) as f64 / (trials - 1) as f64));
                }
            }
        }
    }

    fn make_moves(
        &self,
        members: &mut [Shot],
        mean: f64,
        judge: &mut Judge,
        random: &mut Random,
        clock: &Clock,
    ) -> Result<(), bp::Error> {
        let (typical_draws, _) = draws_of(members);
        for _ in 0..MOVES_PER_STEP {
            let propose =
                |(place, member)| Some((place, self.moves.propose(member, mean, typical_draws, self.faults, random)?));
            let (places, proposals): (Vec<_>, Vec<_>) = members.iter().enumerate().filter_map(propose).collect();
            let verdicts = judge.decide_shots(&proposals, self.faults, clock)?;
            for ((place, proposal), _) in
                places.into_iter().zip(proposals).zip(verdicts).filter(|(_, verdict)| verdict.fails)
            {
                members[place] = proposal;
            }
        }
        Ok(())
    }
}

/// The mean and the deviation of the members' numbers of draws.
fn draws_of(members: &[Shot]) -> (f64, f64) {
    let moment = |power| {
        members.iter().map(|member| (member.draws.len() as f64).powi(power)).sum::<f64>() / members.len() as f64
    };
    (moment(1), (moment(2) - moment(1).powi(2)).max(0.0).sqrt())
}

/// Evenly spaced picks along the summed weights, which adds the least noise.
fn resampled(members: &[Shot], weights: &[f64], random: &mut Random) -> Vec<Shot> {
    let spacing = weights.iter().sum::<f64>() / members.len() as f64;
    let offset: f64 = random.random();
    let (mut place, mut reached) = (0, weights[0]);
    let pick = |index: usize| {
        while reached < (index as f64 + offset) * spacing && place + 1 < members.len() {
            place += 1;
            reached += weights[place];
        }
        members[place].clone()
    };
    (0..members.len()).map(pick).collect()
}

/// The mean of the runs that passed this mean, weighted by their populations. `None` if they are too few.
pub(crate) fn interval(evidence: &Evidence, mean: f64) -> Option<Interval> {
    let at_mean = |run: &Run| Some((run.population as f64, run.rates.iter().find(|(own, _)| *own == mean)?.1));
    let runs: Vec<_> = evidence.runs.iter().filter_map(at_mean).collect();
    let total: f64 = runs.iter().map(|(population, _)| population).sum();
    let count = runs.iter().map(|(population, _)| (population / total).powi(2)).sum::<f64>().recip();
    let rate: f64 = runs.iter().map(|(population, rate)| population / total * rate).sum();
    if runs.is_empty() || count < FEWEST_RUNS - 1e-9 || rate <= 0.0 {
        return None;
    }
    let squares: f64 = runs.iter().map(|(population, own)| (population / total * (own / rate - 1.0)).powi(2)).sum();
    let factor = (student(count - 1.0) * (squares * count / (count - 1.0)).sqrt()).exp();
    Some(Interval { rate: rate.min(1.0), low: (rate / factor).min(1.0), high: (rate * factor).min(1.0) })
}
