//! Which groups are to blame where a model's priors differ from those of its circuit.
//!
//! A fault that has grown does not tell which of its places has. But a bad qubit makes all of its faults grow, and its
//! partner in a gate has other faults that stay as they were. So each group gets one *factor* on its noise, fitted to all faults:
//!
//! ```text
//! fault    in the circuit     in the model    by the circuit     by the factors, a = 5 and b = 1
//! u        a 0.01, b 0.01     0.06            a 0.03, b 0.03     a 0.05, b 0.01
//! v        b 0.01             0.01            b 0.01             b 0.01
//! ```
//!
//! The fit is the iteration of Richardson and Lucy. Groups that no fault tells apart keep the circuit's proportions.
//!
//! The factors do not explain every fault. A bad qubit may be bad in just one way, such as its readout, and its other faults
//! should be shared as in the circuit. So each fault starts from the *usual* factor, which is the median. Groups above that
//! *gain* noise and groups below it *lose* some, each as its factor says. If the fault has grown less than those changes add up
//! to, the gains are cut first, and if it has grown more, the losses.

/// The fit ends once no factor changes by more than this share in a step.
const LEAST_STEP: f64 = 1e-3;
const MOST_STEPS: usize = 500;
/// A prior that differs from the circuit's by less than this share was only rounded.
const ROUNDING: f64 = 1e-3;

/// Groups, each with a weight. One that comes several times has the sum of its weights.
pub(crate) type Weights = Vec<(usize, f64)>;

/// The noise of one variable.
#[derive(Clone, Debug)]
pub(crate) struct Noise {
    /// For each of its groups, the derivative of the prior by the logarithm of that group's noise.
    pub(crate) slopes: Weights,
    /// The groups that can make it by themselves, as one qubit of a gate may. If there are any, only they can be to blame.
    pub(crate) lone_causes: Weights,
    /// How many times as likely the model makes it as the circuit does. It is infinite if the circuit lacks it.
    pub(crate) growth: f64,
}

impl Noise {
    pub(crate) fn new(slopes: Weights, growth: f64) -> Self {
        Self { slopes, lone_causes: Vec::new(), growth }
    }

    /// The groups that can be to blame, with weights that add up to 1.
    fn suspects(&self) -> Weights {
        let mut suspects = if total(&self.lone_causes) > 0.0 { &self.lone_causes } else { &self.slopes }.clone();
        scale_to(&mut suspects, 1.0);
        suspects
    }

    /// In the circuit, and so without the growth.
    fn size_in_circuit(&self) -> f64 {
        total(&self.slopes) / self.growth
    }

    fn share_out(&mut self, factors: &[f64], usual: f64) {
        let size = total(&self.slopes);
        let mut shares = self.slopes.clone();
        scale_to(&mut shares, 1.0);

        // All these are in units of the size in the circuit.
        let gain = |(group, weight): (usize, f64)| (group, weight * (factors[group] - usual).max(0.0));
        let loss = |&(group, weight): &(usize, f64)| (group, weight * (usual - factors[group]).max(0.0));
        let mut gains: Weights = self.suspects().into_iter().map(gain).collect();
        let mut losses: Weights = shares.iter().map(loss).collect();
        let change = self.growth - usual;
        // The gains less the losses must make the change. Neither goes beyond its factors while the other can be cut.
        let least_gain = change.max(0.0);
        let gain_beside_all_losses = change + total(&losses);
        let gained = total(&gains).min(gain_beside_all_losses).max(least_gain);
        scale_to(&mut gains, gained);
        scale_to(&mut losses, gained - change);

        let kept =
            shares.iter().zip(losses).map(|(&(group, share), (_, loss))| (group, (share * usual - loss).max(0.0)));
        self.slopes = kept.chain(gains).collect();
        // A change that no group could take is shared by all.
        scale_to(&mut self.slopes, size);
    }
}

/// Weights that are all 0 stay so.
fn scale_to(weights: &mut Weights, wanted: f64) {
    let total = total(weights);
    if total > 0.0 {
        weights.iter_mut().for_each(|(_, weight)| *weight *= wanted / total);
    }
}

fn total(weights: &Weights) -> f64 {
    weights.iter().map(|&(_, weight)| weight).sum()
}

