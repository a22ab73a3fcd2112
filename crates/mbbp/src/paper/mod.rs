//! Algorithm 1 of arXiv:2511.02951: the multiple-bases belief-propagation list decoder, MBBP-LD.
//!
//! ```text
//!  1  L ← ∅
//!  2  for each subtree t ∈ T:
//!  3      H⁽ᵗ⁾ ← [H; H_t]
//!  4      (ê_t, converged) ← BP-Decode(H⁽ᵗ⁾, s, p)
//!  5      if converged:
//!  6          L ← L ∪ {ê_t}
//!  9  ê ← f_DM(L)
//! 10  return ê
//! ```
//!
//! [`decide`] is that listing for one syndrome. Lines 3 and 4 have happened by the time that it is called, since the
//! members of many syndromes run side by side:
//!
//! | In the paper | Here |
//! |---|---|
//! | T, and H⁽ᵗ⁾ | [`members`]: each subtree gives a member, whose repeated rows count twice in BP |
//! | BP-Decode, stopped once a fraction τ of the members has converged | [`race`] |
//! | f_DM | [`rules`](crate::rules) |

mod decoder;
mod members;
mod race;
mod settings;

use bp::{Error, Report, Status};

pub use self::decoder::MbbpDecoder;
use self::race::Finish;
pub use self::settings::{MbbpSettings, Repeats};
use crate::List;
use crate::rules::Chooser;

/// Algorithm 1 for one syndrome, from the runs of its members. It leaves L in `list` and ê in `correction`.
fn decide(finish: &Finish, f_dm: &mut Chooser, list: &mut List, correction: &mut [u64]) -> Result<Report, Error> {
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
