//! Algorithm 1 for one syndrome. The [crate's page](crate) has the paper's listing, whose line numbers these are.
//!
//! Lines 3 and 4 have happened by the time that [`decide`] is called, since the members of many syndromes run side by
//! side:
//!
//! | In the paper | Here |
//! |---|---|
//! | T, and H⁽ᵗ⁾ | `members`: each subtree gives a member, whose repeated rows count twice in BP |
//! | BP-Decode, stopped once a fraction τ of the members has converged | `race` |
//! | f_DM | [`Rule`](lists::Rule) |

use bp::{Error, Report, Status};
use lists::{Chooser, List};

use super::race::Finish;

/// Algorithm 1 for one syndrome, from the runs of its members. It leaves L in `list` and ê in `correction`.
pub(super) fn decide(
    finish: &Finish,
    f_dm: &mut Chooser,
    list: &mut List,
    correction: &mut [u64],
) -> Result<Report, Error> {
    // Line 1.
    list.clear(finish.problem.variable_count());
    // Lines 2 to 6.
    for run in finish.runs() {
        if run.converged {
            list.push(run.member, run.estimate, 1);
        }
    }

    let mut report = Report::new(Status::Converged, finish.closed_at);
    if list.is_empty() {
        report.status = Status::Unconverged;
        // The paper's alternative is to score the unconverged estimates. The race keeps those only if asked to.
        for run in finish.runs() {
            list.push(run.member, run.estimate, 1);
        }
    }

    // Lines 9 and 10. From an empty list, ê stays the zero vector.
    if !list.is_empty() {
        let (chosen, choice) = f_dm.choose(finish.problem, list, None)?;
        correction.copy_from_slice(chosen.words());
        report.confidence = choice.confidence;
    }
    Ok(report)
}
