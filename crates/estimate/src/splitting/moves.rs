//! Small changes to a shot, each of which leaves the distribution of all shots as it is.
//!
//! | Move | What it does |
//! |---|---|
//! | Refresh | Drops each draw with some chance, and adds as many new ones as the mean then calls for |
//! | Sweep | The same with a far greater chance, but only outside the core. It stands only if the core stays the same |
//! | Slide | Replaces a draw with one of its neighbours: a fault with which it shares a detector |
//! | Hop | Replaces a draw with a neighbour of another draw |
//!
//! A failure's *core* is the draws that the decoder did not find. They lie along a logical, and the other draws are mere
//! bystanders. A new draw from anywhere would hardly ever land on that logical, so the core changes through slides and hops.

use bp::Problem;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::faults::{Faults, Random, Shot};

/// The chances of a sweep, a refresh and a slide. The rest are hops.
const SWEEP: f64 = 0.4;
const REFRESH: f64 = 0.25;
const SLIDE: f64 = 0.15;
/// A sweep drops one of these shares.
const SWEPT: [f64; 3] = [1.0, 0.5, 0.25];
/// The chance that a refresh also tosses the coins again.
const TOSS: f64 = 0.2;

/// A failing shot.
#[derive(Clone, Default)]
pub(super) struct Member {
    pub(super) shot: Shot,
    /// Ascending.
    pub(super) core: Vec<usize>,
}

impl Member {
    pub(super) fn new(shot: Shot, was_found: impl Fn(usize) -> bool) -> Self {
        let mut core: Vec<_> = shot.draws.iter().copied().filter(|&draw| !was_found(draw)).collect();
        core.sort_unstable();
        Self { shot, core }
    }
}

pub(crate) struct Moves {
    problem: Problem,
    /// For each detector, the running sums of its faults' rates.
    sums: Vec<Vec<f64>>,
}

pub(super) fn poisson_count(mean: f64, random: &mut Random) -> usize {
    rand_distr::Poisson::new(mean).map_or(0, |poisson| random.sample::<f64, _>(poisson) as usize)
}

impl Moves {
    pub(crate) fn new(problem: &Problem, faults: &Faults) -> Self {
        let running_sums = |row: &[usize]| {
            let add = |sum: &mut f64, &variable: &usize| {
                *sum += faults.rates[variable];
                Some(*sum)
            };
            row.iter().scan(0.0, add).collect()
        };
        Self { problem: problem.clone(), sums: problem.graph().checks().rows().map(running_sums).collect() }
    }

    /// The shot after a move, and whether that was a sweep. `None` if it changes nothing or Metropolis's rule refuses it.
    pub(super) fn propose(
        &self,
        member: &Member,
        mean: f64,
        typical_draws: f64,
        faults: &Faults,
        random: &mut Random,
    ) -> Option<(Shot, bool)> {
        let (shot, choice) = (&member.shot, random.random::<f64>());
        let moved = if choice < SWEEP {
            refreshed(shot, &member.core, mean, *SWEPT.choose(random)?, faults, random)
        } else if choice < SWEEP + REFRESH {
            refreshed(shot, &[], mean, typical_draws.max(2.0).recip(), faults, random)
        } else {
            self.replaced(shot, choice < SWEEP + REFRESH + SLIDE, random)
                .filter(|(_, odds)| random.random::<f64>() < *odds)?
                .0
        };
        (moved != *shot).then_some((moved, choice < SWEEP))
    }

    /// After a slide or else a hop, with the odds by which Metropolis's rule keeps it. The rates of the two faults cancel
    /// in those, since a neighbour is picked by its rate.
    pub(crate) fn replaced(&self, shot: &Shot, slides: bool, random: &mut Random) -> Option<(Shot, f64)> {
        let place = (!shot.draws.is_empty()).then(|| random.random_range(0..shot.draws.len()))?;
        let mut moved = shot.clone();
        let old = moved.draws.swap_remove(place);
        let new = self
            .neighbour(if slides { old } else { *moved.draws.choose(random)? }, random)
            .filter(|&new| new != old)?;
        let odds = match slides {
            true => self.detectors(old).len() as f64 / self.detectors(new).len() as f64,
            false => self.pull(&moved.draws, old) / self.pull(&moved.draws, new),
        };
        moved.draws.push(new);
        Some((moved, odds))
    }

    fn detectors(&self, variable: usize) -> &[usize] {
        self.problem.graph().checks_of(variable)
    }

    fn neighbour(&self, variable: usize, random: &mut Random) -> Option<usize> {
        let detector = *self.detectors(variable).choose(random)?;
        let sums = &self.sums[detector];
        let target = random.random::<f64>() * sums.last()?;
        self.problem.graph().checks().row(detector).get(sums.partition_point(|&sum| sum <= target)).copied()
    }

    /// The chance that a hop from any of these draws picks this variable, but for factors that all variables share and for
    /// its own rate.
    fn pull(&self, draws: &[usize], variable: usize) -> f64 {
        let from = |&draw: &usize| {
            let shared = self.detectors(draw).iter().filter(|detector| self.detectors(variable).contains(detector));
            shared
                .filter_map(|&detector| self.sums[detector].last())
                .map(|total| (total * self.detectors(draw).len() as f64).recip())
                .sum::<f64>()
        };
        draws.iter().map(from).sum()
    }
}

fn refreshed(shot: &Shot, kept: &[usize], mean: f64, share: f64, faults: &Faults, random: &mut Random) -> Shot {
    let mut moved = shot.clone();
    moved.draws.retain(|draw| kept.contains(draw) || !random.random_bool(share));
    faults.add_draws(poisson_count(share * mean, random), random, &mut moved.draws);
    if !faults.coins.is_empty() && random.random_bool(TOSS) {
        moved.coins = random.random();
    }
    moved
}

#[cfg(test)]
mod tests {
    use gf2::SparseMatrix;
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn a_long_chain_of_moves_draws_each_fault_and_pair_at_its_rate() {
        let checks = SparseMatrix::from_rows(5, [&[0, 1, 2][..], &[1, 2], &[2, 3]]).unwrap();
        let problem = Problem::new(checks, vec![0.4, 0.1, 0.3, 0.2, 0.25]).unwrap();
        let (faults, random) = (Faults::new(problem.priors()), &mut Random::seed_from_u64(1));
        let moves = Moves::new(&problem, &faults);
        let (mut member, mut counts, mut pairs, steps) = (Member::default(), [0.0; 5], 0.0, 1_000_000);
        for _ in 0..steps {
            // A small share makes refreshes rare, so that a flaw in the other moves shows.
            if let Some((shot, keeps_core)) = moves.propose(&member, faults.mean, 6.0, &faults, random) {
                // In place of a decoder: it finds fault 0 always, and fault 3 if there are few draws.
                let is_light = shot.draws.len() < 3;
                let moved = Member::new(shot, |draw| draw == 0 || (draw == 3 && is_light));
                member = if !keeps_core || moved.core == member.core { moved } else { member };
            }
            let shot = &member.shot;
            shot.draws.iter().for_each(|&draw| counts[draw] += 1.0 / f64::from(steps));
            pairs += [1, 2]
                .map(|fault| shot.draws.iter().filter(|&&draw| draw == fault).count() as f64)
                .iter()
                .product::<f64>();
        }
        assert!(counts.iter().zip(&faults.rates).all(|(count, rate)| (count / rate - 1.0).abs() < 0.04), "{counts:?}");
        assert!((pairs / f64::from(steps) / (faults.rates[1] * faults.rates[2]) - 1.0).abs() < 0.08);
    }
}
