/// The independent faults that come nearest to a circuit with disjoint channels.
#[doc(hidden)]
#[derive(Debug)]
pub struct IndependentModel {
    /// In Stim's text format.
    pub model: String,
    /// Of the channels that no independent faults give exactly, the one that is furthest off.
    pub worst_channel: Option<InexactChannel>,
}

/// A channel whose cases are taken for independent faults, though they exclude each other.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InexactChannel {
    /// Its line in the circuit.
    pub line: usize,
    /// The chance that two of its cases then strike together.
    pub overlap: f64,
    /// Whether it has a herald. Two cases together cancel that, which makes an erasure into a hidden error.
    pub is_heralded: bool,
}
