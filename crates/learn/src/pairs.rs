//! Finds faults that the model lacks.
//!
//! Where such a fault strikes, the explanation has two known ones that add up to it. So those two come together more often
//! than their frequencies say. With 50,000 shots, and two faults of 0.01 each, 5 shots should have both. If 40 do, their sum
//! becomes a fault with the prior 35 / 50,000. A pair is counted over all the rounds in which it can occur.
//!
//! Millions of pairs are tried, and some look odd by chance. The rule of Benjamini and Hochberg sets the bar: very high if
//! the model lacks nothing, and lower the more it is found to lack.

use gf2::sets;
use rayon::prelude::*;

use crate::explanations::Explanation;
use crate::faults::{Faults, LARGEST_PRIOR};
use crate::repeats::Repeats;

/// The most rounds between the two. Leakage, the longest-lived common cause, has faded by then.
const MOST_LAG: usize = 6;
/// The share of the added faults that may be there by chance.
const FALSE_SHARE: f64 = 0.05;
/// A pair must be so many times as common as chance has it. With enough shots a smaller excess is certain too, but its fault
/// would slow every decoder down and seldom change an answer.
const LEAST_RATIO: f64 = 2.0;

/// Two shapes, of which the second comes `lag` rounds later.
struct Pair {
    shapes: [usize; 2],
    lag: usize,
    /// The probability of both together, beyond chance.
    excess: f64,
    /// Minus the logarithm of the chance of so many, if there were no excess.
    surprise: f64,
}

/// Adds the sums of the pairs that are too common. Only the faults that `may_pair` are tried.
pub(crate) fn add_faults(faults: &mut Faults, repeats: &Repeats, explanations: &[Explanation], may_pair: &[bool]) {
    let census = Census::new(repeats, explanations, may_pair);
    let shapes = 0..repeats.of_shapes.len();
    let counters = || vec![0; shapes.len() * (MOST_LAG + 1)];
    let by_shape = shapes.clone().into_par_iter().map_init(counters, |counts, shape| census.odd_pairs(shape, counts));
    let mut pairs: Vec<_> = by_shape.flatten_iter().collect();
    pairs.sort_by(|a, b| b.surprise.total_cmp(&a.surprise));

    let trial_count = census.trial_count();
    let is_enough = |&rank: &usize| pairs[rank - 1].surprise >= (trial_count / (FALSE_SHARE * rank as f64)).ln();
    let accepted = (1..=pairs.len()).rfind(is_enough).unwrap_or(0);
    // The time to decode grows with the model, so that may at most double.
    let most_faults = 2 * faults.given_count();
    for Pair { shapes, lag, excess, .. } in &pairs[..accepted] {
        for (first, second) in repeats.pairs(shapes[0], shapes[1], *lag) {
            let (first, second) = (&faults.all[first], &faults.all[second]);
            let checks = sets::sum(&first.checks, &second.checks);
            if faults.len() < most_faults && faults.find(&checks).is_none() {
                faults.add(checks, sets::sum(&first.observables, &second.observables), excess.min(LARGEST_PRIOR));
            }
        }
    }
}

/// The explanations, arranged for counting pairs.
struct Census<'a> {
    repeats: &'a Repeats,
    /// For each shot, the round and the shape of each fault that may pair, ascending.
    of_shots: Vec<Vec<(u32, u32)>>,
    /// For each fault, the shots that have it.
    shots_of: Vec<Vec<u32>>,
}

impl<'a> Census<'a> {
    fn new(repeats: &'a Repeats, explanations: &[Explanation], may_pair: &[bool]) -> Self {
        let mut census = Self { repeats, of_shots: Vec::new(), shots_of: vec![Vec::new(); may_pair.len()] };
        for (shot, explanation) in (0..).zip(explanations) {
            let faults = explanation.iter().map(|&fault| fault as usize).filter(|&fault| may_pair[fault]);
            faults.clone().for_each(|fault| census.shots_of[fault].push(shot));
            let mut places: Vec<_> = faults.map(|fault| census.place(fault)).collect();
            places.sort_unstable();
            census.of_shots.push(places);
        }
        census
    }

    fn place(&self, fault: usize) -> (u32, u32) {
        (self.repeats.rounds[fault] as u32, self.repeats.shapes[fault] as u32)
    }

    /// At most so many pairs could have looked odd.
    fn trial_count(&self) -> f64 {
        let is_seen = |faults: &&Vec<usize>| faults.iter().any(|&fault| !self.shots_of[fault].is_empty());
        let shape_count = self.repeats.of_shapes.iter().filter(is_seen).count() as f64;
        shape_count * shape_count * (MOST_LAG + 1) as f64
    }

    /// Those that begin with this shape, and might pass the bar. `counts` is all 0 before and after.
    fn odd_pairs(&self, shape: usize, counts: &mut [u32]) -> Vec<Pair> {
        let mut met = Vec::new();
        for &fault in &self.repeats.of_shapes[shape] {
            let own = self.place(fault);
            for places in self.shots_of[fault].iter().map(|&shot| &self.of_shots[shot as usize]) {
                let later = places[places.partition_point(|&place| place <= own)..].iter();
                let lags = later.map(|&(round, shape)| ((round - own.0) as usize, shape as usize));
                for (lag, other) in lags.take_while(|&(lag, _)| lag <= MOST_LAG) {
                    let key = other * (MOST_LAG + 1) + lag;
                    met.extend((counts[key] == 0).then_some(key));
                    counts[key] += 1;
                }
            }
        }
        let judge = |key: usize| {
            let seen = std::mem::take(&mut counts[key]);
            // A single meeting says nothing of a rate, and most pairs have just one.
            (seen > 1).then(|| self.judge([shape, key / (MOST_LAG + 1)], key % (MOST_LAG + 1), seen.into()))?
        };
        met.into_iter().filter_map(judge).collect()
    }

    fn judge(&self, shapes: [usize; 2], lag: usize, seen: f64) -> Option<Pair> {
        let shot_count = self.of_shots.len() as f64;
        let (mut expected, mut chances) = (0.0, 0.0);
        for (first, second) in self.repeats.pairs(shapes[0], shapes[1], lag) {
            expected += self.shots_of[first].len() as f64 * self.shots_of[second].len() as f64 / shot_count;
            chances += shot_count;
        }
        if seen < LEAST_RATIO * expected || expected == 0.0 {
            return None;
        }
        // The tail of Poisson's distribution, by its saddle point.
        let exponent = seen * (seen / expected).ln() - (seen - expected);
        let surprise = exponent + ((std::f64::consts::TAU * seen).sqrt() * (1.0 - expected / seen)).ln();
        (surprise > -FALSE_SHARE.ln()).then_some(Pair { shapes, lag, excess: (seen - expected) / chances, surprise })
    }
}
