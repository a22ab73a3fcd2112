use std::ops::Range;

use crate::cost::Cost;

/// What a [`Trellis`](crate::Trellis) found.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    pub(crate) chosen: Vec<usize>,
    /// Each rival's gap, and its share of `differences`.
    rivals: Vec<(Cost, Range<usize>)>,
    differences: Vec<usize>,
}

impl Verdict {
    /// The names of the faults in the likeliest correction of the heaviest class.
    #[inline]
    pub fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    /// For each other class that was seen, its gap to the heaviest, and the faults in which its likeliest correction
    /// differs. Faults that share no check are weighed apart, so two rivals may be independent of each other.
    #[inline]
    pub fn rivals(&self) -> impl Iterator<Item = (Cost, &[usize])> {
        self.rivals.iter().map(|(gap, difference)| (*gap, &self.differences[difference.clone()]))
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.chosen.clear();
        self.rivals.clear();
        self.differences.clear();
    }

    pub(crate) fn add_rival(&mut self, gap: Cost, difference: impl Iterator<Item = usize>) {
        let start = self.differences.len();
        self.differences.extend(difference);
        self.rivals.push((gap, start..self.differences.len()));
    }
}
