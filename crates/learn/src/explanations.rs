//! For each shot, a set of faults that has its syndrome.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use decoding::{Batch, BatchLimit, Decoder, Decodings, Problem};
use gf2::{BitMatrix, SparseMatrix, sets, words};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::faults::Faults;
use crate::{Error, Settings};

/// Enough to fill a decoder's lanes, and few enough for the progress to move.
const SHOTS_AT_ONCE: usize = 256;
/// These share a generator, so that the threads do not matter.
const SHOTS_A_BLOCK: usize = 256;
/// A fault takes this much in an explanation and in the index of `pairs`, and each detection event stands for about one.
const BYTES_PER_EVENT: usize = 16;

/// The faults of one shot, in any order.
pub(crate) type Explanation = Vec<u32>;

/// The problem for the decoder. One that knows the observables seeks the likeliest class, and takes any correction in it. That
/// may be far from likely, above all on a side that flips no observable, and the counts would be biased.
pub(crate) fn without_observables(problem: Problem) -> Result<Problem, decoding::Error> {
    let none = SparseMatrix::zeros(0, problem.variable_count());
    problem.with_observables(none)
}

/// Those of the shots in `chosen` that the decoder solves. `on_shots` hears how many are done.
pub(crate) fn decode(
    decoder: Box<dyn Decoder>,
    faults: &Faults,
    shots: &BitMatrix,
    chosen: &[usize],
    settings: &Settings,
    on_shots: impl Fn(usize) + Sync,
) -> Result<Vec<Explanation>, Error> {
    let events: usize = chosen.iter().map(|&shot| 1 + words::weight(shots.row_words(shot))).sum();
    resources::memory::require(BYTES_PER_EVENT * events, "the faults of the shots")?;
    let at_once = BatchLimit::GIVEN.shots_of(decoder.problem()).min(SHOTS_AT_ONCE);
    let forks = (1..rayon::current_num_threads()).map(|_| decoder.fork().map(Mutex::new));
    let mut decoders = forks.collect::<Result<Vec<_>, _>>()?;
    decoders.push(Mutex::new(decoder));

    let done = AtomicUsize::new(0);
    let explain = |chosen: &[usize]| {
        let decoder = &decoders[rayon::current_thread_index().unwrap_or(0)];
        let mut decoder = decoder.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let mut syndromes = BitMatrix::zeros(0, shots.column_count());
        chosen.iter().for_each(|&shot| syndromes.push_words(shots.row_words(shot)));
        let out = decoder.decode_shots(&Batch::new(&syndromes).with_interrupt(&|| settings.is_interrupted()))?;
        on_shots(done.fetch_add(chosen.len(), Ordering::Relaxed) + chosen.len());
        Ok(of_solved_shots(&out, faults))
    };
    let batches = chosen.par_chunks(at_once).map(explain).collect::<Result<Vec<_>, Error>>()?;
    Ok(batches.into_iter().flatten().collect())
}

fn of_solved_shots(out: &Decodings, faults: &Faults) -> Vec<Explanation> {
    let explain = |shot| {
        let variables = words::support(out.corrections().row_words(shot));
        let mut found: Vec<_> = variables.filter_map(|variable| faults.of_variable(variable)).collect();
        sets::odd_entries(&mut found).collect()
    };
    (0..out.reports().len()).filter(|&shot| out.reports()[shot].status.is_solved()).map(explain).collect()
}

/// Changes the explanations at random, a block at a time on all threads.
pub(crate) fn redraw(
    explanations: &mut [Explanation],
    random: &mut Xoshiro256PlusPlus,
    of_block: impl Fn(&mut [Explanation], Xoshiro256PlusPlus) + Sync,
) {
    let seed: u64 = random.random();
    explanations.par_chunks_mut(SHOTS_A_BLOCK).enumerate().for_each(|(block, explanations)| {
        of_block(explanations, Xoshiro256PlusPlus::seed_from_u64(seed.wrapping_add(block as u64)));
    });
}

/// In how many of them each fault is.
pub(crate) fn count(explanations: &[Explanation], fault_count: usize) -> Vec<f64> {
    let mut counts = vec![0.0; fault_count];
    explanations.iter().flatten().for_each(|&fault| counts[fault as usize] += 1.0);
    counts
}
