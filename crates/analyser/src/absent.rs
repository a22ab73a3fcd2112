//! Stands in for the module `stim` in a build without it.

use std::ops::Range;

use gf2::BitMatrix;

use crate::{Analysis, Error, IndependentModel, Trace};

pub(crate) fn analyse(_text: String) -> Result<Analysis, Error> {
    Err(Error::Unavailable)
}

pub(crate) fn trace(_text: &str) -> Result<Trace, Error> {
    Err(Error::Unavailable)
}

/// Turns measurements into detection events. This build has none.
#[derive(Debug)]
pub enum Converter {}

impl Converter {
    /// Always fails.
    pub fn new(_text: &str) -> Result<Self, Error> {
        Err(Error::Unavailable)
    }

    /// The bits of a shot's measurements.
    pub fn measurement_count(&self) -> usize {
        match *self {}
    }

    /// The highest index of a sweep bit, plus one.
    pub fn sweep_bit_count(&self) -> usize {
        match *self {}
    }

    /// The detection events and the observable flips of the shots in these rows.
    pub fn convert(&self, _measurements: &BitMatrix, _sweep: &BitMatrix) -> Result<[BitMatrix; 2], Error> {
        match *self {}
    }
}

/// Draws the shots of a circuit. This build has none.
#[derive(Debug)]
pub enum Sampler {}

impl Sampler {
    /// The circuit, without its comments.
    pub fn text(&self) -> &str {
        match *self {}
    }

    /// Whether the circuit has Deltakit's instructions for leakage.
    #[doc(hidden)]
    pub fn has_leakage(&self) -> bool {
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
