//! The sieve: linear algebra on the suspects, which tells how hard a shot is.
//!
//! The suspects are eliminated one by one, the most suspect first. Two moments matter: when they first explain the
//! syndrome, and when they first hold a logical operator. If the first comes early and the second never, all
//! corrections among the suspects are in one class, and any of them will do.
//!
//! On a repetition code with c₀ violated, where v₃ flips the observable:
//!
//! ```text
//!   v₀ ─ (c₀) ─ v₁ ─ c₁ ─ v₂ ─ c₂ ─ v₃
//!   −3          2         6         8        the lowest posteriors
//! ```
//!
//! The syndrome is explained at −3 nats, by v₀. At 8 nats, v₃ reduces to nothing but a flip of the observable.
//!
//! A column is reduced by its last check, so it only ever meets its neighbours, and the work stays local.

use std::ops::Range;
use std::sync::Arc;

use bp::Suspect;
use gf2::{SparseMatrix, words};

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    /// For each variable.
    tags: Arc<[u64]>,
    /// For each check, the column that ends in it.
    pivots: Vec<Option<u32>>,
    columns: Vec<Column>,
    /// What the ranges of the columns refer to.
    checks: Vec<usize>,
    summands: Vec<usize>,
    /// The checks of the column under reduction, ascending, and room for the next sum.
    reduced: Vec<usize>,
    sum: Vec<usize>,
    is_used: Vec<bool>,
    solution: Vec<usize>,
}

/// A suspect plus some earlier columns, its summands.
#[derive(Clone, Debug)]
struct Column {
    suspect: Suspect,
    checks: Range<usize>,
    summands: Range<usize>,
    tag: u64,
}

/// The two moments, as LLRs. Each is infinite if it never came.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sifted {
    pub(super) explained_at: f64,
    pub(super) logical_at: f64,
}

impl Sieve {
    pub(super) fn new(check_count: usize, tags: Arc<[u64]>) -> Self {
        Self {
            tags,
            pivots: vec![None; check_count],
            columns: Vec::new(),
            checks: Vec::new(),
            summands: Vec::new(),
            reduced: Vec::new(),
            sum: Vec::new(),
            is_used: Vec::new(),
            solution: Vec::new(),
        }
    }

    /// Sorts the suspects and takes them up to the first logical operator. `variables` has the checks of each.
    /// Checks that do not `matter` must be explained too, but may be explained late.
    pub(super) fn sift(
        &mut self,
        variables: &SparseMatrix,
        suspects: &mut [Suspect],
        syndrome: &[u64],
        matters: impl Fn(usize) -> bool,
    ) -> Sifted {
        self.columns.drain(..).for_each(|column| self.pivots[self.checks[column.checks.end - 1]] = None);
        self.checks.clear();
        self.summands.clear();

        suspects.sort_unstable_by(|a, b| a.llr.total_cmp(&b.llr).then(a.variable.cmp(&b.variable)));
        let closing = suspects.iter().find(|&&suspect| self.add_closes_logical(variables, suspect));
        let logical_at = closing.map_or(f64::INFINITY, |suspect| suspect.llr);
        Sifted { explained_at: self.solve(syndrome, matters), logical_at }
    }

    /// The variables of a correction, if the last syndrome was explained.
    pub(super) fn solution(&self) -> &[usize] {
        &self.solution
    }

    fn add_closes_logical(&mut self, variables: &SparseMatrix, suspect: Suspect) -> bool {
        self.reduced.clear();
        self.reduced.extend(variables.row(suspect.variable));
        let first_summand = self.summands.len();
        let tag = self.tags[suspect.variable] ^ self.reduce();
        let Some(&last) = self.reduced.last() else {
            self.summands.truncate(first_summand);
            return tag != 0;
        };
        let first_check = self.checks.len();
        self.checks.extend(&self.reduced);
        self.pivots[last] = Some(self.columns.len() as u32);
        let checks = first_check..self.checks.len();
        self.columns.push(Column { suspect, checks, summands: first_summand..self.summands.len(), tag });
        false
    }

