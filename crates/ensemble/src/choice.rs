//! The choice: the rule picks a candidate, and the gap between its class and the next is the confidence.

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
    report.confidence = choice.confidence.or_else(|| Some(classes.gap(classes.class_of(choice.index))));
    words::truncate_into(correction, chosen.words(), fault_count);
    // Variables beyond the faults stand for checks of the joint graph that the candidate leaves violated.
    if words::support(chosen.words()).all(|variable| variable < fault_count) {
        report.status = Status::Converged;
    }
    Ok(())
}
