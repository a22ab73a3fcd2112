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
const TOLERANCE: f64 = 1e-3;
const MOST_STEPS: usize = 500;

/// The noise of one variable.
#[derive(Clone, Debug)]
pub(crate) struct Noise {
    /// Its groups, each with the derivative of the prior by the logarithm of that group's noise.
    pub(crate) slopes: Vec<(usize, f64)>,
    /// How many times as likely the model makes it as the circuit does.
    pub(crate) growth: f64,
}

impl Noise {
    fn total(&self) -> f64 {
        self.slopes.iter().map(|&(_, slope)| slope).sum()
    }

    /// The mean of a value over its groups, by their slopes. That of the factors is the growth that they predict.
    fn mean(&self, value_of: impl Fn(usize) -> f64) -> f64 {
        self.slopes.iter().map(|&(group, slope)| slope * value_of(group)).sum::<f64>() / self.total()
    }

    /// Each group has its factor up to the `usual` one. What growth is left goes to the groups whose factors are above that.
    fn share_out(&mut self, factors: &[f64], usual: f64) {
        let base = |group: usize| factors[group].min(usual);
        let surplus = |group: usize| factors[group] - base(group);
        let (left, mean_surplus) = ((self.growth - self.mean(base)).max(0.0), self.mean(surplus));
        let scale = if mean_surplus > 0.0 { left / mean_surplus } else { 0.0 };
        let own_factor = |group: usize| base(group) + scale * surplus(group);
        let mean = self.mean(own_factor);
        self.slopes.iter_mut().for_each(|(group, slope)| *slope *= own_factor(*group) / mean);
    }
}

/// Shifts each variable's slopes, which are in the circuit's proportions, towards the groups that have grown. Their sum stays.
pub(crate) fn blame(noises: &mut [Noise], group_count: usize) {
    // A prior above ½ can have a negative slope, and is no noise that a factor would explain.
    let has_noise = |noise: &&mut Noise| noise.total() > 0.0 && noise.slopes.iter().all(|&(_, slope)| slope >= 0.0);
    let noises: Vec<_> = noises.iter_mut().filter(has_noise).collect();
    let factors = fit(&noises, group_count);
    let mut sorted = factors.clone();
    sorted.sort_by(f64::total_cmp);
    if let Some(&usual) = sorted.get(group_count.saturating_sub(1) / 2) {
        noises.into_iter().for_each(|noise| noise.share_out(&factors, usual));
    }
}

fn fit(noises: &[&mut Noise], group_count: usize) -> Vec<f64> {
    let mut factors = vec![1.0; group_count];
    for _ in 0..MOST_STEPS {
        // For each group, its noise in the circuit, and that weighted by how far each fault exceeds the prediction.
        let (mut in_circuit, mut wanted) = (vec![0.0; group_count], vec![0.0; group_count]);
        for noise in noises {
            let excess = noise.growth / noise.mean(|group| factors[group]);
            for &(group, slope) in &noise.slopes {
                in_circuit[group] += slope / noise.growth;
                wanted[group] += slope / noise.growth * excess;
            }
        }
        let mut largest_change = 0.0;
        for group in (0..group_count).filter(|&group| in_circuit[group] > 0.0) {
            let step = wanted[group] / in_circuit[group];
            factors[group] *= step;
            largest_change = f64::max(largest_change, (step - 1.0).abs());
        }
        if largest_change < TOLERANCE {
            break;
        }
    }
    factors
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blamed(mut noises: Vec<Noise>) -> Vec<f64> {
        blame(&mut noises, 2);
        let slopes = noises.iter().flat_map(|noise| &noise.slopes);
        slopes.map(|&(_, slope)| (slope * 1000.0).round() / 1000.0).collect()
    }

    fn example() -> Vec<Noise> {
        vec![Noise { slopes: vec![(0, 0.03), (1, 0.03)], growth: 3.0 }, Noise { slopes: vec![(1, 0.01)], growth: 1.0 }]
    }

    #[test]
    fn the_group_whose_other_fault_has_not_grown_is_spared() {
        assert_eq!(blamed(example()), [0.05, 0.01, 0.01]);
    }

    #[test]
    fn a_bad_group_takes_no_more_of_a_fault_that_has_not_grown() {
        let unchanged = Noise { slopes: vec![(0, 0.02), (1, 0.02)], growth: 1.0 };
        assert_eq!(blamed([example(), vec![unchanged]].concat())[2..], [0.01, 0.02, 0.02]);
    }
}
