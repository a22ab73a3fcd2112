//! Splitting, after Bravyi and Vargo (arXiv:1308.6270).
//!
//! A run starts from *founders*: failing shots that are sampled directly, at as low a mean as there is time for. Copies of
//! them make up its *population*. Then the mean is lowered a step at a time:
//!
//! 1. Each member is weighted by how much less likely its number of draws has become. The mean weight is the ratio
//!    between the two failure rates.
//! 2. The population is drawn again by those weights, so that light members multiply.
//! 3. All members make [moves], each of which stands only if the shot still fails. They are decoded as one batch.
//!
//! Say that the rate is 10⁻² at a mean of 20, and that at 17 the mean weight is 0.2. The rate there is then 2·10⁻³.
//!
//! A run can look healthy and be far too low, if its members have not found the failures that matter at the end. So the
//! interval comes from independent runs alone, and failures that are [known] beforehand are sampled apart.

pub(crate) mod known;
pub(crate) mod moves;

use std::time::Instant;

use gf2::words;
use rand::{RngExt, SeedableRng};

use self::known::Known;
use self::moves::{Member, Moves, poisson_count};
use crate::evidence::{Evidence, Run};
use crate::faults::{Faults, Random, Shot};
use crate::judge::Judge;
use crate::statistics::{Interval, student};
use resources::Deadline;

/// A step lowers the logarithm of the mean by this, over the deviation of the members' draws if that is above 1.
const STEP: f64 = 0.7;
const MOVES_PER_STEP: usize = 12;
/// With one member for each founder, the descent adds about this many times the variance that the founders bring.
const DRIFT: usize = 3;
/// Fewer runs than this give no interval. Small runs count for less.
const FEWEST_RUNS: f64 = 5.0;
/// The shots that hold a known set, for each member of the population.
const KNOWN_SHOTS: usize = 4;
/// The populations have missed a kind of failure if they give less than this share of the rate.
const LEAST_PLAIN_SHARE: f64 = 0.5;

/// What the runs of one campaign share.
pub(crate) struct Ladder<'a> {
    pub(crate) faults: &'a Faults,
    pub(crate) moves: &'a Moves,
    pub(crate) start: f64,
    pub(crate) founders: usize,
    /// The means at which a rate is wanted, falling. None is above the start.
    pub(crate) means: &'a [f64],
    pub(crate) known: &'a Known,
}

/// What a run gives.
pub(crate) struct Descent {
    pub(crate) run: Run,
    pub(crate) lightest: Option<Shot>,
    /// The time for the founders, and for the rest.
    pub(crate) seconds: [f64; 2],
}

impl Ladder<'_> {
    pub(crate) fn descend(
        &self,
        population: usize,
        seed: u64,
        judge: &mut Judge,
        deadline: &Deadline,
    ) -> Result<Descent, bp::Error> {
        let (random, started) = (&mut Random::seed_from_u64(seed), Instant::now());
        let (founders, mut rate) = self.find_founders(judge, random, deadline)?;
        let founding = started.elapsed().as_secs_f64();
        let mut members = resampled(&founders, &vec![1.0; founders.len()], population, random);
        let (mut mean, mut rates, mut plain_rates) = (self.start, Vec::new(), Vec::new());
        for &wanted in self.means {
            while mean > wanted {
                self.make_moves(&mut members, mean, judge, random, deadline)?;
                let next = wanted.max(mean * (-STEP / draws_of(&members).1.max(1.0)).exp());
                let weight =
                    |member: &Member| (mean - next + member.shot.draws.len() as f64 * (next / mean).ln()).exp();
                let weights: Vec<_> = members.iter().map(weight).collect();
                rate *= weights.iter().sum::<f64>() / population as f64;
                members = resampled(&members, &weights, population, random);
                mean = next;
            }
            let unknown = members.iter().filter(|member| self.known.ways(&member.shot.draws) == 0.0).count();
            let of_known = self.known.rate(wanted, KNOWN_SHOTS * population, self.faults, judge, random, deadline)?;
            rates.push((wanted, of_known + rate * unknown as f64 / population as f64));
            plain_rates.push(rate);
        }
        let worth = population * self.founders / (population + DRIFT * self.founders);
        Ok(Descent {
            run: Run { worth, rates, plain_rates: Some(plain_rates), knew_all: self.known.is_complete },
            lightest: members.into_iter().map(|member| member.shot).min_by_key(|shot| shot.draws.len()),
            seconds: [founding, started.elapsed().as_secs_f64() - founding],
        })
    }

    /// The first failures at the start, and the rate there.
    fn find_founders(
        &self,
        judge: &mut Judge,
        random: &mut Random,
        deadline: &Deadline,
    ) -> Result<(Vec<Member>, f64), bp::Error> {
        let (mut founders, mut trials) = (Vec::new(), 0);
        loop {
            let mut shots = vec![Shot::default(); (trials / 4).max(self.founders).min(judge.batch_size())];
            shots.iter_mut().for_each(|shot| self.faults.redraw(poisson_count(self.start, random), random, shot));
            for (place, member) in self.failing(&shots, judge, deadline)? {
                founders.push(member);
                if founders.len() == self.founders {
                    // Stopping at a failure favours high rates. Leaving that one out undoes it exactly.
                    return Ok((founders, (self.founders - 1) as f64 / (trials + place) as f64));
                }
            }
            trials += shots.len();
        }
    }

    fn make_moves(
        &self,
        members: &mut [Member],
        mean: f64,
        judge: &mut Judge,
        random: &mut Random,
        deadline: &Deadline,
    ) -> Result<(), bp::Error> {
        let (typical_draws, _) = draws_of(members);
        for _ in 0..MOVES_PER_STEP {
            let propose = |(place, member)| {
                let (shot, keeps_core) = self.moves.propose(member, mean, typical_draws, self.faults, random)?;
                Some(((place, keeps_core), shot))
            };
            let (origins, proposals): (Vec<_>, Vec<_>) = members.iter().enumerate().filter_map(propose).collect();
            for (proposal, moved) in self.failing(&proposals, judge, deadline)? {
                let (place, keeps_core) = origins[proposal];
                if !keeps_core || moved.core == members[place].core {
                    members[place] = moved;
                }
            }
        }
        Ok(())
    }

    /// The shots that fail, each with its place.
    fn failing(
        &self,
        shots: &[Shot],
        judge: &mut Judge,
        deadline: &Deadline,
    ) -> Result<Vec<(usize, Member)>, bp::Error> {
        let mut failing = Vec::new();
        let list = |shot: usize, variables: &mut Vec<usize>| self.faults.list(&shots[shot], variables);
        judge.decide_then(shots.len(), deadline, list, |shot, correction| {
            failing.push((shot, Member::new(shots[shot].clone(), |variable| words::get(correction, variable))));
        })?;
        Ok(failing)
    }
}

