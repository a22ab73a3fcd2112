//! The sieve: linear algebra on the suspects, which spares most shots the trellis.
//!
//! The suspects are eliminated one by one. If they hold no logical operator, all corrections among them are in one
//! class, and any of them will do. Taking the most suspect first makes it a likely one.
//!
//! On a repetition code with c₀ violated, where v₃ flips the observable:
//!
//! ```text
//!   v₀ ─ (c₀) ─ v₁ ─ c₁ ─ v₂ ─ c₂ ─ v₃
//! ```
//!
//! v₀ explains the syndrome. v₁ and v₂ add no other way to do so. v₃ reduces to nothing but a flip of the observable.
//!
//! A column is reduced by its last check, so it only ever meets its neighbours, and the work stays local.

use std::ops::Range;

use gf2::words;

const NO_PIVOT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    /// For each check, the column that ends in it.
    pivots: Vec<u32>,
    columns: Vec<Column>,
    /// What the ranges of the columns refer to. After the last column's checks come those of the one under reduction.
    checks: Vec<u32>,
    summands: Vec<u32>,
    sum: Vec<u32>,
    residual: Vec<u64>,
    is_used: Vec<bool>,
    solution: Vec<usize>,
}

/// A suspect plus some earlier columns, its summands.
#[derive(Clone, Debug)]
struct Column {
    name: usize,
    /// Ascending.
    checks: Range<usize>,
    summands: Range<usize>,
    tag: u64,
}

impl Sieve {
    pub(super) fn new(check_count: usize) -> Self {
        Self {
            pivots: vec![NO_PIVOT; check_count],
            columns: Vec::new(),
            checks: Vec::new(),
            summands: Vec::new(),
            sum: Vec::new(),
            residual: Vec::new(),
            is_used: Vec::new(),
            solution: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.columns.drain(..).for_each(|column| self.pivots[self.checks[column.checks.end - 1] as usize] = NO_PIVOT);
        self.checks.clear();
        self.summands.clear();
    }

    /// Takes in a suspect. Returns whether it makes a logical operator with the earlier ones.
    #[inline]
    pub(super) fn add(&mut self, name: usize, checks: &[usize], mut tag: u64) -> bool {
        let first_check = self.checks.len();
        let first_summand = self.summands.len();
        self.checks.extend(checks.iter().map(|&check| check as u32));
        while let Some(&last) = self.checks[first_check..].last() {
            let pivot = self.pivots[last as usize];
            if pivot == NO_PIVOT {
                self.pivots[last as usize] = self.columns.len() as u32;
                let summands = first_summand..self.summands.len();
                self.columns.push(Column { name, checks: first_check..self.checks.len(), summands, tag });
                return false;
            }
            tag ^= self.columns[pivot as usize].tag;
            self.summands.push(pivot);
            self.add_column(pivot as usize, first_check);
        }
        self.summands.truncate(first_summand);
        tag != 0
    }

    /// Adds a column to the one under reduction. Both end in the same check, so neither has a tail left over.
    #[inline]
    fn add_column(&mut self, column: usize, first_check: usize) {
        let other = &self.checks[self.columns[column].checks.clone()];
        let reduced = &self.checks[first_check..];
        if self.sum.len() < reduced.len() + other.len() {
            self.sum.resize(2 * (reduced.len() + other.len()), 0);
        }
        let (mut here, mut there, mut length) = (0, 0, 0);
        while let (Some(&a), Some(&b)) = (reduced.get(here), other.get(there)) {
            self.sum[length] = a.min(b);
            length += usize::from(a != b);
            here += usize::from(a <= b);
            there += usize::from(b <= a);
        }
        self.checks.truncate(first_check);
        self.checks.extend(&self.sum[..length]);
    }

    /// Whether the suspects so far explain these checks of the syndrome. If so, [`solution`](Self::solution) says how.
    pub(super) fn solve(&mut self, syndrome: &[u64], checks: &[u64]) -> bool {
        self.residual.clear();
        self.residual.extend(syndrome.iter().zip(checks).map(|(syndrome, checks)| syndrome & checks));
        self.is_used.clear();
        self.is_used.resize(self.columns.len(), false);
        for word in (0..self.residual.len()).rev() {
            while let Some(bit) = self.residual[word].checked_ilog2() {
                let pivot = self.pivots[word * u64::BITS as usize + bit as usize] as usize;
                let Some(column) = self.columns.get(pivot) else { return false };
                for &check in &self.checks[column.checks.clone()] {
                    words::flip(&mut self.residual, check as usize);
                }
                self.is_used[pivot] = true;
            }
        }

        self.solution.clear();
        for (index, column) in self.columns.iter().enumerate().rev() {
            if self.is_used[index] {
                self.summands[column.summands.clone()]
                    .iter()
                    .for_each(|&earlier| self.is_used[earlier as usize] ^= true);
                self.solution.push(column.name);
            }
        }
        true
    }

    pub(super) fn solution(&self) -> &[usize] {
        &self.solution
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::SplitMix64;

    use super::*;

    const CHECKS: usize = 7;
    const VARIABLES: usize = 10;

    #[test]
    fn it_agrees_with_brute_force_after_each_suspect() {
        let mut random = SplitMix64::seed_from_u64(1);
        let mut sieve = Sieve::new(CHECKS);
        let mut explained = 0;
        for _ in 0..300 {
            let columns = [(); VARIABLES].map(|()| (random.next_u64() & random.next_u64()) % (1 << CHECKS));
            let tags = [(); VARIABLES].map(|()| u64::from(random.next_u64() % 4 == 0));
            let sum = |words: &[u64], subset: u64| words::support(&[subset]).fold(0, |sum, index| sum ^ words[index]);
            let syndrome = sum(&columns, random.next_u64() % 64);

            sieve.clear();
            let mut has_logical = false;
            for name in 0..VARIABLES {
                let checks: Vec<_> = words::support(&[columns[name]]).collect();
                has_logical |= sieve.add(name, &checks, tags[name]);
                let subsets = || 0..2 << name;
                assert_eq!(has_logical, subsets().any(|set| sum(&columns, set) == 0 && sum(&tags, set) != 0));
                let is_explained = sieve.solve(&[syndrome | 1 << CHECKS], &[(1 << CHECKS) - 1]);
                assert_eq!(is_explained, subsets().any(|set| sum(&columns, set) == syndrome));
                if is_explained {
                    assert_eq!(sieve.solution().iter().fold(0, |sum, &name| sum ^ columns[name]), syndrome);
                    explained += 1;
                }
            }
        }
        assert!(explained > 1000);
    }
}
