//! Draws shots from the circuit itself.

use std::fmt;
use std::ops::Range;

use gf2::{BitMatrix, words};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use stabilizer_qec::batch_sampler::BatchSampler;
use stabilizer_qec::frame_sampler::FrameSampler;
use stabilizer_qec::surface_code::Xorshift;

use super::circuit::Circuit;
use super::walk::{self, DisjointCases};
use super::{model, packed};
use crate::{Error, IndependentModel};

/// The library draws this many shots from each generator.
const BLOCK: u64 = 64;

/// Draws the shots of a circuit.
pub struct Sampler {
    engine: Engine,
    text: String,
    /// The text as it was given, so that messages name the user's own lines.
    source: String,
}

enum Engine {
    /// Many shots at once.
    Paulis(BatchSampler),
    /// One shot at a time, as in Deltakit's simulator.
    Leakage(FrameSampler),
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
        let has_leakage = circuit.has_leakage;
        let circuit = if has_leakage { circuit.without_tags() } else { circuit }.into_library();
        let engine = match has_leakage {
            true => FrameSampler::new_deltakit(&circuit).map(Engine::Leakage),
            false => BatchSampler::new(&circuit).map(Engine::Paulis),
        };
        Ok(Self { engine: engine.map_err(Error::Invalid)?, text: circuit.to_stim(), source })
    }

    /// Whether the circuit has Deltakit's instructions for leakage.
    #[doc(hidden)]
    pub fn has_leakage(&self) -> bool {
        matches!(self.engine, Engine::Leakage(_))
    }

    /// The circuit, without its comments.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Replaces the two matrices with the shots of a seed that have these indices.
    pub fn sample(&self, seed: u64, indices: Range<u64>, detectors: &mut BitMatrix, observables: &mut BitMatrix) {
        let count = indices.end.saturating_sub(indices.start) as usize;
        match &self.engine {
            Engine::Paulis(sampler) => {
                let skipped = (indices.start % BLOCK) as usize;
                let (events, flips) = sampler.sample_seeded(seed, indices.start / BLOCK, skipped + count, 1);
                packed::unpack(&events, sampler.num_detectors, skipped..skipped + count, detectors);
                packed::unpack(&flips, sampler.num_observables, skipped..skipped + count, observables);
            }
            Engine::Leakage(sampler) => {
                detectors.reset(count, sampler.num_detectors());
                observables.reset(count, sampler.num_observables());
                let mixed = |number| SplitMix64::seed_from_u64(number).next_u64();
                for (row, index) in indices.enumerate() {
                    let shot = sampler.sample(&mut Xorshift::new(mixed(mixed(seed) ^ index)));
                    words::from_items(detectors.row_words_mut(row), &shot.detectors, |&has_fired| has_fired);
                    (0..sampler.num_observables())
                        .for_each(|bit| observables.set(row, bit, shot.all_observables.bit(bit)));
                }
            }
        }
    }

    /// The independent faults that come nearest to the circuit.
    #[doc(hidden)]
    pub fn independent_model(&self) -> Result<IndependentModel, Error> {
        if self.has_leakage() {
            let reason = "one leak causes many faults, so no independent ones come near this circuit; only simulate it";
            return Err(Error::Invalid(reason.into()));
        }
        let circuit = Circuit::parse(&self.source)?;
        let findings = walk::find_faults(&circuit, DisjointCases::ExactWherePossible)?;
        let written = model::write(&findings.entries, &circuit)?;
        Ok(IndependentModel { model: written.text, worst_channel: findings.worst_channel })
    }
}
