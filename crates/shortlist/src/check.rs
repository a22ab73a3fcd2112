//! Checking: looks for signs of a *miss*, where the truth was not on the shortlist or fell out of the beam.
//!
//! Inference then still gives an answer, which it pieces together from unlikely parts, or which leaves a check
//! violated. Only an observed side is checked, since the other cannot change the class.

use gf2::words;

use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::layout::Layout;
use crate::propose::{SideList, WindowList};

/// A chosen part that no member flipped lacks this many nats of support, plus its lowest posterior.
const UNFLIPPED: f64 = 1.0;
/// What that posterior is taken for, where no member suspected the part.
const UNSUSPECTED: f64 = 3.5;
/// An answer stands if at least one part in this many of the quorum has converged.
const CREDIBLE_SHARE: usize = 3;

/// After any pass: a check that is still violated is a miss.
pub(crate) fn residual(layout: &Layout, correction: &mut Correction) {
    let (residual, doubts) = correction.residual_and_doubts();
    for check in words::support(residual).filter(|&check| layout.check_is_observed(check)) {
        doubts.add_miss(layout.check_slices[check] as usize);
    }
}

/// After the trellis on an observed side: a chosen part that was no strong suspect is a miss.
pub(crate) fn side(beliefs: &Beliefs, list: &SideList, chosen: &[usize], correction: &mut Correction) {
    for &part in chosen.iter().filter(|&&part| list.posterior(beliefs, part) >= beliefs.strong_bound()) {
        correction.doubts.add_miss(beliefs.layout.slice_of(part));
    }
}

/// After the trellis in a window: the answer stands if enough of the members' `quorum` converged.
///
/// If none did, it may still stand on what they suspect, if it lacks less than `tolerance` nats of their support.
pub(crate) fn window(
    beliefs: &Beliefs,
    list: &WindowList,
    chosen: &[usize],
    quorum: Option<usize>,
    tolerance: Option<f64>,
    correction: &mut Correction,
) {
    if quorum.is_some_and(|quorum| list.converged * CREDIBLE_SHARE >= quorum) {
        return;
    }
    let layout = beliefs.layout;
    let observed = chosen.iter().copied().filter(|&part| layout.is_observed(part));
    let Some(tolerance) = tolerance.filter(|_| list.converged == 0) else {
        observed.for_each(|part| correction.doubts.add_miss(layout.slice_of(part)));
        return;
    };

    // Two Y faults may share a part, which then has not flipped.
    let lack = |part: usize, correction: &Correction| {
        if correction.has(part) { lack_of_support(beliefs, list, part) } else { 0.0 }
    };
    // A single unlikely part is more often a tie that no member happened to break that way.
    if observed.clone().map(|part| lack(part, correction)).sum::<f64>() < tolerance {
        return;
    }
    for part in observed {
        if lack(part, correction) > 0.0 {
            correction.doubts.add_miss(layout.slice_of(part));
        }
    }
}

/// In nats. It is 0 for a part that some member flipped.
fn lack_of_support(beliefs: &Beliefs, list: &WindowList, part: usize) -> f64 {
    let lowest = list.lowest_posterior(part).unwrap_or(UNSUSPECTED * beliefs.threshold_scale);
    if lowest < 0.0 { 0.0 } else { lowest + UNFLIPPED * beliefs.threshold_scale }
}
