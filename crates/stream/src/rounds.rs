//! Cuts the detectors into rounds, by their order and their faults alone.
//!
//! The *reach* of a cut is how far the faults get that begin before it. The next cut goes there, so that each fault lies in two
//! neighbouring rounds. With the faults {0, 2}, {1, 3}, {2, 4} and {3, 5}, a cut before detector 2 has the reach 4, and that
//! one the reach 6. In a memory circuit, those are the rounds of its measurements.

use std::ops::Range;

use gf2::SparseMatrix;

use crate::Error;

/// No round may have more than this share of the detectors.
const LARGEST_SHARE: f64 = 2.0 / 3.0;

/// For a cut before each detector, and for one after the last.
pub(crate) struct Reaches(Vec<usize>);

impl Reaches {
    /// `faults` has the detectors of each.
    pub(crate) fn new(faults: &SparseMatrix) -> Self {
        let mut reaches: Vec<_> = (0..=faults.column_count()).collect();
        for (&first, &last) in faults.rows().filter_map(|checks| checks.first().zip(checks.last())) {
            reaches[first + 1] = reaches[first + 1].max(last + 1);
        }
        (1..reaches.len()).for_each(|cut| reaches[cut] = reaches[cut].max(reaches[cut - 1]));
        Self(reaches)
    }

    fn count(&self) -> usize {
        self.0.len() - 1
    }

    /// The cuts from `start` on, up to before `end`.
    fn cuts(&self, Range { start, end }: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&cut: &usize| Some(self.0.get(cut)?.max(&(cut + 1)).to_owned());
        std::iter::successors(Some(start), next).take_while(move |&cut| cut < end)
    }

    /// The first detector of each round, and then the number of detectors.
    pub(crate) fn starts(&self) -> Result<Vec<usize>, Error> {
        let count = self.count();
        let starts: Vec<_> = [0].into_iter().chain(self.cuts(1..count).skip(1)).chain([count]).collect();
        match starts.windows(2).find(|ends| (ends[1] - ends[0]) as f64 >= LARGEST_SHARE * count as f64) {
            Some(ends) => Err(Error::NoRounds { first: ends[0].max(1).min(count), reached: ends[1], count }),
            None => Ok(starts),
        }
    }

    /// The same, but with the cuts repeated after every `period` detectors. They are taken from the period after `middle`.
    pub(crate) fn repeating_starts(&self, middle: usize, period: usize) -> Vec<usize> {
        // The cut with the shortest reach lies between two rounds.
        let first = (middle..middle + period).min_by_key(|&cut| self.0[cut] - cut).unwrap_or(middle);
        let mut is_cut = vec![false; period];
        // A round that would run into the next period is joined to the one before it.
        let whole = self.cuts(first..first + period).filter(|&cut| cut == first || self.0[cut] <= first + period);
        whole.for_each(|cut| is_cut[cut % period] = true);
        let inner = (1..self.count()).filter(|cut| is_cut[cut % period]);
        [0].into_iter().chain(inner).chain([self.count()]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_fall_between_the_rounds() {
        // One detector, and then rounds of three. Each fault ties a detector to all of the next round.
        let faults = (1..10usize).map(|check| [check, check.div_ceil(3) * 3 + 3]).chain([[0, 3]]);
        let reaches = Reaches::new(&SparseMatrix::from_rows(13, faults).unwrap());
        assert_eq!(reaches.starts().unwrap(), [0, 4, 7, 10, 13]);
        assert_eq!(reaches.repeating_starts(5, 3), [0, 1, 4, 7, 10, 13]);
    }

    #[test]
    fn a_fault_from_the_first_detector_to_the_last_leaves_no_rounds() {
        let faults = SparseMatrix::from_rows(9, (0..8).map(|check| [check, check + 1]).chain([[0, 8]])).unwrap();
        assert!(matches!(Reaches::new(&faults).starts(), Err(Error::NoRounds { first: 1, reached: 9, count: 9 })));
    }
}
