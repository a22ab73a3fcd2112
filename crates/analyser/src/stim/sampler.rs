//! Draws shots from the circuit itself.

use std::fmt;
use std::ops::Range;

use gf2::{BitMatrix, words};
use stabilizer_qec::batch_sampler::BatchSampler;

use super::circuit::Circuit;
use super::model;
use super::walk::{self, DisjointCases};
use crate::{Error, IndependentModel};

/// The library draws this many shots from each generator.
const BLOCK: u64 = 64;

/// Draws the shots of a circuit.
pub struct Sampler {
    sampler: BatchSampler,
    text: String,
    /// The text as it was given, so that messages name the user's own lines.
    source: String,
}

impl fmt::Debug for Sampler {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Sampler").finish_non_exhaustive()
    }
}

impl Sampler {
    pub(super) fn new(circuit: Circuit, source: String) -> Result<Self, Error> {
        // The library makes a copy of its own, and the text is one more.
        resources::memory::require(2 * circuit.bytes, "the sampler of the circuit")?;
        let circuit = circuit.into_library();
        Ok(Self { sampler: BatchSampler::new(&circuit).map_err(Error::Invalid)?, text: circuit.to_stim(), source })
    }

    /// The circuit, without its comments.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Replaces the two matrices with the shots of a seed that have these indices.
    pub fn sample(&self, seed: u64, indices: Range<u64>, detectors: &mut BitMatrix, observables: &mut BitMatrix) {
        let count = indices.end.saturating_sub(indices.start) as usize;
        let skipped = (indices.start % BLOCK) as usize;
        let (events, flips) = self.sampler.sample_seeded(seed, indices.start / BLOCK, skipped + count, 1);
        let unpack = |bytes: &[u8], width: usize, matrix: &mut BitMatrix| {
            matrix.reset(count, width);
            for (row, bytes) in bytes.chunks(width.div_ceil(8).max(1)).skip(skipped).enumerate() {
                words::from_bytes(matrix.row_words_mut(row), bytes, width);
            }
        };
        unpack(&events, self.sampler.num_detectors, detectors);
        unpack(&flips, self.sampler.num_observables, observables);
    }

    /// The independent faults that come nearest to the circuit.
    #[doc(hidden)]
    pub fn independent_model(&self) -> Result<IndependentModel, Error> {
        let circuit = Circuit::parse(&self.source)?;
        let findings = walk::find_faults(&circuit, DisjointCases::ExactWherePossible)?;
        let written = model::write(&findings.entries, &circuit)?;
        Ok(IndependentModel { model: written.text, worst_channel: findings.worst_channel })
    }
}
