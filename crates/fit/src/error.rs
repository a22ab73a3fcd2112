/// Counts that cannot settle the answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A point has no shot, more failures than shots, or a place or a size that is not a positive number.
    #[error(
        "each point needs some shots, no more failures than those, and positive numbers for p, the size and the rounds"
    )]
    BadPoint,
    /// It holds what the fit needs at least.
    #[error("it needs {0}")]
    TooFew(&'static str),
    /// No larger code is clearly better at one error rate and clearly worse at a higher one.
    #[error(
        "the curves do not cross beyond their noise; take error rates on both sides of the threshold, or more shots"
    )]
    NoCrossing,
    /// The failures do not clearly grow with the rounds.
    #[error(
        "the failures do not grow with the rounds beyond their noise; take more shots, or lengths that fail less than half of the time"
    )]
    NoGrowth,
    /// A point fails about as often as a guess would, which any high rate a round gives.
    #[error("some points fail about as often as a guess would, which tells no rate per round; leave those out")]
    Saturated,
    /// The search found no best fit, or many.
    #[error("the points do not determine the fit")]
    Undetermined,
}
