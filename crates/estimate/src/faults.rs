//! Independent faults as draws.
//!
//! A fault that is drawn a Poisson number of times with the mean λ = −ln(1 − 2p)/2 is drawn an odd number of times with
//! probability p. One with p above ½ always happens, and is undone with 1 − p. One with p = ½ is a *coin*.

use rand::{RngExt, SeedableRng};
use rand_distr::weighted::WeightedAliasIndex;

pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// A shot's draws, and the seed of its coins.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shot {
    pub(crate) draws: Vec<usize>,
    pub(crate) coins: u64,
}

pub(crate) struct Faults {
    /// For each variable.
    pub(crate) rates: Vec<f64>,
    /// The variables with a rate above 0.
    pub(crate) possible: Vec<usize>,
    /// Of the number of draws.
    pub(crate) mean: f64,
    pub(crate) coins: Vec<usize>,
    pub(crate) certain: Vec<usize>,
    /// `None` if nothing can be drawn.
    picker: Option<WeightedAliasIndex<f64>>,
}

pub(crate) fn rate(prior: f64) -> f64 {
    if prior == 0.5 { 0.0 } else { -(-2.0 * prior.min(1.0 - prior)).ln_1p() / 2.0 }
}

impl Faults {
    pub(crate) fn new(priors: &[f64]) -> Self {
        let rates: Vec<_> = priors.iter().map(|&prior| rate(prior)).collect();
        let those =
            |holds: &dyn Fn(usize) -> bool| (0..priors.len()).filter(|&variable| holds(variable)).collect::<Vec<_>>();
        let possible = those(&|variable| rates[variable] > 0.0);
        Self {
            mean: rates.iter().sum(),
            coins: those(&|variable| priors[variable] == 0.5),
            certain: those(&|variable| priors[variable] > 0.5),
            picker: WeightedAliasIndex::new(possible.iter().map(|&variable| rates[variable]).collect()).ok(),
            possible,
            rates,
        }
    }

    /// The priors under which the draws have this mean.
    pub(crate) fn priors_at(&self, mean: f64) -> Vec<f64> {
        let scale = if self.mean > 0.0 { mean / self.mean } else { 1.0 };
        let mut priors: Vec<_> = self.rates.iter().map(|rate| -(-2.0 * rate * scale).exp_m1() / 2.0).collect();
        self.certain.iter().for_each(|&variable| priors[variable] = 1.0 - priors[variable]);
        self.coins.iter().for_each(|&variable| priors[variable] = 0.5);
        priors
    }

    pub(crate) fn without_coins(&self, variables: &[usize]) -> Vec<usize> {
        variables.iter().copied().filter(|&variable| self.rates[variable] > 0.0).collect()
    }

    pub(crate) fn add_draws(&self, count: usize, random: &mut Random, draws: &mut Vec<usize>) {
        if let Some(picker) = &self.picker {
            draws.extend((0..count).map(|_| self.possible[random.sample(picker)]));
        }
    }

    /// Makes `shot` a new one with this many draws.
    pub(crate) fn redraw(&self, count: usize, random: &mut Random, shot: &mut Shot) {
        shot.draws.clear();
        self.add_draws(count, random, &mut shot.draws);
        shot.coins = random.random();
    }

    /// Adds the variables that a shot flips. One that is listed twice cancels.
    pub(crate) fn list(&self, shot: &Shot, variables: &mut Vec<usize>) {
        variables.extend(shot.draws.iter().chain(&self.certain));
        if !self.coins.is_empty() {
            let mut random = Random::seed_from_u64(shot.coins);
            variables.extend(self.coins.iter().filter(|_| random.random()));
        }
    }
}
