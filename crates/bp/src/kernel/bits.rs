//! Bit vectors stored across the lanes: one lane set for each position, padded to whole blocks of positions.
//!
//! A shot's syndrome is packed along the checks, and a lane set across the lanes. Writing the syndrome 101 to lane 1
//! sets bit 1 in the first and third set, and clears it in the second.

use std::ops::Range;
use std::sync::Arc;

use gf2::SparseMatrix;

use super::runs::{ANY_DEGREE, Run, entries, runs};
use crate::vector::{Indexed, Lanewise, Set};

/// The lane sets that are read or written at once.
const BLOCK: usize = 16;
const BLOCKS_PER_WORD: usize = u64::BITS as usize / BLOCK;

pub(super) fn padded(len: usize) -> usize {
    len.next_multiple_of(BLOCK)
}

#[inline(always)]
pub(super) fn write_lane<S: Lanewise>(simd: S, sets: &mut [S::Set], lane: usize, words: &[u64]) {
    let (whole, rest) = sets.as_chunks_mut::<BLOCK>().0.as_chunks_mut::<BLOCKS_PER_WORD>();
    for (blocks, &word) in whole.iter_mut().zip(words) {
        write_word(simd, blocks, lane, word);
    }
    if let Some(&word) = words.get(whole.len()) {
        write_word(simd, rest, lane, word);
    }
}

#[inline(always)]
fn write_word<S: Lanewise>(simd: S, blocks: &mut [[S::Set; BLOCK]], lane: usize, word: u64) {
    for (index, block) in blocks.iter_mut().enumerate() {
        simd.scatter_bits(block, lane, (word >> (BLOCK * index)) as u16);
    }
}

#[inline(always)]
pub(super) fn read_lane<S: Lanewise>(simd: S, sets: &[S::Set], lane: usize, words: &mut [u64]) {
    let (whole, rest) = sets.as_chunks::<BLOCK>().0.as_chunks::<BLOCKS_PER_WORD>();
    for (blocks, word) in whole.iter().zip(words.iter_mut()) {
        *word = read_word(simd, blocks, lane);
    }
    if let Some(word) = words.get_mut(whole.len()).filter(|_| !rest.is_empty()) {
        *word = read_word(simd, rest, lane);
    }
}

#[inline(always)]
fn read_word<S: Lanewise>(simd: S, blocks: &[[S::Set; BLOCK]], lane: usize) -> u64 {
    let mut word = 0;
    for (index, block) in blocks.iter().enumerate() {
        word |= u64::from(simd.gather_bits(block, lane)) << (BLOCK * index);
    }
    word
}

/// The hard decisions, and the checks that they must satisfy.
#[derive(Clone)]
pub(super) struct Decisions<T> {
    /// A lane set for each variable, indexed by the edges of the watched checks.
    sets: Indexed<T>,
    watched: Range<usize>,
    runs: Arc<[Run]>,
}

impl<T: Set> Decisions<T> {
    pub(super) fn new(checks: &SparseMatrix, watched: Range<usize>) -> Self {
        let sets = Indexed::new(T::of(0), padded(checks.column_count()), entries(checks, watched.clone()));
        Self { sets, runs: runs(checks, watched.clone()), watched }
    }

    #[inline(always)]
    pub(super) fn sets(&self) -> &[T] {
        self.sets.values()
    }

    #[inline(always)]
    pub(super) fn sets_mut(&mut self) -> &mut [T] {
        self.sets.values_mut()
    }

    /// The lanes of `running` whose decision does not have their syndrome.
    #[inline(always)]
    pub(super) fn violated(&mut self, syndromes: &[T], running: u64) -> u64 {
        if running == 0 {
            return 0;
        }
        // Idle lanes count as violated, so that the test can stop as soon as no lane can converge.
        let mut violated = T::of(!running);
        for run in self.runs.iter() {
            let syndromes = &syndromes[self.watched.start..][run.lists.clone()];
            violated = violated
                | match run.degree {
                    0 => syndromes.iter().fold(T::of(0), |all, &lanes| all | lanes),
                    6 => violated_in::<T, 6>(&mut self.sets, run, syndromes),
                    8 => violated_in::<T, 8>(&mut self.sets, run, syndromes),
                    _ => violated_in::<T, ANY_DEGREE>(&mut self.sets, run, syndromes),
                };
            if violated == T::of(u64::MAX) {
                break;
            }
        }
        violated.into() & running
    }
}

#[inline(always)]
fn violated_in<T: Set, const DEGREE: usize>(sets: &mut Indexed<T>, run: &Run, syndromes: &[T]) -> T {
    let degree = run.chunk::<DEGREE>();
    let mut violated = T::of(0);
    for (row, &syndrome) in sets.lists(run.edges.clone(), degree).zip(syndromes) {
        violated = violated | (0..degree).fold(syndrome, |parity, position| parity ^ row.at(position).get());
        // Leaving early also keeps the compiler from turning this loop into slow gather instructions.
        if violated == T::of(u64::MAX) {
            break;
        }
    }
    violated
}
