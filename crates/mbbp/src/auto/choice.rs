//! Which search suits a connected problem, and why.

use std::fmt;

use bp::Problem;
use bp::decoding::parts::Parts;
use gf2::{SparseMatrix, sets};
use lists::Chooser;

use super::settings::AutoSettings;

/// A code has two or three variables a check, even with measurement errors. A circuit has nine or more.
const CIRCUIT_VARIABLES_PER_CHECK: f64 = 5.0;
/// A problem with more slices than this is *long*. A member then seldom converges on all of it at once.
const LONG: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SearchKind {
    Exact,
    Shortlist,
    Ensemble,
}

/// What decides the search. It prints as the clause that follows "because".
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    Small,
    Circuit { variables_per_check: f64 },
    Strings,
    Long { slices: usize },
    Code { variables_per_check: f64, slices: usize },
    SwitchedOff,
    OtherRule,
}

impl Reason {
    /// Why only the ensemble will do, whatever the problem.
    pub(super) fn in_settings(settings: &AutoSettings, chooser: &Chooser) -> Option<Self> {
        if !settings.shortlist {
            return Some(Self::SwitchedOff);
        }
        // The other searches weigh classes, and keep no list for any other rule to choose from.
        (!chooser.is_class_rule()).then_some(Self::OtherRule)
    }

    /// For a problem that is not small. `parts` are those of two sides, if it has them.
    pub(super) fn in_problem(problem: &Problem, parts: Option<&Parts>) -> Self {
        let faults = parts.map_or(problem.graph().variables(), |parts| &parts.checks);
        let variables_per_check = problem.variable_count() as f64 / problem.check_count().max(1) as f64;
        let slices = problem.structure().slices().count();
        if variables_per_check > CIRCUIT_VARIABLES_PER_CHECK {
            Self::Circuit { variables_per_check }
        } else if has_strings(faults) {
            Self::Strings
        } else if slices > LONG {
            Self::Long { slices }
        } else {
            Self::Code { variables_per_check, slices }
        }
    }

    pub(super) fn search(self) -> SearchKind {
        match self {
            Self::Small => SearchKind::Exact,
            Self::Circuit { .. } | Self::Strings | Self::Long { .. } => SearchKind::Shortlist,
            Self::Code { .. } | Self::SwitchedOff | Self::OtherRule => SearchKind::Ensemble,
        }
    }
}

/// Whether most faults have, at each of their checks, a neighbour with which they violate no more checks than either alone.
/// As in a surface code, such faults join up to *strings* that only show at their ends. BP then meets ties everywhere, and
/// its votes mean little. `faults` has the checks of each.
fn has_strings(faults: &SparseMatrix) -> bool {
    let by_check = faults.transpose();
    let mut both = Vec::new();
    let mut continues = |own: &[usize], check: usize| {
        let neighbours = by_check.row(check).iter().map(|&other| faults.row(other));
        neighbours.filter(|&other| other != own).any(|other| {
            sets::sum_into(own, other, &mut both);
            both.len() <= own.len().min(other.len())
        })
    };
    2 * faults.rows().filter(|own| own.iter().all(|&check| continues(own, check))).count() > faults.row_count()
}

impl fmt::Display for SearchKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Exact => "exact",
            Self::Shortlist => "shortlist",
            Self::Ensemble => "ensemble",
        })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let most = CIRCUIT_VARIABLES_PER_CHECK;
        match self {
            Self::Circuit { variables_per_check } => write!(
                formatter,
                "the problem looks like a circuit, with {variables_per_check:.1} faults for each check (more than {most})"
            ),
            Self::Small => formatter.write_str("the problem is small enough to weigh every correction"),
            Self::Strings => formatter.write_str("the faults join up to strings, as those of a surface code do"),
            Self::Long { slices } => write!(formatter, "the problem is long, at {slices} slices (more than {LONG})"),
            Self::Code { variables_per_check, slices } => write!(
                formatter,
                "the problem looks like a code, with {variables_per_check:.1} faults for each check (at most {most}) \
                 and a length in slices of {slices} (at most {LONG})"
            ),
            Self::SwitchedOff => formatter.write_str("the settings turn the other searches off"),
            Self::OtherRule => formatter.write_str("its rule needs a list of candidates to choose from"),
        }
    }
}
