//! Exchanges two faults of an explanation for two others with the same sum, each pair as often as it is likely.
//!
//! Say that a data qubit flips and a check of it is then misread. A misreading first, and the flip a round later, can leave
//! the same syndrome. A decoder breaks that tie the same way in every shot, so one pair looks too common and the other too
//! rare. [Swaps](crate::swaps) get from one to the other only by way of a third fault, which is unlikely or may not exist.
//!
//! There are too many such *trades* to list, so each is sought when its pair turns up. A *sweep* offers one to each pair of an
//! explanation's faults, which is Gibbs sampling.

use foldhash::{HashMap, HashSet};
use gf2::{sets, words};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use resources::memory::{Growth, Shortage};

use crate::explanations::{self, Explanation};
use crate::faults::Faults;

/// The filter has so many bits for each fault.
const FILTER_BITS: usize = 64;
/// A key takes 8, and a hash set that doubles holds its old table too.
const BYTES_PER_NEIGHBOUR: usize = 32;

pub(crate) struct Trades {
    at_checks: Vec<Vec<u32>>,
    /// Each check has 64 random bits, and a fault's *signature* is the sum of those of its checks. So signatures add as faults do.
    signatures: Vec<u64>,
    by_signature: HashMap<u64, u32>,
    /// Nearly all lookups miss. This has a one at the low bits of each signature, and tells so sooner.
    filter: Vec<u64>,
    /// The pairs of checks that share a fault, in both orders.
    neighbours: HashSet<u64>,
    /// For each fault, its first check and the last check of any fault that it meets.
    extents: Vec<[usize; 2]>,
}

impl Trades {
    pub(crate) fn new(faults: &Faults) -> Result<Self, Shortage> {
        let (at_checks, mut random) = (faults.at_checks(), Xoshiro256PlusPlus::seed_from_u64(0));
        let of_checks: Vec<u64> = at_checks.iter().map(|_| random.random()).collect();
        let all_checks = || faults.all.iter().map(|fault| &fault.checks[..]);
        let signature = |checks: &[usize]| checks.iter().fold(0, |sum, &check| sum ^ of_checks[check]);
        let signatures: Vec<_> = all_checks().map(signature).collect();

        let mut filter = vec![0; words::count(FILTER_BITS * faults.len().next_power_of_two())];
        for &signature in &signatures {
            let (word, bit) = place_in(&filter, signature);
            filter[word] |= bit;
        }

        let (mut neighbours, mut last_neighbours) = (HashSet::default(), vec![0; at_checks.len()]);
        let mut growth = Growth::new("the trades of faults");
        for checks in all_checks() {
            for &check in checks {
                let known = neighbours.len();
                neighbours.extend(checks.iter().map(|&other| key(check, other)));
                growth.add(BYTES_PER_NEIGHBOUR * (neighbours.len() - known))?;
                last_neighbours[check] = last_neighbours[check].max(checks[checks.len() - 1]);
            }
        }
        let extent =
            |checks: &[usize]| [checks[0], checks.iter().fold(0, |last, &check| last_neighbours[check].max(last))];
        let extents = all_checks().map(extent).collect();
        let by_signature = signatures.iter().copied().zip(0..).collect();
        Ok(Self { at_checks, signatures, by_signature, filter, neighbours, extents })
    }

    /// One sweep of each explanation. The faults are those that it was built for.
    pub(crate) fn sweep(
        &self,
        faults: &Faults,
        odds: &[f64],
        explanations: &mut [Explanation],
        random: &mut Xoshiro256PlusPlus,
    ) {
        explanations::redraw(explanations, random, |explanations, mut random| {
            let mut sum = Vec::new();
            for explanation in explanations {
                // An order that depended on the faults would bias the draws.
                explanation.shuffle(&mut random);
                for places in (0..explanation.len()).flat_map(|second| (0..second).map(move |first| [first, second])) {
                    let [first, second] = places.map(|place| explanation[place] as usize);
                    if self.are_near(faults, first, second) {
                        sets::sum_into(&faults.all[first].checks, &faults.all[second].checks, &mut sum);
                        self.offer(places, &sum, odds, explanation, &mut random);
                    }
                }
            }
        });
    }

