//! The choice: the rule picks a candidate, and its class's gap to the others, seen or not, is the confidence.

use bp::decoding::confidence;
use bp::{Decodings, Error, Report, Status};
use gf2::words;

use crate::members::Polled;
use lists::Chooser;

/// Settles a shot if the chosen candidate has its syndrome. Otherwise the shot goes on with as much as was found.
pub(crate) fn run(chooser: &mut Chooser, polled: &Polled, out: &mut Decodings) -> Result<(), Error> {
    let Polled { shot, problem, poll, .. } = polled;
    let fault_count = out.corrections().column_count();
    let (correction, report) = out.shot_mut(*shot);
    *report = Report::new(Status::Unconverged, report.iterations.saturating_add(poll.iterations()));
    if poll.list().is_empty() {
        correction.fill(0);
        report.confidence = Some(0.0);
        return Ok(());
    }

    let classes = poll.classes();
    let (chosen, choice) = chooser.choose(problem, poll.list(), Some(classes))?;
    let gap = choice.confidence.unwrap_or_else(|| classes.gap(classes.class_of(choice.index)));
    // The more members agree, the less likely it is that all have missed a heavier class. Each is worth about a nat.
    let has_classes = problem.observables().entry_count() > 0;
    let remainder = if has_classes { poll.votes_for_leader() as f64 } else { f64::INFINITY };
    report.confidence = Some(confidence::of_both(gap, remainder));
    words::truncate_into(correction, chosen.words(), fault_count);
    // Variables beyond the faults stand for checks of the joint graph that the candidate leaves violated.
    if words::support(chosen.words()).all(|variable| variable < fault_count) {
        report.status = Status::Converged;
    }
    Ok(())
}