/// Shifts each variable's slopes, which are in the circuit's proportions, towards the groups that have grown and away from
/// those that have shrunk. Their sum stays.
pub(crate) fn blame(noises: &mut [Noise], group_count: usize) {
    // A prior above ½ can have a negative slope, and is no noise that a factor would explain.
    let is_in_circuit =
        |noise: &&mut Noise| noise.size_in_circuit() > 0.0 && noise.slopes.iter().all(|&(_, slope)| slope >= 0.0);
    let noises: Vec<_> = noises.iter_mut().filter(is_in_circuit).collect();
    // A circuit's own model has nothing to explain.
    if noises.iter().all(|noise| (noise.growth - 1.0).abs() < ROUNDING) {
        return;
    }
    let fitted = fit(&noises, group_count);
    let usual = median(fitted.iter().flatten().copied().collect());
    let factors: Vec<_> = fitted.into_iter().map(|factor| factor.unwrap_or(usual)).collect();
    noises.into_iter().for_each(|noise| noise.share_out(&factors, usual));
}

/// Of two in the middle it takes the lower, as a group is more often worse than the rest than better.
fn median(mut factors: Vec<f64>) -> f64 {
    factors.sort_by(f64::total_cmp);
    factors.get(factors.len().saturating_sub(1) / 2).copied().unwrap_or(1.0)
}

/// The factor of each group that is a suspect of some variable.
fn fit(noises: &[&mut Noise], group_count: usize) -> Vec<Option<f64>> {
    let suspects: Vec<_> = noises.iter().map(|noise| noise.suspects()).collect();
    let sizes_in_circuit: Vec<_> = noises.iter().map(|noise| noise.size_in_circuit()).collect();
    let mut in_circuit = vec![0.0; group_count];
    for (suspects, size) in suspects.iter().zip(&sizes_in_circuit) {
        suspects.iter().for_each(|&(group, weight)| in_circuit[group] += size * weight);
    }
    let mut factors = vec![1.0; group_count];
    for _ in 0..MOST_STEPS {
        // For each group, its noise in the circuit, weighted by how far each fault exceeds the prediction.
        let mut wanted = vec![0.0; group_count];
        for ((noise, suspects), size) in noises.iter().zip(&suspects).zip(&sizes_in_circuit) {
            let predicted: f64 = suspects.iter().map(|&(group, weight)| weight * factors[group]).sum();
            for &(group, weight) in suspects {
                wanted[group] += size * weight * noise.growth / predicted;
            }
        }
        let mut largest_change = 0.0;
        for group in (0..group_count).filter(|&group| in_circuit[group] > 0.0) {
            let step = wanted[group] / in_circuit[group];
            factors[group] *= step;
            largest_change = f64::max(largest_change, (step - 1.0).abs());
        }
        if largest_change < LEAST_STEP {
            break;
        }
    }
    factors.into_iter().zip(in_circuit).map(|(factor, noise)| (noise > 0.0).then_some(factor)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The slopes of each variable by the first two groups.
    fn blamed(mut noises: Vec<Noise>) -> Vec<[f64; 2]> {
        blame(&mut noises, 4);
        let slope =
            |noise: &Noise, group| noise.slopes.iter().filter(|own| own.0 == group).map(|own| own.1).sum::<f64>();
        noises.iter().map(|noise| [0, 1].map(|group| (slope(noise, group) * 1000.0).round() / 1000.0)).collect()
    }

    fn example() -> Vec<Noise> {
        vec![Noise::new(vec![(0, 0.03), (1, 0.03)], 3.0), Noise::new(vec![(1, 0.01)], 1.0)]
    }

    #[test]
    fn the_group_whose_other_fault_has_not_grown_is_spared() {
        assert_eq!(blamed(example()), [[0.05, 0.01], [0.0, 0.01]]);
    }

    #[test]
    fn a_bad_group_takes_no_more_of_a_fault_that_has_not_grown() {
        let unchanged = Noise::new(vec![(0, 0.02), (1, 0.02)], 1.0);
        assert_eq!(blamed([example(), vec![unchanged]].concat())[2], [0.02, 0.02]);
    }

    #[test]
    fn a_group_that_has_become_better_loses_its_share() {
        let shared = Noise::new(vec![(0, 0.03), (1, 0.03)], 0.6);
        let [unchanged, also_unchanged] = [0, 2].map(|group| Noise::new(vec![(group, 0.01)], 1.0));
        assert_eq!(blamed(vec![shared, unchanged, also_unchanged])[0], [0.05, 0.01]);
    }

    #[test]
    fn a_fault_that_the_circuit_lacks_changes_nothing() {
        let lacking = Noise::new(vec![(2, 0.01)], f64::INFINITY);
        assert_eq!(blamed([example(), vec![lacking]].concat())[..2], blamed(example()));
    }

    #[test]
    fn a_lone_cause_takes_the_growth_from_its_partner() {
        let grown = Noise { lone_causes: vec![(1, 0.06)], ..example().remove(0) };
        assert_eq!(blamed(vec![grown, Noise::new(vec![(0, 0.01)], 1.0)])[0], [0.01, 0.05]);
    }
}
