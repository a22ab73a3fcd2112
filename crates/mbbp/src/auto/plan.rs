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

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("auto ")?;
        if !self.reductions.is_empty() {
            write!(formatter, "{}, and then ", self.reductions.join(", "))?;
        }
        let Some(largest) = self.searches.first() else {
            return formatter.write_str("needs no search, because no fault flips a check.");
        };
        write!(formatter, "runs the {} search", largest.reason.search())?;
        if largest.is_joint {
            formatter.write_str(" on the X and Z sides together")?;
        }
        let count = |kind| self.searches.iter().filter(|search| search.reason.search() == kind).count();
        match count(largest.reason.search()) {
            _ if self.searches.len() == 1 => write!(formatter, ", because {}", largest.reason)?,
            all if all == self.searches.len() => {
                write!(formatter, " in each, because in the largest {}", largest.reason)?
            }
            some => write!(formatter, " in {some}, because in the largest {}", largest.reason)?,
        }
        let mut named = vec![largest.reason.search()];
        for PlannedSearch { reason, .. } in &self.searches {
            let kind = reason.search();
            if !named.contains(&kind) {
                write!(
                    formatter,
                    ", and the {kind} search in {}, because in the largest of those {reason}",
                    count(kind)
                )?;
                named.push(kind);
            }
        }
        formatter.write_str(".")
    }
}
