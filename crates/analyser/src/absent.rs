//! Stands in for the sampler in a build without the module `stim`.

use std::ops::Range;

use gf2::BitMatrix;

use crate::{Error, IndependentModel};

/// Draws the shots of a circuit. This build has none.
#[derive(Debug)]
pub enum Sampler {}

impl Sampler {
    /// The circuit, without its comments.
    pub fn text(&self) -> &str {
        match *self {}
    }

    /// Replaces the two matrices with the shots of a seed that have these indices.
    pub fn sample(&self, _seed: u64, _indices: Range<u64>, _detectors: &mut BitMatrix, _observables: &mut BitMatrix) {
        match *self {}
    }

    /// The independent faults that come nearest to the circuit.
    #[doc(hidden)]
    pub fn independent_model(&self) -> Result<IndependentModel, Error> {
        match *self {}
    }
}
