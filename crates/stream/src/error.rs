/// A model that cannot be streamed, or bits that do not fit it. After the latter, the stream is as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The circuit or the model cannot be read.
    #[error(transparent)]
    Input(#[from] inputs::Error),
    /// A setting is out of range, or the memory cannot be had.
    #[error(transparent)]
    Decoder(#[from] decoding::Error),
    /// The detectors are not in the order of time, or there is just one round.
    #[error(
        "the rounds cannot be found: the faults of the first {first} detectors reach {reached} of all {count}; a stream needs \
         several rounds, with the detectors in the order of time and each fault confined to a few rounds"
    )]
    NoRounds {
        /// How many detectors come before the longest stretch that cannot be cut.
        first: usize,
        /// How many their faults reach.
        reached: usize,
        /// The number of detectors.
        count: usize,
    },
    /// Heralds of leakage change the priors of each shot, which a stream cannot follow.
    #[error("a stream cannot decode a circuit with leakage instructions; decode its shots whole")]
    Leakage,
    /// A model without a loop was given more bits than it has detectors.
    #[error("a shot has {count} detectors, so after {pushed} bits there is no room for {given} more; finish it first")]
    PastTheEnd {
        /// The number of detectors.
        count: u64,
        /// The bits of the shot so far.
        pushed: u64,
        /// Those that were refused.
        given: u64,
    },
    /// A circuit's shot was finished with other bits than those after its loop.
    #[error("expected the {expected} detectors after the loop to finish the shot, found {found} bits")]
    Ending {
        /// The detectors after the loop.
        expected: u64,
        /// The bits given.
        found: u64,
    },
    /// No shot has as many detectors as there were bits.
    #[error("a shot cannot end after {pushed} pushed bits and {given} last ones, as it has {lengths}")]
    Length {
        /// The bits of the shot so far.
        pushed: u64,
        /// The bits that were to finish it.
        given: u64,
        /// The lengths that it can have, in words.
        lengths: String,
    },
}
