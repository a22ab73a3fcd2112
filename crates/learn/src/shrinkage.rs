//! From counts to priors that leave the given ones only as far as the shots demand.
//!
//! A prior is the given one times four factors: one for all faults, one for its shape, one for its round, and its own. At
//! each of these *levels*, a group of faults was seen n times where e were expected. Its factor is (n + w) / (e + w), as if w
//! further counts had agreed with the model. With n = 30, e = 20 and w = 16, that is 1.28 and not 1.5.
//!
//! The *trust* w is not set by hand. Each level has a mixture of trusts, from next to none to infinite, whose weights are
//! fitted to all its groups. That is empirical Bayes. If the model is right, the counts scatter only as Poisson's do, and
//! the infinite trust wins. If one qubit is bad, its faults alone take a low trust.

use libm::lgamma;

use crate::faults::{Faults, LARGEST_PRIOR};
use crate::repeats::Repeats;

/// Under the trust w, a factor has a gamma distribution with the mean 1 and the variance 1 / w.
const TRUSTS: [f64; 7] = [0.25, 1.0, 4.0, 16.0, 64.0, 256.0, 1e7];
/// The weights are fitted as if so many further groups had each trust. With few shots, the model is therefore believed.
const FURTHER_GROUPS: [f64; 7] = [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 10.0];
const FITTING_STEPS: usize = 20;

type PerTrust = [f64; TRUSTS.len()];

#[derive(Clone, Copy, Default)]
struct Group {
    seen: f64,
    expected: f64,
}

/// Sets the priors from how often each fault is in the explanations of so many shots.
pub(crate) fn fit(faults: &mut Faults, repeats: &Repeats, counts: &[f64], shot_count: usize) {
    let learnable: Vec<_> = (0..faults.len()).filter(|&fault| faults.all[fault].is_learnable()).collect();
    learnable.iter().for_each(|&fault| faults.all[fault].prior = faults.all[fault].given);
    let levels: [&dyn Fn(usize) -> usize; 4] =
        [&|_| 0, &|fault| repeats.shapes[fault], &|fault| repeats.rounds[fault], &|fault| fault];
    for group_of in levels {
        let mut groups = vec![Group::default(); learnable.iter().map(|&fault| 1 + group_of(fault)).max().unwrap_or(0)];
        for &fault in &learnable {
            let group = &mut groups[group_of(fault)];
            group.seen += counts[fault];
            group.expected += shot_count as f64 * faults.all[fault].prior;
        }
        let factors = factors(&groups);
        for &fault in &learnable {
            let prior = &mut faults.all[fault].prior;
            *prior = (*prior * factors[group_of(fault)]).clamp(f64::MIN_POSITIVE, LARGEST_PRIOR);
        }
    }
}

/// The mean of each group's factor, given the counts of all.
fn factors(groups: &[Group]) -> Vec<f64> {
    let offsets = TRUSTS.map(|trust| trust * trust.ln() - lgamma(trust));
    let likelihoods: Vec<_> = groups.iter().map(|group| group.likelihoods(&offsets)).collect();
    let mut weights = FURTHER_GROUPS;
    for _ in 0..FITTING_STEPS {
        let mut next = FURTHER_GROUPS;
        for likelihoods in &likelihoods {
            next.iter_mut().zip(posterior(&weights, likelihoods)).for_each(|(weight, share)| *weight += share);
        }
        weights = next;
    }
    let factor = |(group, likelihoods): (&Group, &PerTrust)| {
        let under = |(trust, share): (f64, f64)| share * (group.seen + trust) / (group.expected + trust);
        TRUSTS.into_iter().zip(posterior(&weights, likelihoods)).map(under).sum()
    };
    groups.iter().zip(&likelihoods).map(factor).collect()
}

impl Group {
    /// The negative binomial probability of the count under each trust, as a share of the greatest.
    fn likelihoods(&self, offsets: &PerTrust) -> PerTrust {
        let logs: PerTrust = std::array::from_fn(|index| {
            let (seen, expected) = (self.seen + TRUSTS[index], self.expected + TRUSTS[index]);
            offsets[index] + lgamma(seen) - seen * expected.ln()
        });
        let greatest = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
        logs.map(|log| (log - greatest).exp())
    }
}

fn posterior(weights: &PerTrust, likelihoods: &PerTrust) -> PerTrust {
    let joint: PerTrust = std::array::from_fn(|index| weights[index] * likelihoods[index]);
    let scale = joint.iter().sum::<f64>().recip();
    joint.map(|share| share * scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Counts around 100 with Poisson's standard deviation, times `spread`.
    fn scattered(spread: f64) -> Vec<Group> {
        let deviations = [-1.5, -0.7, -0.3, 0.0, 0.0, 0.3, 0.7, 1.5].into_iter().cycle().take(400);
        deviations.map(|deviation| Group { seen: 100.0 + 10.0 * spread * deviation, expected: 100.0 }).collect()
    }

    #[test]
    fn an_outlier_moves_and_noise_does_not() {
        let mut groups = scattered(1.0);
        groups.push(Group { seen: 500.0, expected: 100.0 });
        let factors = factors(&groups);
        assert!(factors[..400].iter().all(|factor| (factor - 1.0).abs() < 0.015));
        assert!(factors[400] > 4.8);
    }

    #[test]
    fn counts_that_scatter_widely_are_believed() {
        let factors = factors(&scattered(4.0));
        assert!((factors[0] - 0.4).abs() < 0.07 && (factors[7] - 1.6).abs() < 0.07, "{:?}", &factors[..8]);
    }
}
