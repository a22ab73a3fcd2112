//! A sample of a code's light logical operators.

use std::collections::BTreeSet;

use codes::{CssCode, Pauli};
use gf2::sets::sum;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Settings;
use crate::information_set::Walk;

/// Operators may be this much heavier than the lightest one found.
const MARGIN: usize = 2;
const MOST_QUBITS: usize = 2000;
/// The information sets stop at either limit.
const MOST_ROUNDS: u64 = 400;
const MOST_WORDS: u64 = 200_000_000;
/// The operators found are multiplied by this many stabilisers, one after another, and this often in all.
const MOVES_FROM_EACH: usize = 40;
const MOST_MOVES: usize = 40_000;

/// Up to `most` light logical operators of one type, the lightest first. The work is bounded and seeded, and takes a
/// fraction of a second. A code of more than 2,000 qubits gets none.
pub fn light_logicals(code: &CssCode, pauli: Pauli, most: usize) -> Vec<Vec<usize>> {
    if code.n() > MOST_QUBITS || code.k() == 0 {
        return Vec::new();
    }
    let mut sample = Sample { operators: BTreeSet::new(), most: most.max(1) };
    let settings = Settings::default();
    let mut walk = Walk::new(code, pauli, settings.seed);
    for _ in 0..(MOST_WORDS / walk.round_cost().max(1)).clamp(1, MOST_ROUNDS) {
        walk.round_with(sample.to_beat(), &settings.deadline(), |operator| sample.add(operator));
    }

    // Information sets favour some shapes. Moves along stabilisers reach the rest.
    let (stabilisers, stabilisers_of) = (code.checks(pauli), code.checks(pauli).transpose());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(settings.seed);
    let starts: Vec<_> = sample.operators.iter().map(|(_, operator)| operator.clone()).collect();
    for mut operator in starts.into_iter().cycle().take(MOST_MOVES / MOVES_FROM_EACH) {
        for _ in 0..MOVES_FROM_EACH {
            let stabiliser =
                operator.choose(&mut random).and_then(|&qubit| stabilisers_of.row(qubit).choose(&mut random));
            let moved = sum(&operator, stabiliser.map_or(&[], |&row| stabilisers.row(row)));
            if moved.len() <= operator.len() || moved.len() < sample.to_beat() {
                operator = moved;
                sample.add(operator.clone());
            }
        }
    }
    sample.operators.into_iter().map(|(_, operator)| operator).take(most).collect()
}

struct Sample {
    /// Each with its weight and a hash, so that those that are kept of one weight lie all over the code.
    operators: BTreeSet<((usize, u64), Vec<usize>)>,
    most: usize,
}

impl Sample {
    fn to_beat(&self) -> usize {
        self.operators.first().map_or(usize::MAX, |((lightest, _), _)| lightest + MARGIN + 1)
    }

    /// Returns the weight to beat.
    fn add(&mut self, operator: Vec<usize>) -> usize {
        let hash = operator.iter().fold(0, |hash, &qubit| crate::model::mix(hash ^ qubit as u64));
        self.operators.insert(((operator.len(), hash), operator));
        let to_beat = self.to_beat();
        while self.operators.len() > self.most
            || self.operators.last().is_some_and(|((weight, _), _)| *weight >= to_beat)
        {
            self.operators.pop_last();
        }
        to_beat
    }
}
