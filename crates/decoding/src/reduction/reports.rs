//! How the reports of several pieces become one.

use crate::{Report, Status, confidence};

/// How the pieces of a problem stand to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pieces {
    /// They share no fault, as blocks do not. Their iterations add up, and so do their doubts.
    Independent,
    /// They are views of the same faults, as the sectors are. The whole is as slow and as doubtful as the worst.
    Correlated,
}

impl Pieces {
    /// Adds one piece's report to that of the whole, whose status becomes the worse of the two.
    #[inline]
    pub fn join(self, whole: &mut Report, piece: &Report) {
        whole.status = std::cmp::max_by_key(whole.status, piece.status, severity);
        let confidences = whole.confidence.into_iter().chain(piece.confidence);
        (whole.iterations, whole.confidence) = match self {
            Self::Independent => {
                (whole.iterations.saturating_add(piece.iterations), confidences.reduce(confidence::of_both))
            }
            Self::Correlated => (whole.iterations.max(piece.iterations), confidences.reduce(f64::min)),
        };
    }
}

#[inline]
fn severity(status: &Status) -> u8 {
    match status {
        Status::Converged => 0,
        Status::Fallback => 1,
        Status::Unconverged => 2,
        Status::Unsolvable => 3,
    }
}
