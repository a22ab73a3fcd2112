//! Bit vectors stored across the lanes: one lane set for each position, padded to whole words of positions.
//!
//! A shot's syndrome is packed along the checks, and a lane set across the lanes. Writing the syndrome 101 to lane 1
//! sets bit 1 in the first and third set, and clears it in the second.

use std::ops::Range;
use std::sync::Arc;

use gf2::{SparseMatrix, words};

use super::runs::{ANY_DEGREE, Run, entries, runs};
use crate::vector::{Indexed, Simd};

pub(super) fn padded(len: usize) -> usize {
    64 * words::count(len)
}

#[inline(always)]
pub(super) fn write_lane<S: Simd>(simd: S, sets: &mut [u32], lane: usize, words: &[u64]) {
    for (block, word) in sets.as_chunks_mut::<64>().0.iter_mut().zip(words) {
        for (quarter, sets) in block.as_chunks_mut().0.iter_mut().enumerate() {
            simd.scatter_bits(sets, lane, (word >> (16 * quarter)) as u16);
        }
    }
}

#[inline(always)]
pub(super) fn read_lane<S: Simd>(simd: S, sets: &[u32], lane: usize, words: &mut [u64]) {
    for (block, word) in sets.as_chunks::<64>().0.iter().zip(words) {
        let mut bits = 0;
        for (quarter, sets) in block.as_chunks().0.iter().enumerate() {
            bits |= u64::from(simd.gather_bits(sets, lane)) << (16 * quarter);
        }
        *word = bits;
    }
}

/// The hard decisions, and the checks that they must satisfy.
#[derive(Clone)]
pub(super) struct Decisions {
    /// A lane set for each variable, indexed by the edges of the watched checks.
    sets: Indexed<u32>,
    watched: Range<usize>,
    runs: Arc<[Run]>,
}

impl Decisions {
    pub(super) fn new(checks: &SparseMatrix, watched: Range<usize>) -> Self {
        let sets = Indexed::new(0, padded(checks.column_count()), entries(checks, watched.clone()));
        Self { sets, runs: runs(checks, watched.clone()), watched }
    }

    #[inline(always)]
    pub(super) fn sets(&self) -> &[u32] {
        self.sets.values()
    }

    #[inline(always)]
    pub(super) fn sets_mut(&mut self) -> &mut [u32] {
        self.sets.values_mut()
    }

    /// The lanes of `running` whose decision does not have their syndrome.
    #[inline(always)]
    pub(super) fn violated(&mut self, syndromes: &[u32], running: u32) -> u32 {
        if running == 0 {
            return 0;
        }
        // Idle lanes count as violated, so that the test can stop as soon as no lane can converge.
        let mut violated = !running;
        for run in self.runs.iter() {
            let syndromes = &syndromes[self.watched.start..][run.lists.clone()];
            violated |= match run.degree {
                0 => syndromes.iter().fold(0, |all, lanes| all | lanes),
                6 => violated_in::<6>(&mut self.sets, run, syndromes),
                8 => violated_in::<8>(&mut self.sets, run, syndromes),
                _ => violated_in::<ANY_DEGREE>(&mut self.sets, run, syndromes),
            };
            if violated == u32::MAX {
                break;
            }
        }
        violated & running
    }
}

#[inline(always)]
fn violated_in<const DEGREE: usize>(sets: &mut Indexed<u32>, run: &Run, syndromes: &[u32]) -> u32 {
    let degree = run.chunk::<DEGREE>();
    let mut violated = 0;
    for (row, &syndrome) in sets.lists(run.edges.clone(), degree).zip(syndromes) {
        violated |= (0..degree).fold(syndrome, |parity, position| parity ^ row.at(position).get());
        // Leaving early also keeps the compiler from turning this loop into slow gather instructions.
        if violated == u32::MAX {
            break;
        }
    }
    violated
}
