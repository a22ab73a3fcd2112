//! Bit vectors stored across the lanes: one lane set for each position.

use super::adjacency::{Adjacency, Run};
use crate::vector::Simd;

pub(super) struct LaneBits {
    /// One block for each word of a packed vector. The padding of decisions stays zero.
    blocks: Vec<[[u32; 16]; 4]>,
}

impl LaneBits {
    pub(super) fn new(len: usize) -> Self {
        Self { blocks: vec![[[0; 16]; 4]; gf2::words::count(len)] }
    }

    #[inline(always)]
    pub(super) fn sets(&self) -> &[u32] {
        self.blocks.as_flattened().as_flattened()
    }

    #[inline(always)]
    pub(super) fn sets_mut(&mut self) -> &mut [u32] {
        self.blocks.as_flattened_mut().as_flattened_mut()
    }

    #[inline(always)]
    pub(super) fn write<S: Simd>(&mut self, simd: S, lane: usize, words: &[u64]) {
        for (block, word) in self.blocks.iter_mut().zip(words) {
            for (quarter, sets) in block.iter_mut().enumerate() {
                simd.scatter_bits(sets, lane, (word >> (16 * quarter)) as u16);
            }
        }
    }

    #[inline(always)]
    pub(super) fn read<S: Simd>(&self, simd: S, lane: usize, words: &mut [u64]) {
        for (block, word) in self.blocks.iter().zip(words) {
            let mut bits = 0;
            for (quarter, sets) in block.iter().enumerate() {
                bits |= u64::from(simd.gather_bits(sets, lane)) << (16 * quarter);
            }
            *word = bits;
        }
    }
}

/// The lanes of `running` whose decision does not have their syndrome.
#[inline(always)]
pub(super) fn violated(rows: &Adjacency, syndromes: &[u32], decisions: &[u32], running: u32) -> u32 {
    let mut violated = !running;
    // The checks are consecutive.
    let syndromes = &syndromes[rows.nodes.first().map_or(0, |&first| first as usize)..];
    for run in &rows.runs {
        let (variables, syndromes) = (&rows.indices[run.edges()], &syndromes[run.lists()]);
        violated = match run.degree {
            0 => syndromes.iter().fold(violated, |all, lanes| all | lanes),
            6 => violated_in::<6>(run, variables, syndromes, decisions, violated),
            8 => violated_in::<8>(run, variables, syndromes, decisions, violated),
            _ => violated_in::<0>(run, variables, syndromes, decisions, violated),
        };
    }
    violated & running
}

#[inline(always)]
fn violated_in<const DEGREE: usize>(
    run: &Run,
    variables: &[u32],
    syndromes: &[u32],
    decisions: &[u32],
    mut violated: u32,
) -> u32 {
    for (row, &syndrome) in variables.chunks_exact(run.chunk::<DEGREE>()).zip(syndromes) {
        if violated == u32::MAX {
            break;
        }
        violated |= row.iter().fold(syndrome, |parity, &variable| parity ^ decisions[variable as usize]);
    }
    violated
}
