//! Draws faults with one random number a fault, not one a variable.
//!
//! Variables with similar priors form a group. Within a block of 64 shots, a geometric jump at the group's highest
//! prior leads from one candidate fault to the next, and a variable with a lower prior keeps its share of them.
//! Each block has a generator of its own, so any range of shots can be drawn without those before it.

use std::collections::BTreeMap;
use std::ops::Range;

use bp::{Batch, Problem};
use gf2::{BitMatrix, words};
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::failure::add_flips;

pub(crate) const BLOCK: u64 = 64;

/// Sampled shots, one to a row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shots {
    /// The checks that each shot violates.
    pub syndromes: BitMatrix,
    /// The variables that flipped. They are all 0 for shots that were drawn from a circuit and not from its model.
    pub faults: BitMatrix,
    /// Under erasure, the variables that were erased.
    pub erasures: Option<BitMatrix>,
    /// The observables that flipped without any of `faults`, for shots that were drawn from a circuit.
    pub(crate) other_flips: Option<BitMatrix>,
}

impl Shots {
    /// The observables to predict.
    pub fn flips(&self, problem: &Problem) -> Result<BitMatrix, bp::Error> {
        self.other_flips.clone().map_or_else(|| problem.flips(&self.faults), Ok)
    }

    /// All that a decoder is told.
    pub fn batch(&self) -> Batch<'_> {
        self.erasures.iter().fold(Batch::new(&self.syndromes), Batch::with_erasures)
    }

    pub(crate) fn reset(&mut self, problem: &Problem, count: usize, has_erasures: bool) {
        self.syndromes.reset(count, problem.check_count());
        self.faults.reset(count, problem.variable_count());
        self.erasures = has_erasures.then(|| self.erasures.take().unwrap_or_default());
        self.erasures.iter_mut().for_each(|erasures| erasures.reset(count, problem.variable_count()));
        self.other_flips = None;
    }

    #[inline]
    pub(crate) fn add_fault(&mut self, problem: &Problem, shot: usize, variable: usize) {
        let syndrome = self.syndromes.row_words_mut(shot);
        problem.graph().checks_of(variable).iter().for_each(|&check| words::flip(syndrome, check));
        self.faults.flip(shot, variable);
    }

    /// Keeps only these shots.
    pub(crate) fn retain(&mut self, kept: &[usize]) {
        let matrices =
            [&mut self.syndromes, &mut self.faults].into_iter().chain(&mut self.erasures).chain(&mut self.other_flips);
        for matrix in matrices {
            let mut rest = BitMatrix::zeros(0, matrix.column_count());
            kept.iter().for_each(|&shot| rest.push_words(matrix.row_words(shot)));
            *matrix = rest;
        }
    }

    /// Sets `flips` to the observables that flip under a shot's [`faults`](Self::faults) as they now are, or that its circuit flipped.
    #[inline]
    pub(crate) fn flips_into(&self, problem: &Problem, shot: usize, flips: &mut [u64]) {
        match &self.other_flips {
            Some(other_flips) => flips.copy_from_slice(other_flips.row_words(shot)),
            None => flips.fill(0),
        }
        add_flips(problem, self.faults.row_words(shot), flips);
    }

    pub(crate) fn erase(&mut self, shot: usize, variable: usize) {
        self.erasures.iter_mut().for_each(|erasures| erasures.flip(shot, variable));
    }
}

#[derive(Debug)]
pub(crate) struct Sampler {
    groups: Vec<Group>,
    site_count: usize,
    /// A site that is struck suffers one of this many faults.
    alternatives: usize,
}

#[derive(Debug)]
struct Group {
    /// −1 / ln(1 − p) for the highest prior p.
    jump_scale: f64,
    /// Each variable, with its prior as a share of the highest.
    members: Vec<(usize, f64)>,
}

impl Sampler {
    pub(crate) fn independent(priors: &[f64]) -> Self {
        let mut by_exponent: BTreeMap<u64, Vec<_>> = BTreeMap::new();
        for (variable, &prior) in priors.iter().enumerate().filter(|(_, prior)| **prior >= f64::MIN_POSITIVE) {
            by_exponent.entry(prior.to_bits() >> 52).or_default().push((variable, prior));
        }
        let group = |mut members: Vec<(usize, f64)>| {
            let highest = members.iter().fold(0.0, |highest, member| member.1.max(highest));
            members.iter_mut().for_each(|member| member.1 /= highest);
            Group { jump_scale: -(-highest).ln_1p().recip(), members }
        };
        Self { groups: by_exponent.into_values().map(group).collect(), site_count: priors.len(), alternatives: 1 }
    }

    /// Each of `sites` suffers, with probability `p`, one of `alternatives` faults.
    pub(crate) fn exclusive(sites: usize, alternatives: usize, p: f64) -> Self {
        Self { alternatives, ..Self::independent(&vec![p; sites]) }
    }

    pub(crate) fn site_count(&self) -> usize {
        self.site_count
    }

    /// `strike` hears each fault: the place of its shot among `indices`, its site, and its alternative.
    #[inline]
    pub(crate) fn sample(&self, key: [u8; 32], indices: Range<u64>, mut strike: impl FnMut(usize, usize, usize)) {
        let count = indices.end.saturating_sub(indices.start);
        for block in indices.start / BLOCK..indices.end.div_ceil(BLOCK) {
            let mut seed = key;
            SplitMix64::seed_from_u64(block).fill_bytes(&mut seed);
            seed.iter_mut().zip(key).for_each(|(byte, key)| *byte ^= key);
            self.sample_block(&mut Xoshiro256PlusPlus::from_seed(seed), |place, site, alternative| {
                let shot = (block * BLOCK + place).wrapping_sub(indices.start);
                if shot < count {
                    strike(shot as usize, site, alternative);
                }
            });
        }
    }

    #[inline]
    fn sample_block(&self, random: &mut Xoshiro256PlusPlus, mut strike: impl FnMut(u64, usize, usize)) {
        for group in &self.groups {
            let mut position = 0u64;
            loop {
                position = position.saturating_add((random.sample::<f64, _>(Exp1) * group.jump_scale) as u64);
                let Some(&(variable, share)) = group.members.get((position / BLOCK) as usize) else { break };
                if share == 1.0 || random.random::<f64>() < share {
                    let alternative = if self.alternatives > 1 { random.random_range(0..self.alternatives) } else { 0 };
                    strike(position % BLOCK, variable, alternative);
                }
                position += 1;
            }
        }
    }
}
