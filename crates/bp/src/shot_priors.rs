use decoding::ShotProblem;

use crate::Problem;
use crate::units::ShotUnits;

/// One shot's priors in the form that lanes start from. [`Lanes::prepare`](crate::Lanes::prepare) fills it, and it
/// keeps its memory from shot to shot.
#[derive(Clone, Debug)]
pub struct ShotPriors {
    pub(crate) shot: ShotProblem,
    pub(crate) units: ShotUnits,
}

impl ShotPriors {
    /// The usual priors of this problem.
    pub fn new(problem: &Problem) -> Self {
        Self { shot: ShotProblem::new(problem), units: ShotUnits::default() }
    }

    /// The problem under the shot's priors.
    #[inline]
    pub fn problem(&self) -> &Problem {
        self.shot.problem()
    }

    /// Whether they are the usual priors.
    #[inline]
    pub fn are_usual(&self) -> bool {
        self.shot.changed().is_empty()
    }

    /// The variables that the shot erases.
    pub(crate) fn erased(&self) -> impl Iterator<Item = usize> {
        self.shot.changed().iter().copied().filter(|&variable| self.problem().starting_llrs()[variable] == 0.0)
    }
}
