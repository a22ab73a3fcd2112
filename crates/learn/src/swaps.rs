//! Turns a shot's explanation into others, each as often as it is likely.
//!
//! A *triple* is three faults whose checks cancel, such as the X, the Z and the Y of a qubit. Flipping all three keeps the
//! syndrome. Say that Y has the odds 0.0003, and X and Z have 0.02 each. A decoder then never answers Y, and counting its
//! answers would soon give Y the prior 0. A swap makes X and Z into Y with the probability 3 / (3 + 4).
//!
//! A *sweep* offers each triple once, which is Gibbs sampling. Longer ways to cancel are reached by several swaps in turn.

use gf2::{sets, words};
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;
use resources::memory::{Growth, Shortage};

use crate::explanations::{self, Explanation};
use crate::faults::Faults;

pub(crate) struct Swaps {
    triples: Vec<[u32; 3]>,
    /// For each fault, its triples.
    of_faults: Vec<Vec<u32>>,
}

impl Swaps {
    pub(crate) fn new(faults: &Faults) -> Result<Self, Shortage> {
        let mut swaps = Self { triples: Vec::new(), of_faults: vec![Vec::new(); faults.len()] };
        let (at_checks, mut growth) = (faults.at_checks(), Growth::new("the swaps of faults"));
        let mut sum = Vec::new();
        for (first, fault) in (0..).zip(&faults.all) {
            // Just one of the other two has this check, so each triple is met once from its first fault.
            let quietest = fault.checks.iter().map(|&check| &at_checks[check]).min_by_key(|others| others.len());
            for &second in quietest.into_iter().flatten().filter(|&&second| second > first) {
                sets::sum_into(&fault.checks, &faults.all[second as usize].checks, &mut sum);
                if let Some(third) = faults.find(&sum).filter(|&third| third > first as usize) {
                    growth.add(4 * size_of::<[u32; 3]>())?;
                    swaps.add([first, second, third as u32]);
                }
            }
        }
        Ok(swaps)
    }

    fn add(&mut self, triple: [u32; 3]) {
        triple.iter().for_each(|&fault| self.of_faults[fault as usize].push(self.triples.len() as u32));
        self.triples.push(triple);
    }

    /// One sweep of each explanation.
    pub(crate) fn sweep(&self, odds: &[f64], explanations: &mut [Explanation], random: &mut Xoshiro256PlusPlus) {
        explanations::redraw(explanations, random, |explanations, random| {
            let mut sweep = Sweep {
                swaps: self,
                odds,
                random,
                has_fault: vec![false; odds.len()],
                waiting: vec![0; words::count(self.triples.len())],
            };
            explanations.iter_mut().for_each(|explanation| sweep.run(explanation));
        });
    }
}

struct Sweep<'a> {
    swaps: &'a Swaps,
    odds: &'a [f64],
    random: Xoshiro256PlusPlus,
    has_fault: Vec<bool>,
    /// A bit for each triple that is yet to be offered. One without a fault in the explanation would all but never flip.
    waiting: Vec<u64>,
}

impl Sweep<'_> {
    fn run(&mut self, explanation: &mut Explanation) {
        explanation.iter().for_each(|&fault| self.enter(fault, 0));
        for word in 0..self.waiting.len() {
            while self.waiting[word] != 0 {
                let triple = 64 * word + self.waiting[word].trailing_zeros() as usize;
                words::flip(&mut self.waiting, triple);
                self.offer(triple, explanation);
            }
        }
        // This drops the faults that have left, and the second copy of those that came back.
        explanation.retain(|&fault| std::mem::take(&mut self.has_fault[fault as usize]));
    }

    fn offer(&mut self, triple: usize, explanation: &mut Explanation) {
        let faults = self.swaps.triples[triple];
        let (mut now, mut swapped) = (1.0, 1.0);
        for fault in faults.map(|fault| fault as usize) {
            *(if self.has_fault[fault] { &mut now } else { &mut swapped }) *= self.odds[fault];
        }
        if self.random.random::<f64>() * (now + swapped) >= swapped {
            return;
        }
        for fault in faults {
            if !std::mem::take(&mut self.has_fault[fault as usize]) {
                explanation.push(fault);
                self.enter(fault, triple + 1);
            }
        }
    }

    /// The sweep has passed the triples before `next_triple`.
    fn enter(&mut self, fault: u32, next_triple: usize) {
        self.has_fault[fault as usize] = true;
        for triple in self.swaps.of_faults[fault as usize].iter().map(|&triple| triple as usize) {
            self.waiting[triple / 64] |= u64::from(triple >= next_triple) << (triple % 64);
        }
    }
}

#[cfg(test)]
mod tests {
    use decoding::Problem;
    use gf2::SparseMatrix;
    use rand::SeedableRng;

    use super::*;
    use crate::explanations::count;

    #[test]
    fn sweeps_reach_the_exact_posterior() {
        // Every nonempty set of three checks is a fault, and the syndrome is that of the first.
        let sets: Vec<Vec<usize>> = (1..8u64).map(|set| words::support(&[set]).collect()).collect();
        let priors = vec![0.001, 0.02, 0.03, 0.01, 0.04, 0.002, 0.015];
        let problem = Problem::new(SparseMatrix::from_rows(3, &sets).unwrap().transpose(), priors).unwrap();
        let faults = Faults::new(&problem);
        let (swaps, odds) = (Swaps::new(&faults).unwrap(), Vec::from_iter(faults.all.iter().map(|fault| fault.odds())));
        assert_eq!(swaps.triples.len(), 7);

        let (mut explanations, mut random) = (vec![vec![0]; 40_000], Xoshiro256PlusPlus::seed_from_u64(1));
        (0..30).for_each(|_| swaps.sweep(&odds, &mut explanations, &mut random));

        let members = |set: u64| words::support(&[set]).collect::<Vec<_>>();
        let solutions = (0..128).map(members).filter(|set| set.iter().fold(0, |sum, fault| sum ^ (fault + 1)) == 1);
        let weight = |set: Vec<usize>| set.iter().map(|&fault| odds[fault]).product::<f64>();
        let total: f64 = solutions.clone().map(weight).sum();
        for (fault, count) in count(&explanations, 7).into_iter().enumerate() {
            let exact = solutions.clone().filter(|set| set.contains(&fault)).map(weight).sum::<f64>() / total;
            assert!((count / 40_000.0 - exact).abs() < 0.01, "fault {fault}: {count} against {exact}");
        }
    }
}
