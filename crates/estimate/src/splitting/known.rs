//! The share of the rate that comes from light failures that are already known.
//!
//! A population finds only the failures that are common where it starts. One fault of prior 10⁻¹² that flips an observable
//! is not, and yet it may be nearly all of the rate at the end. So the failing shots are divided in two. Those that hold a
//! *known set* are sampled here, and splitting answers only for the others.
//!
//! The method is Karp and Luby's. Pick a known set by its probability, add the usual random draws to it, and decode. A shot
//! that holds n known sets could have been made in n ways, so its failure counts 1/n. With one known set of probability
//! 10⁻¹² and 9 of 10 such shots failing, the share is 9·10⁻¹³. That is unbiased whichever sets are known.

use std::collections::HashMap;

use rand::RngExt;
use rand_distr::weighted::WeightedAliasIndex;

use super::moves::poisson_count;
use crate::faults::{Faults, Random, Shot};
use crate::judge::Judge;
use resources::Deadline;

/// Failing sets of faults, none of which holds an earlier one.
#[derive(Default)]
pub(crate) struct Known {
    /// Each is ascending.
    sets: Vec<Vec<usize>>,
    /// The places of those that start with each fault.
    by_first: HashMap<usize, Vec<usize>>,
    /// Whether the search for more ran out of sets that matter, and not out of time or room.
    pub(crate) is_complete: bool,
}

impl Known {
    /// Returns whether the set is new: not empty, and with no known set inside it.
    pub(crate) fn add(&mut self, set: &[usize]) -> bool {
        let Some(&first) = set.first().filter(|_| self.ways(set) == 0.0) else { return false };
        self.by_first.entry(first).or_default().push(self.sets.len());
        self.sets.push(set.to_vec());
        true
    }

    /// In how many ways a known set can be picked out of these draws.
    pub(super) fn ways(&self, draws: &[usize]) -> f64 {
        let mut sorted = draws.to_vec();
        sorted.sort_unstable();
        let copies =
            |fault: &usize| sorted.partition_point(|draw| draw <= fault) - sorted.partition_point(|draw| draw < fault);
        let ways_for = |&place: &usize| self.sets[place].iter().map(|fault| copies(fault) as f64).product::<f64>();
        let firsts = sorted.chunk_by(|a, b| a == b).filter_map(|run| self.by_first.get(&run[0]));
        firsts.flatten().map(ways_for).sum()
    }

    /// The rate at this mean of the failing shots that hold a known set, from `count` shots.
    pub(super) fn rate(
        &self,
        mean: f64,
        count: usize,
        faults: &Faults,
        judge: &mut Judge,
        random: &mut Random,
        deadline: &Deadline,
    ) -> Result<f64, bp::Error> {
        let scale = mean / faults.mean;
        let weight = |set: &Vec<usize>| set.iter().map(|&fault| scale * faults.rates[fault]).product::<f64>();
        let weights: Vec<_> = self.sets.iter().map(weight).collect();
        let total: f64 = weights.iter().sum();
        let Ok(picker) = WeightedAliasIndex::new(weights) else { return Ok(0.0) };
        let mut shots = vec![Shot::default(); count];
        for shot in &mut shots {
            faults.redraw(poisson_count(mean, random), random, shot);
            shot.draws.extend(&self.sets[random.sample(&picker)]);
        }
        let verdicts = judge.decide_shots(&shots, faults, deadline)?;
        let failing = shots.iter().zip(verdicts).filter(|(_, verdict)| verdict.fails);
        Ok(total * failing.map(|(shot, _)| self.ways(&shot.draws).recip()).sum::<f64>() / count as f64)
    }
}
