//! What the stages of a decoder do, put into a sentence.

use std::fmt;

use super::choice::Reason;

#[derive(Debug, Default)]
pub(super) struct Plan {
    /// In order. Each is a clause, such as "turns 360 heralds into erasures".
    pub(super) reductions: Vec<String>,
    /// One for each block, the largest first.
    pub(super) searches: Vec<PlannedSearch>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PlannedSearch {
    pub(super) reason: Reason,
    pub(super) is_joint: bool,
}

impl Plan {
    pub(super) fn is_joint(&self) -> bool {
        self.searches.iter().any(|search| search.is_joint)
    }
}

impl PlannedSearch {
    fn name(self) -> &'static str {
        if self.reason.calls_for_shortlist() { "shortlist" } else { "ensemble" }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("auto ")?;
        if !self.reductions.is_empty() {
            write!(formatter, "{}, and then ", self.reductions.join(", "))?;
        }
        let Some(largest) = self.searches.first() else {
            return formatter.write_str("needs no search, because no fault flips a check.");
        };
        write!(formatter, "runs the {} search", largest.name())?;
        if largest.is_joint {
            formatter.write_str(" on the X and Z sides together")?;
        }
        let others: Vec<_> = self.searches.iter().filter(|search| search.name() != largest.name()).collect();
        match others.first() {
            None if self.searches.len() == 1 => write!(formatter, ", because {}.", largest.reason),
            None => write!(formatter, " in each, because in the largest {}.", largest.reason),
            Some(other) => write!(
                formatter,
                " in {}, because in the largest {}, and the {} search in {}, because in the largest of those {}.",
                self.searches.len() - others.len(),
                largest.reason,
                other.name(),
                others.len(),
                other.reason
            ),
        }
    }
}
