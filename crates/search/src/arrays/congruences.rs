//! The solutions of linear equations modulo a number, which need not be prime.
//!
//! Euclid's steps on rows and columns make the equations diagonal, in new unknowns. If dᵢ·yᵢ = 0 modulo m, then yᵢ is
//! any multiple of m / gcd(dᵢ, m). The steps on the columns are kept, and turn the new unknowns back into the old.

use rand::RngExt;

use crate::Random;
use crate::ub::classes::gcd;

pub(super) struct Solutions {
    /// For each new unknown that need not be 0: its dᵢ, and what it adds to each old one.
    unknowns: Vec<(usize, Vec<usize>)>,
    count: usize,
}

impl Solutions {
    /// Each equation has a coefficient for each of `count` unknowns, and says that the sum is 0.
    pub(super) fn new(equations: &[Vec<i64>], count: usize, modulus: usize) -> Self {
        let modulus = modulus as i64;
        // Below the equations stands the identity, which takes the steps on the columns too.
        let identity = (0..count).map(|row| (0..count).map(|column| i64::from(row == column)).collect());
        let mut rows: Vec<Vec<i64>> = equations.iter().cloned().chain(identity).collect();
        rows.iter_mut().flatten().for_each(|entry| *entry = entry.rem_euclid(modulus));
        let mut diagonal = vec![0; count];
        let mut is_settled = vec![false; equations.len()];
        loop {
            let open = (0..equations.len()).filter(|&row| !is_settled[row]);
            let entries = open.flat_map(|row| (0..count).map(move |column| (row, column)));
            let least =
                entries.filter(|&(row, column)| rows[row][column] != 0).min_by_key(|&(row, column)| rows[row][column]);
            let Some((row, column)) = least else { break };
            let pivot_row = rows[row].clone();
            let pivot = pivot_row[column];
            for other in (0..equations.len()).filter(|&other| other != row) {
                let quotient = rows[other][column] / pivot;
                rows[other]
                    .iter_mut()
                    .zip(&pivot_row)
                    .for_each(|(own, step)| *own = (*own - quotient * step).rem_euclid(modulus));
            }
            for other in (0..count).filter(|&other| other != column && pivot_row[other] != 0) {
                let quotient = pivot_row[other] / pivot;
                rows.iter_mut().for_each(|own| own[other] = (own[other] - quotient * own[column]).rem_euclid(modulus));
            }
            // Otherwise a remainder is left, which is less than the pivot.
            let in_line = rows[row].iter().copied().chain(rows[..equations.len()].iter().map(|own| own[column]));
            if in_line.filter(|&entry| entry != 0).count() == 2 {
                is_settled[row] = true;
                diagonal[column] = pivot as usize;
            }
        }
        let old_of = |column: usize| rows[equations.len()..].iter().map(|row| row[column] as usize).collect();
        let open = (0..count).filter(|&column| gcd(diagonal[column], modulus as usize) > 1);
        Self { unknowns: open.map(|column| (diagonal[column], old_of(column))).collect(), count }
    }

    /// A uniformly random solution, modulo the modulus or any divisor of it.
    pub(super) fn draw(&self, modulus: usize, random: &mut Random) -> Vec<usize> {
        let mut solution = vec![0; self.count];
        for (coefficient, old) in &self.unknowns {
            let choices = gcd(*coefficient, modulus);
            let value = random.random_range(0..choices) * (modulus / choices);
            solution.iter_mut().zip(old).for_each(|(own, share)| *own += value * share);
        }
        solution.iter_mut().for_each(|own| *own %= modulus);
        solution
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use rand::SeedableRng;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_draws_are_all_the_solutions(equations in prop::collection::vec(prop::collection::vec(-4..5i64, 3), 1..4), modulus in 2..9usize) {
            let solves = |values: &Vec<usize>| {
                let sum = |equation: &Vec<i64>| equation.iter().zip(values).map(|(a, &value)| a * value as i64).sum::<i64>();
                equations.iter().all(|equation| sum(equation) % modulus as i64 == 0)
            };
            let all = (0..modulus.pow(3)).map(|digits| vec![digits % modulus, digits / modulus % modulus, digits / modulus / modulus]);
            let expected: BTreeSet<_> = all.filter(solves).collect();
            let (solutions, mut random) = (Solutions::new(&equations, 3, 2 * modulus), Random::seed_from_u64(1));
            let drawn: BTreeSet<_> = (0..20 * expected.len()).map(|_| solutions.draw(modulus, &mut random)).collect();
            prop_assert_eq!(drawn, expected);
        }
    }
}
