//! Which search suits a connected problem, and why.

use std::fmt;

use bp::Problem;
use lists::Chooser;

use super::settings::AutoSettings;

/// A code has two or three variables a check, even with measurement errors. A circuit has nine or more.
const CIRCUIT_VARIABLES_PER_CHECK: usize = 5;
/// A problem with more slices than this is *long*. A member then seldom converges on all of it at once.
const LONG: usize = 24;

/// What decides the search. It prints as the clause that follows "because".
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    Circuit { variables_per_check: f64 },
    Long { slices: usize },
    Code { variables_per_check: f64, slices: usize },
    NoObservables { slices: usize },
    SwitchedOff,
    OtherRule,
}

impl Reason {
    pub(super) fn find(problem: &Problem, settings: &AutoSettings, chooser: &Chooser) -> Self {
        if !settings.shortlist {
            return Self::SwitchedOff;
        }
        // The shortlist weighs classes, and keeps no list for any other rule to choose from.
        if !chooser.is_class_rule() {
            return Self::OtherRule;
        }
        let variables_per_check = problem.variable_count() as f64 / problem.check_count().max(1) as f64;
        let slices = problem.structure().slices().count();
        // The shortlist looks closer where it sees a rival class, which it cannot without observables.
        let has_classes = problem.observables().row_count() > 0;
        if is_circuit(problem) && has_classes {
            Self::Circuit { variables_per_check }
        } else if slices > LONG {
            Self::Long { slices }
        } else if is_circuit(problem) {
            Self::NoObservables { slices }
        } else {
            Self::Code { variables_per_check, slices }
        }
    }

    /// Whether it calls for the shortlist, and not for the ensemble.
    pub(super) fn calls_for_shortlist(self) -> bool {
        matches!(self, Self::Circuit { .. } | Self::Long { .. })
    }
}

pub(super) fn is_circuit(problem: &Problem) -> bool {
    problem.variable_count() > CIRCUIT_VARIABLES_PER_CHECK * problem.check_count()
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let most = CIRCUIT_VARIABLES_PER_CHECK;
        match self {
            Self::Circuit { variables_per_check } => write!(
                formatter,
                "the problem looks like a circuit, with {variables_per_check:.1} faults for each check (more than {most})"
            ),
            Self::Long { slices } => write!(formatter, "the problem is long, at {slices} slices (more than {LONG})"),
            Self::Code { variables_per_check, slices } => write!(
                formatter,
                "the problem looks like a code, with {variables_per_check:.1} faults for each check (at most {most}) \
                 and a length in slices of {slices} (at most {LONG})"
            ),
            Self::NoObservables { slices } => {
                write!(formatter, "the problem has no observables, and a length in slices of {slices} (at most {LONG})")
            }
            Self::SwitchedOff => formatter.write_str("the settings turn the other search off"),
            Self::OtherRule => formatter.write_str("its rule needs a list of candidates to choose from"),
        }
    }
}
