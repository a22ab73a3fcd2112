//! The calls to `stabilizer_qec`. They reach below its stable API, which cannot sample from a given shot on, and they
//! tell its errors apart by their words. So its version is pinned.

use std::fmt;
use std::ops::Range;

use gf2::{BitMatrix, words};
use stabilizer_qec::batch_sampler::BatchSampler;
use stabilizer_qec::circuit::Circuit;
use stabilizer_qec::dem_build;
use stabilizer_qec::dem_program::{DemInstr, DemProgram, OBS};

use crate::{Analysis, Error, size};

/// The library draws this many shots from each generator.
const BLOCK: u64 = 64;
const GAUGE_PRIOR: f64 = 0.5;
const LONGEST_MESSAGE: usize = 240;

/// Draws the shots of a circuit.
pub struct Sampler {
    sampler: BatchSampler,
    text: String,
}

impl fmt::Debug for Sampler {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Sampler").finish_non_exhaustive()
    }
}

impl Sampler {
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
}

pub(crate) fn analyse(text: &str) -> Result<Analysis, Error> {
    let is_model = |line: &str| ["error(", "error["].iter().any(|start| line.trim_start().starts_with(start));
    let explain = |message| if text.lines().any(is_model) { Error::IsModel } else { invalid(message) };
    let circuit = Circuit::parse(text).map_err(explain)?;
    size::check(&circuit)?;

    // Each allowance is made only once it is needed, which is how we learn that it is.
    let (mut is_approximate, mut has_gauge) = (false, false);
    let model = loop {
        match build(&circuit, is_approximate, has_gauge) {
            Ok(model) => break model,
            Err(message) if !is_approximate && message.contains("approximate_disjoint_errors") => is_approximate = true,
            Err(message) if !has_gauge && message.contains("non-deterministic") => has_gauge = true,
            Err(message) => return Err(invalid(message)),
        }
    };
    if has_gauge && let Some(detector) = find_random_detector(&model.instrs, &mut 0) {
        return Err(Error::RandomDetector(detector));
    }
    let sampler = is_approximate.then(|| BatchSampler::new(&circuit)).transpose().map_err(invalid)?;
    let sampler = sampler.map(|sampler| Sampler { sampler, text: circuit.to_stim() });
    Ok(Analysis { model: model.to_exact_text(), sampler, has_gauge })
}

fn build(circuit: &Circuit, is_approximate: bool, allows_gauge: bool) -> Result<DemProgram, String> {
    let (decomposes, folds_loops, ignores_failures, blocks_remnants) = (false, true, false, false);
    let threshold = is_approximate.then_some(1.0);
    dem_build::build_full(circuit, decomposes, threshold, folds_loops, ignores_failures, allows_gauge, blocks_remnants)
}

/// A detector that a gauge fault flips alone. `shift` is the index of the block's first detector.
fn find_random_detector(block: &[DemInstr], shift: &mut u64) -> Option<u64> {
    block.iter().find_map(|instruction| match instruction {
        DemInstr::Error { p, pieces, .. } if *p == GAUGE_PRIOR => match pieces.concat()[..] {
            [target] if target & OBS == 0 => Some(shift.saturating_add(target)),
            _ => None,
        },
        DemInstr::Shift { by, .. } => {
            *shift = shift.saturating_add(*by);
            None
        }
        DemInstr::Repeat { count, body, .. } => {
            let start = *shift;
            let found = find_random_detector(body, shift);
            *shift = start.saturating_add((*shift - start).saturating_mul(*count));
            found
        }
        _ => None,
    })
}

/// The line of a message that names its cause.
fn invalid(message: String) -> Error {
    let line = message.lines().find(|line| line.contains("is not deterministic")).or(message.lines().next());
    Error::Invalid(line.unwrap_or_default().chars().take(LONGEST_MESSAGE).collect())
}
