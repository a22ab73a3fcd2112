//! Claims, and the statistics that decide them.

use std::fmt;

use sim::Tally;

/// Two rates count as the same if their ratio is within this factor.
const SAME: f64 = 1.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Holds,
    /// True at some points, and contradicted at none.
    Partly,
    Undecided,
    /// The two sides are equal to within [`SAME`].
    Tie,
    Fails,
}

impl Verdict {
    /// Whether a quantity known to lie in `interval` is below `limit`.
    pub(super) fn below((low, high): (f64, f64), limit: f64) -> Self {
        match (high < limit, low > limit) {
            (true, _) => Self::Holds,
            (_, true) => Self::Fails,
            _ => Self::Undecided,
        }
    }

    /// The verdict on "all of these".
    pub(super) fn all(verdicts: impl IntoIterator<Item = Self>) -> Self {
        verdicts.into_iter().max_by_key(|&verdict| verdict as u8).unwrap_or(Self::Undecided)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["holds", "holds in part", "undecided", "a tie", "**fails**"][*self as usize])
    }
}

pub(super) struct Claim {
    paper: String,
    measured: String,
    verdict: Verdict,
}

impl Claim {
    pub(super) fn new(paper: &str, measured: String, verdict: Verdict) -> Self {
        Self { paper: paper.into(), measured, verdict }
    }

    pub(super) fn row(&self) -> String {
        format!("| {} | {} | {} |\n", self.paper, self.measured, self.verdict)
    }
}

/// The ratio of two failure rates, with Katz's 95% interval.
#[derive(Clone, Copy)]
pub(super) struct Ratio {
    pub(super) value: f64,
    low: f64,
    high: f64,
}

impl Ratio {
    pub(super) fn new(ours: &Tally, theirs: &Tally) -> Self {
        // Half a failure keeps the logarithm finite where there was none.
        let [(a, n), (b, m)] = [ours, theirs].map(|tally| (tally.errors as f64 + 0.5, tally.shots as f64 + 0.5));
        let (value, spread) = (a / n / (b / m), (1.96 * (1.0 / a - 1.0 / n + 1.0 / b - 1.0 / m).sqrt()).exp());
        Self { value, low: value / spread, high: value * spread }
    }

    pub(super) fn is_about_one(&self) -> Verdict {
        Verdict::all([self.is_below(SAME), Verdict::below((self.high.recip(), self.low.recip()), SAME)])
    }

    pub(super) fn is_below(&self, limit: f64) -> Verdict {
        Verdict::below((self.low, self.high), limit)
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:.2} [{:.2}, {:.2}]", self.value, self.low, self.high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verdicts_follow_the_counts() {
        let ratio = |errors, shots| Ratio::new(&Tally::new(shots, errors), &Tally::new(10_000, 100));
        assert_eq!(ratio(50, 10_000).to_string(), "0.50 [0.36, 0.70]");
        let verdicts =
            [ratio(50, 10_000), ratio(90, 10_000), ratio(0, 10), ratio(200, 10_000)].map(|ratio| ratio.is_below(1.0));
        assert_eq!(verdicts, [Verdict::Holds, Verdict::Undecided, Verdict::Undecided, Verdict::Fails]);
        assert_eq!(Verdict::all(verdicts), Verdict::Fails);
    }
}
