//! Recognises a model whose lines hold only given a herald.
//!
//! Deltakit's simulator writes `error(0.5) D0 D2` to say that D2 flips in half of the shots in which the herald D0 fires. To
//! Stim, the same line is a gauge: D0 and D2 flip together in half of all shots. Nothing in the line tells which is meant, but
//! the other lines do. Each line of a herald is the herald and an ordinary fault, and is likelier than that fault alone.
//! Ordinary noise also reaches the detectors of a gauge, and that breaks the pattern.

use std::collections::HashMap;

use codes::gf2::sets;
use decoding::{ERASED, Problem};

/// A detector whose lines look like those of a herald.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Herald {
    /// It has several such lines.
    Surely(usize),
    /// It has just one, which a gauge may have too. Or there is no ordinary noise to compare with, and no second herald.
    Perhaps(usize),
}

pub(crate) fn find_herald(problem: &Problem) -> Option<Herald> {
    let (graph, priors) = (problem.graph(), problem.priors());
    let halves = (0..priors.len()).filter(|&variable| priors[variable] == ERASED);
    let mut suspects: Vec<_> = halves.flat_map(|variable| graph.checks_of(variable)).copied().collect();
    if suspects.is_empty() {
        return None;
    }
    suspects.sort_unstable();
    suspects.dedup();
    let flips = problem.observables().transpose();
    let effect = |variable| (graph.checks_of(variable).to_vec(), flips.row(variable));
    let prior_of: HashMap<_, _> = (0..priors.len()).map(|variable| (effect(variable), priors[variable])).collect();

    let (mut found, mut bare) = (None, Vec::new());
    for detector in suspects {
        let without_herald = |&variable: &usize| {
            let (checks, observables) = effect(variable);
            ((sets::sum(&checks, &[detector]), observables), priors[variable])
        };
        let lines = graph.checks().row(detector).iter().map(without_herald);
        let lines: Vec<_> = lines.filter(|((checks, observables), _)| checks.len() + observables.len() > 0).collect();
        if !lines.iter().any(|(_, prior)| *prior == ERASED) {
            continue;
        }
        let is_raised =
            |(rest, prior): &(_, f64)| prior_of.get(rest).is_some_and(|alone| 0.0 < *alone && alone < prior);
        let follows_the_pattern = lines.iter().all(is_raised);
        let has_no_other_noise = !lines.iter().any(|(rest, _)| prior_of.contains_key(rest));
        let rests: Vec<_> = lines.iter().map(|((checks, _), _)| checks).collect();
        let is_bare = has_no_other_noise && has_x_y_and_z(&rests);
        // One such detector can be chance. Two that share no line, as heralds never do, cannot.
        let is_second = is_bare && bare.iter().any(|other| !rests.iter().any(|rest| rest.contains(other)));
        if (follows_the_pattern && lines.len() > 1) || is_second {
            return Some(Herald::Surely(detector));
        }
        bare.extend(is_bare.then_some(detector));
        found = found.or((follows_the_pattern || is_bare).then_some(Herald::Perhaps(detector)));
    }
    found
}

/// A circuit with no other noise than leakage has no ordinary faults. But a herald still has the X, the Y and the Z of a qubit,
/// which add up to nothing. If ordinary noise gave a detector of a gauge those, they would be faults without it too.
fn has_x_y_and_z(rests: &[&Vec<usize>]) -> bool {
    /// A herald has three lines for each time at which its qubit may have leaked, and for each partner.
    const MOST_LINES: usize = 64;
    let rests = &rests[..rests.len().min(MOST_LINES)];
    let is_third = |first: &[usize], second: &[usize]| {
        !first.is_empty() && !second.is_empty() && first != second && rests.contains(&&sets::sum(first, second))
    };
    rests.iter().enumerate().any(|(place, first)| rests[..place].iter().any(|second| is_third(first, second)))
}