    /// Adds columns to `reduced` until none ends where it does, and notes them as summands. Returns their tag.
    fn reduce(&mut self) -> u64 {
        let mut tag = 0;
        while let Some(index) = self.reduced.last().and_then(|&last| self.pivots[last]) {
            let column = &self.columns[index as usize];
            // Both end in the same check, so neither list has a tail left over.
            let other = &self.checks[column.checks.clone()];
            let (mut here, mut there) = (0, 0);
            self.sum.clear();
            while let (Some(&a), Some(&b)) = (self.reduced.get(here), other.get(there)) {
                if a != b {
                    self.sum.push(a.min(b));
                }
                here += usize::from(a <= b);
                there += usize::from(b <= a);
            }
            std::mem::swap(&mut self.reduced, &mut self.sum);
            self.summands.push(index as usize);
            tag ^= column.tag;
        }
        tag
    }

    /// Finds the solution, and returns the LLR of the least suspect variable that it needs for a check that matters.
    fn solve(&mut self, syndrome: &[u64], matters: impl Fn(usize) -> bool) -> f64 {
        self.solution.clear();
        self.reduced.clear();
        self.reduced.extend(words::support(syndrome));
        let first_summand = self.summands.len();
        self.reduce();
        if !self.reduced.is_empty() {
            return f64::INFINITY;
        }

        self.is_used.clear();
        self.is_used.resize(self.columns.len(), false);
        self.summands[first_summand..].iter().for_each(|&index| self.is_used[index] ^= true);
        let mut explained_at = f64::NEG_INFINITY;
        for (index, column) in self.columns.iter().enumerate().rev() {
            if !self.is_used[index] {
                continue;
            }
            self.summands[column.summands.clone()].iter().for_each(|&earlier| self.is_used[earlier] ^= true);
            self.solution.push(column.suspect.variable);
            if matters(self.checks[column.checks.start]) {
                explained_at = explained_at.max(column.suspect.llr);
            }
        }
        explained_at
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
    fn both_moments_agree_with_brute_force() {
        let mut random = SplitMix64::seed_from_u64(1);
        let mut explained = 0;
        for _ in 0..300 {
            let columns = [(); VARIABLES].map(|()| (random.next_u64() & random.next_u64()) % (1 << CHECKS));
            let tags = [(); VARIABLES].map(|()| u64::from(random.next_u64() % 4 == 0));
            let sum = |words: &[u64], subset: u64| words::support(&[subset]).fold(0, |sum, index| sum ^ words[index]);
            let syndrome = sum(&columns, random.next_u64() % 64);
            let rows = columns.map(|column| words::support(&[column]).collect::<Vec<_>>());
            let variables = SparseMatrix::from_rows(CHECKS, rows).unwrap();

            // Variable i has the LLR i, so the least subset, as a number, is the one that is complete first.
            let first = |is_wanted: &dyn Fn(u64) -> bool| match (0..1 << VARIABLES).find(|&subset| is_wanted(subset)) {
                Some(subset) => subset.checked_ilog2().map_or(f64::NEG_INFINITY, f64::from),
                None => f64::INFINITY,
            };
            let logical_at = first(&|subset| sum(&columns, subset) == 0 && sum(&tags, subset) != 0);
            let explained_at = first(&|subset| sum(&columns, subset) == syndrome);
            let explained_at = if explained_at < logical_at { explained_at } else { f64::INFINITY };

            let mut suspects: Vec<_> = (0..VARIABLES).rev().map(|index| Suspect::new(index, index as f64)).collect();
            let mut sieve = Sieve::new(CHECKS, tags.into());
            sieve.sift(&variables, &mut suspects[..4], &[1], |_| true);
            assert_eq!(
                sieve.sift(&variables, &mut suspects, &[syndrome], |_| true),
                Sifted { explained_at, logical_at }
            );
            if explained_at < f64::INFINITY {
                assert_eq!(sieve.solution().iter().fold(0, |sum, &variable| sum ^ columns[variable]), syndrome);
                explained += 1;
            }
        }
        assert!(explained > 100);
    }
}
