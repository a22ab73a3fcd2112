/// A variable that may well have flipped, as found by [`Lanes::survey`](crate::Lanes::survey) or a [`Panel`](crate::Panel).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// The variable.
    pub variable: usize,
    /// Its posterior LLR, in nats.
    pub llr: f64,
}

impl Suspect {
    /// A variable with its posterior LLR.
    #[inline]
    pub fn new(variable: usize, llr: f64) -> Self {
        Self { variable, llr }
    }
}
