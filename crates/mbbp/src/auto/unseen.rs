//! The confidence of a shot in which nothing speaks for another class: its syndrome is empty, or its erasure explains
//! it, or plain BP converges at once.
//!
//! Another class then needs a logical operator whose faults nothing points to. That takes three faults at least, or two
//! if some are twins, and each is taken to be as likely as the average. With a mean prior of 0.001 the confidence is 21.

use bp::decoding::ERASED;
use bp::{Problem, Shot};

#[derive(Clone, Debug)]
pub(super) struct Unseen {
    /// `None` if no fault flips an observable, so that there is only one class.
    fewest_faults: Option<f64>,
    /// The sum of the usual priors, as for the mean, and the confidence under those.
    total: f64,
    pub(super) usual: f64,
}

impl Unseen {
    pub(super) fn new(problem: &Problem) -> Self {
        let fewest_faults = if problem.has_twins() { 2.0 } else { 3.0 };
        let fewest_faults = (problem.observables().entry_count() > 0).then_some(fewest_faults);
        let total = problem.priors().iter().map(|&prior| chance_of_surprise(prior)).sum();
        Self { fewest_faults, total, usual: confidence(problem, fewest_faults, total) }
    }

    #[inline]
    pub(super) fn confidence(&self, problem: &Problem, shot: &Shot) -> f64 {
        if !shot.has_priors() {
            return self.usual;
        }
        let mut total = self.total;
        shot.for_each_prior(|fault, prior| {
            total += chance_of_surprise(prior) - chance_of_surprise(problem.priors()[fault])
        });
        confidence(problem, self.fewest_faults, total)
    }
}

/// That a fault does the less likely thing. Erased ones were weighed exactly, and do not count.
fn chance_of_surprise(prior: f64) -> f64 {
    if prior == ERASED { 0.0 } else { prior.min(1.0 - prior) }
}

fn confidence(problem: &Problem, fewest_faults: Option<f64>, total: f64) -> f64 {
    // With fewer digits, the result does not depend on the order in which the priors were added up.
    let mean = f64::from((total.max(0.0) / problem.variable_count() as f64) as f32);
    fewest_faults.map_or(f64::INFINITY, |count| count * ((1.0 - mean) / mean).ln())
}
