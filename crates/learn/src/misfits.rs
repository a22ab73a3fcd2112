//! Finds the detectors that a model explains badly.
//!
//! Independent faults fix how often any sum of detectors is odd: its mean sign is the product of 1 − 2p over the faults
//! that flip it. Each detector is held to that alone, and together with each that shares a fault with it.

use decoding::Problem;
use gf2::{BitMatrix, sets, words};

use crate::Misfit;

/// In standard deviations. Chance passes it once in a million trials or so.
const LEAST_DEVIATION: f64 = 5.0;

/// The worst first, and each detector at most once.
pub(crate) fn find(problem: &Problem, shots: &BitMatrix) -> Vec<Misfit> {
    let (graph, events) = (problem.graph(), shots.transpose());
    let shot_count = shots.row_count() as f64;
    let judge = |detector: usize, partner: Option<usize>| {
        let mut odd_shots = events.row_words(detector).to_vec();
        partner.iter().for_each(|&partner| words::xor(&mut odd_shots, events.row_words(partner)));
        let faults = sets::sum(graph.checks().row(detector), partner.map_or(&[], |other| graph.checks().row(other)));
        let sign: f64 = faults.iter().map(|&fault| 1.0 - 2.0 * problem.priors()[fault]).product();
        let (seen, expected) = (words::weight(&odd_shots) as f64 / shot_count, (1.0 - sign) / 2.0);
        Misfit { detector, partner, seen, expected, deviation: deviation(seen, expected, shot_count) }
    };
    let worst_of = |detector: usize| {
        let alone = judge(detector, None);
        if alone.deviation > LEAST_DEVIATION {
            return Some(alone);
        }
        let neighbours = graph.checks().row(detector).iter().flat_map(|&fault| graph.checks_of(fault));
        let mut later: Vec<_> = neighbours.copied().filter(|&other| other > detector).collect();
        later.sort_unstable();
        later.dedup();
        let pairs = later.into_iter().map(|partner| judge(detector, Some(partner)));
        pairs.filter(|pair| pair.deviation > LEAST_DEVIATION).max_by(|a, b| a.deviation.total_cmp(&b.deviation))
    };
    let mut misfits: Vec<_> = (0..problem.check_count()).filter_map(worst_of).collect();
    // A detector that is off by itself puts each of its pairs off too.
    let is_off: Vec<_> = misfits.iter().filter(|misfit| misfit.partner.is_none()).map(|alone| alone.detector).collect();
    misfits.retain(|misfit| misfit.partner.is_none_or(|partner| is_off.binary_search(&partner).is_err()));
    misfits.sort_by(|a, b| b.deviation.total_cmp(&a.deviation));
    misfits
}

/// By the ratio of the likelihoods, which holds for small counts too. It is infinite for what cannot happen.
fn deviation(seen: f64, expected: f64, shot_count: f64) -> f64 {
    let term = |seen: f64, expected: f64| if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 };
    (2.0 * shot_count * (term(seen, expected) + term(1.0 - seen, 1.0 - expected))).max(0.0).sqrt()
}