    /// Whether some fault meets both. If another pair has the same sum, one of its faults does.
    fn are_near(&self, faults: &Faults, first: usize, second: usize) -> bool {
        let ([first_start, first_end], [second_start, second_end]) = (self.extents[first], self.extents[second]);
        // In a long experiment, this rules out nearly all pairs.
        if first_start > second_end || second_start > first_end {
            return false;
        }
        let [own, others] = [first, second].map(|fault| &faults.all[fault].checks);
        own.iter().any(|&check| others.iter().any(|&other| self.neighbours.contains(&key(check, other))))
    }

    fn find(&self, signature: u64) -> Option<u32> {
        let (word, bit) = place_in(&self.filter, signature);
        if self.filter[word] & bit == 0 { None } else { self.by_signature.get(&signature).copied() }
    }

    /// Fills two places with a pair that has the same `sum` of checks as the faults there.
    fn offer(
        &self,
        places: [usize; 2],
        sum: &[usize],
        odds: &[f64],
        explanation: &mut Explanation,
        random: &mut Xoshiro256PlusPlus,
    ) {
        let weight = |[first, second]: [u32; 2]| odds[first as usize] * odds[second as usize];
        let mut chosen = places.map(|place| explanation[place]);
        let signature = self.signatures[chosen[0] as usize] ^ self.signatures[chosen[1] as usize];
        let mut total = weight(chosen);

        // Just one fault of each pair has this check.
        let quietest = sum.iter().map(|&check| &self.at_checks[check]).min_by_key(|faults| faults.len());
        for &first in quietest.into_iter().flatten() {
            let Some(second) = self.find(signature ^ self.signatures[first as usize]) else { continue };
            if explanation.contains(&first) || explanation.contains(&second) {
                continue;
            }
            total += weight([first, second]);
            if random.random::<f64>() * total < weight([first, second]) {
                chosen = [first, second];
            }
        }
        chosen.shuffle(random);
        [explanation[places[0]], explanation[places[1]]] = chosen;
    }
}

/// A word of the filter, whose length is a power of two, and a bit of that word.
fn place_in(filter: &[u64], signature: u64) -> (usize, u64) {
    ((signature / 64) as usize & (filter.len() - 1), 1 << (signature % 64))
}

/// One word is quicker to hash than two.
fn key(check: usize, other: usize) -> u64 {
    (check as u64) << u32::BITS | other as u64
}

#[cfg(test)]
mod tests {
    use decoding::Problem;
    use gf2::SparseMatrix;

    use super::*;

    #[test]
    fn sweeps_give_each_shortest_path_its_share() {
        // A grid of three checks by two, whose corners 0 and 5 are violated. It has no triple.
        let edges = [[0, 1], [1, 2], [3, 4], [4, 5], [0, 3], [1, 4], [2, 5]];
        let paths = [[0, 1, 6], [0, 3, 5], [2, 3, 4]];
        let priors = vec![0.01, 0.02, 0.03, 0.015, 0.04, 0.05, 0.008];
        let problem = Problem::new(SparseMatrix::from_rows(6, edges).unwrap().transpose(), priors).unwrap();
        let faults = Faults::new(&problem);
        let (trades, odds) =
            (Trades::new(&faults).unwrap(), Vec::from_iter(faults.all.iter().map(|fault| fault.odds())));

        let (mut explanations, mut random) = (vec![paths[0].to_vec(); 20_000], Xoshiro256PlusPlus::seed_from_u64(1));
        (0..20).for_each(|_| trades.sweep(&faults, &odds, &mut explanations, &mut random));

        explanations.iter_mut().for_each(|explanation| explanation.sort_unstable());
        let weights = paths.map(|path| path.map(|fault| odds[fault as usize]).iter().product::<f64>());
        for (path, weight) in paths.iter().zip(weights) {
            let share = explanations.iter().filter(|&explanation| explanation == path).count() as f64 / 20_000.0;
            let exact = weight / weights.iter().sum::<f64>();
            assert!((share - exact).abs() < 0.012, "{path:?}: {share} against {exact}");
        }
    }
}
