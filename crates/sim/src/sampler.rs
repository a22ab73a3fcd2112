//! Draws faults with one random number a fault, not one a variable.
//!
//! Variables with similar priors form a group. Within a block of 64 shots, a geometric jump at the group's highest
//! prior leads from one candidate fault to the next, and a variable with a lower prior keeps its share of them.
//! Each block has a generator of its own, so any range of shots can be drawn without those before it.

use std::collections::BTreeMap;
use std::ops::Range;

use bp::Problem;
use gf2::{BitMatrix, words};
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

const BLOCK: u64 = 64;

/// Sampled shots, one to a row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shots {
    /// The checks that each shot violates.
    pub syndromes: BitMatrix,
    /// The variables that flipped. [`Problem::flips`] turns them into the observables to predict.
    pub faults: BitMatrix,
}

#[derive(Debug)]
pub(crate) struct Sampler {
    groups: Vec<Group>,
    /// A fault strikes one of this many variables, which lie `stride` apart.
    alternatives: usize,
    stride: usize,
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
        Self { groups: by_exponent.into_values().map(group).collect(), alternatives: 1, stride: 0 }
    }

    /// Each of `sites` suffers, with probability `p`, one of `alternatives` faults.
    pub(crate) fn exclusive(sites: usize, alternatives: usize, p: f64) -> Self {
        Self { alternatives, stride: sites, ..Self::independent(&vec![p; sites]) }
    }

    pub(crate) fn sample(&self, problem: &Problem, key: [u8; 32], indices: Range<u64>, shots: &mut Shots) {
        let count = indices.end.saturating_sub(indices.start);
        shots.syndromes.reset(count as usize, problem.check_count());
        shots.faults.reset(count as usize, problem.variable_count());
        for block in indices.start / BLOCK..indices.end.div_ceil(BLOCK) {
            let mut seed = key;
            SplitMix64::seed_from_u64(block).fill_bytes(&mut seed);
            seed.iter_mut().zip(key).for_each(|(byte, key)| *byte ^= key);
            self.sample_block(&mut Xoshiro256PlusPlus::from_seed(seed), |place, variable| {
                let shot = (block * BLOCK + place).wrapping_sub(indices.start);
                if shot < count {
                    let syndrome = shots.syndromes.row_words_mut(shot as usize);
                    problem.graph().checks_of(variable).iter().for_each(|&check| words::flip(syndrome, check));
                    shots.faults.flip(shot as usize, variable);
                }
            });
        }
    }

    #[inline]
    fn sample_block(&self, random: &mut Xoshiro256PlusPlus, mut strike: impl FnMut(u64, usize)) {
        for group in &self.groups {
            let mut position = 0u64;
            loop {
                position = position.saturating_add((random.sample::<f64, _>(Exp1) * group.jump_scale) as u64);
                let Some(&(variable, share)) = group.members.get((position / BLOCK) as usize) else { break };
                if share == 1.0 || random.random::<f64>() < share {
                    let alternative = if self.alternatives > 1 { random.random_range(0..self.alternatives) } else { 0 };
                    strike(position % BLOCK, variable + alternative * self.stride);
                }
                position += 1;
            }
        }
    }
}
