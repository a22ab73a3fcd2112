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
//! A bad qubit may be bad in just one way, such as its readout. So a factor above the median claims only what a fault has really
//! grown by, and one that has not grown is shared as in the circuit.

/// The fit ends once no factor changes by more than this share in a step.
const LEAST_STEP: f64 = 1e-3;
const MOST_STEPS: usize = 500;
/// A prior that differs from the circuit's by less than this share was only rounded.
const ROUNDING: f64 = 1e-3;

/// Groups, each with its weight.
pub(crate) type Weights = Vec<(usize, f64)>;

/// The noise of one variable.
#[derive(Clone, Debug)]
pub(crate) struct Noise {
    /// For each of its groups, the derivative of the prior by the logarithm of that group's noise.
    pub(crate) slopes: Weights,
    /// The groups that can make it by themselves, as one qubit of a gate may. If there are any, only they can be to blame.
    pub(crate) lone_causes: Weights,
    /// How many times as likely the model makes it as the circuit does.
    pub(crate) growth: f64,
}

impl Noise {
    pub(crate) fn new(slopes: Weights, growth: f64) -> Self {
        Self { slopes, lone_causes: Vec::new(), growth }
    }

    /// The groups that can be to blame, with weights that add up to 1.
    fn suspects(&self) -> Weights {
        let suspects = if total(&self.lone_causes) > 0.0 { &self.lone_causes } else { &self.slopes };
        let total = total(suspects);
        suspects.iter().map(|&(group, weight)| (group, weight / total)).collect()
    }

    /// What it has grown by beyond the `usual` factor goes to the suspects whose factors are above that.
    fn share_out(&mut self, factors: &[f64], usual: f64) {
        let mut claims = self.suspects();
        claims.iter_mut().for_each(|(group, weight)| *weight *= factors[*group] - usual);
        claims.retain(|&(_, claim)| claim > 0.0);
        if self.growth <= usual || claims.is_empty() {
            return;
        }
        let kept = usual / self.growth;
        let per_claim = total(&self.slopes) * (1.0 - kept) / total(&claims);
        self.slopes.iter_mut().for_each(|(_, slope)| *slope *= kept);
        self.slopes.extend(claims.into_iter().map(|(group, claim)| (group, claim * per_claim)));
    }
}

fn total(weights: &Weights) -> f64 {
    weights.iter().map(|&(_, weight)| weight).sum()
}

/// Shifts each variable's slopes, which are in the circuit's proportions, towards the groups that have grown. Their sum stays.
pub(crate) fn blame(noises: &mut [Noise], group_count: usize) {
    // A circuit's own model has nothing to explain.
    if noises.iter().all(|noise| (noise.growth - 1.0).abs() < ROUNDING) {
        return;
    }
    // A prior above ½ can have a negative slope, and is no noise that a factor would explain.
    let has_noise =
        |noise: &&mut Noise| total(&noise.slopes) > 0.0 && noise.slopes.iter().all(|&(_, slope)| slope >= 0.0);
    let noises: Vec<_> = noises.iter_mut().filter(has_noise).collect();
    let factors = fit(&noises, group_count);
    let mut sorted = factors.clone();
    sorted.sort_by(f64::total_cmp);
    if let Some(&usual) = sorted.get(group_count.saturating_sub(1) / 2) {
        noises.into_iter().for_each(|noise| noise.share_out(&factors, usual));
    }
}

fn fit(noises: &[&mut Noise], group_count: usize) -> Vec<f64> {
    let suspects: Vec<_> = noises.iter().map(|noise| noise.suspects()).collect();
    let sizes_in_circuit: Vec<_> = noises.iter().map(|noise| total(&noise.slopes) / noise.growth).collect();
    let mut factors = vec![1.0; group_count];
    for _ in 0..MOST_STEPS {
        // For each group, its noise in the circuit, and that weighted by how far each fault exceeds the prediction.
        let (mut in_circuit, mut wanted) = (vec![0.0; group_count], vec![0.0; group_count]);
        for ((noise, suspects), size) in noises.iter().zip(&suspects).zip(&sizes_in_circuit) {
            let predicted: f64 = suspects.iter().map(|&(group, weight)| weight * factors[group]).sum();
            for &(group, weight) in suspects {
                in_circuit[group] += size * weight;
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
    factors
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The slopes of each variable by the two groups.
    fn blamed(mut noises: Vec<Noise>) -> Vec<[f64; 2]> {
        blame(&mut noises, 2);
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
    fn a_lone_cause_takes_the_growth_from_its_partner() {
        let grown = Noise { lone_causes: vec![(1, 0.06)], ..example().remove(0) };
        assert_eq!(blamed(vec![grown, Noise::new(vec![(0, 0.01)], 1.0)])[0], [0.01, 0.05]);
    }
}