/// The mean and the deviation of the members' numbers of draws.
fn draws_of(members: &[Member]) -> (f64, f64) {
    let moment = |power| {
        members.iter().map(|member| (member.shot.draws.len() as f64).powi(power)).sum::<f64>() / members.len() as f64
    };
    (moment(1), (moment(2) - moment(1).powi(2)).max(0.0).sqrt())
}

/// Evenly spaced picks along the summed weights, which adds the least noise.
fn resampled(members: &[Member], weights: &[f64], count: usize, random: &mut Random) -> Vec<Member> {
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let offset: f64 = random.random();
    let (mut place, mut reached) = (0, weights[0]);
    let pick = |index: usize| {
        while reached < (index as f64 + offset) * spacing && place + 1 < members.len() {
            place += 1;
            reached += weights[place];
        }
        members[place].clone()
    };
    (0..count).map(pick).collect()
}

/// What the runs say at one mean.
#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Measured(Interval),
    /// The populations have missed a kind of failure, of which only a part is known.
    AtLeast(f64),
}

/// One run at one mean.
struct Reading {
    worth: f64,
    rate: f64,
    /// The rate without the known sets, where there may be more of them.
    doubted_rate: f64,
}

/// The mean of the runs that passed this mean, weighted by their worth. `None` if they are too few.
pub(crate) fn verdict(evidence: &Evidence, mean: f64) -> Option<Verdict> {
    let read = |run: &Run| {
        let place = run.rates.iter().position(|(own, _)| *own == mean)?;
        let (worth, rate) = (run.worth as f64, run.rates[place].1);
        match &run.plain_rates {
            Some(plain) => {
                Some(Reading { worth, rate, doubted_rate: if run.knew_all { rate } else { *plain.get(place)? } })
            }
            // Such a run has missed what is known by now, if it lies below that.
            None => (rate >= evidence.floor(mean)).then_some(Reading { worth, rate, doubted_rate: rate }),
        }
    };
    let runs: Vec<_> = evidence.runs.iter().filter_map(read).collect();
    let total: f64 = runs.iter().map(|run| run.worth).sum();
    let weighted = |value: &dyn Fn(&Reading) -> f64| runs.iter().map(|run| run.worth / total * value(run)).sum::<f64>();
    let (count, rate) = (weighted(&|run| run.worth / total).recip(), weighted(&|run| run.rate));
    if runs.is_empty() || count < FEWEST_RUNS - 1e-9 || rate <= 0.0 {
        return None;
    }
    let squares = weighted(&|run| run.worth / total * (run.rate / rate - 1.0).powi(2));
    // Runs that agree exactly still leave room for an outcome that none of their shots had, by the rule of three.
    let width = (student(count - 1.0) * (squares * count / (count - 1.0)).sqrt()).max(3.0 / total / KNOWN_SHOTS as f64);
    let [low, high] = [-width, width].map(|width| (rate * width.exp()).min(1.0));
    Some(match weighted(&|run| run.doubted_rate) >= LEAST_PLAIN_SHARE * rate {
        true => Verdict::Measured(Interval { rate: rate.min(1.0), low, high }),
        false => Verdict::AtLeast(low),
    })
}
