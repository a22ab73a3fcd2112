use crate::Sampler;

/// What a circuit's noise does to its detectors and observables.
#[derive(Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The error model, in Stim's text format.
    pub model: String,
    /// For a circuit with leakage, or with disjoint channels such as heralded erasure. Its model takes their cases for
    /// independent faults, which is good enough to decode with but gives the wrong shots.
    pub sampler: Option<Sampler>,
    /// Whether some detectors are random alone and deterministic only together. Faults with the prior ½ model that.
    pub has_gauge: bool,
    /// The places of those faults among the model's `error` lines, with loops unrolled. Noise can have that prior too.
    #[doc(hidden)]
    pub gauge_lines: Vec<usize>,
    /// The detectors with which a pass of one of the circuit's loops begins, or what follows a loop. The model's own loops
    /// say less, as its first and last passes are unrolled.
    #[doc(hidden)]
    pub round_starts: Vec<usize>,
    /// What the user should hear.
    #[doc(hidden)]
    pub warnings: Vec<String>,
}
