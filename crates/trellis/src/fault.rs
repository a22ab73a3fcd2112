use crate::cost::{self, Cost};
use crate::error::Error;

/// One fault of a list.
#[derive(Clone, Copy, Debug)]
pub struct Fault<'a> {
    /// What the answer calls it.
    pub name: usize,
    /// Minus the log of its odds.
    pub cost: Cost,
    /// The observables that it flips, a bit for each. The XOR over a correction names its logical class.
    pub tag: u64,
    /// The checks that it flips, ascending. A fault without any is never chosen.
    pub checks: &'a [usize],
}

impl Fault<'_> {
    #[inline(always)]
    pub(crate) fn validate(&self, check_count: usize) -> Result<(), Error> {
        let are_in_range = self.checks.last().is_none_or(|&last| last < check_count);
        if !are_in_range || !self.checks.is_sorted_by(|a, b| a < b) {
            return Err(Error::Checks(self.name));
        }
        if !(-cost::MAX..=cost::MAX).contains(&self.cost) {
            return Err(Error::Cost(self.name));
        }
        if self.name >= u32::MAX as usize {
            return Err(Error::Name(self.name));
        }
        Ok(())
    }
}
