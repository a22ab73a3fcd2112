//! Names a logical class in one word.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::Problem;

/// A word for each variable. The XOR over a correction, its *tag*, is the same for all corrections of a class.
///
/// Each of the first 64 observables has a bit. Each further one has a random word, so two classes share a tag with
/// probability 2⁻⁶⁴.
pub fn of_variables(problem: &Problem) -> Vec<u64> {
    let mut random = SplitMix64::seed_from_u64(0);
    let mut tags = vec![0; problem.variable_count()];
    for (observable, variables) in problem.observables().rows().enumerate() {
        let word = if observable < u64::BITS as usize { 1 << observable } else { random.next_u64() };
        variables.iter().for_each(|&variable| tags[variable] ^= word);
    }
    tags
}
