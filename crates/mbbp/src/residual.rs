//! What both decoders fall back on: a second decoder for the *residual*, the part of a syndrome that a correction leaves
//! unexplained.

use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::decoding::parts::{Lifter, Parts};
use bp::decoding::reduction::{Answers, Reduced, Reduction, Shares, WholeShot};
use bp::{Batch, Decoder, Decodings, Error, Problem, Status};
use gf2::words;

#[derive(Clone, Debug)]
pub(crate) struct ResidualDecoder<D> {
    reduced: Reduced<Residual, D>,
    unsolved: Vec<usize>,
}

/// Its one piece has the problem's checks.
#[derive(Clone, Debug)]
struct Residual {
    /// The variables of the piece, if they are not the faults. Parts are far fewer.
    parts: Option<Arc<Parts>>,
    lifter: Lifter,
}

impl<D: Decoder> ResidualDecoder<D> {
    /// `build` makes the second decoder, for the problem or for its `parts`.
    pub(crate) fn new(
        problem: &Problem,
        parts: Option<&Arc<Parts>>,
        build: impl FnOnce(&Problem) -> Result<D, Error>,
    ) -> Result<Self, Error> {
        let decoder = match parts {
            Some(parts) => build(&parts.problem(problem)?)?,
            None => build(problem)?,
        };
        let reduced =
            Reduced::new(problem, Residual { parts: parts.cloned(), lifter: Lifter::default() }, vec![decoder]);
        Ok(Self { reduced, unsolved: Vec::new() })
    }

    pub(crate) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.reduced.set_priors(problem)
    }

    /// Completes the corrections of those of these shots that are not solved.
    pub(crate) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        shots: impl Iterator<Item = usize>,
        out: &mut Decodings,
    ) -> Result<(), Error> {
        self.unsolved.clear();
        self.unsolved.extend(shots.filter(|&shot| !out.reports()[shot].status.is_solved()));
        self.reduced.run(problem, batch, self.unsolved.iter().copied(), out)
    }
}

impl Reduction for Residual {
    fn priors(&self, _: usize, whole: &Problem) -> Vec<f64> {
        self.parts.as_ref().map_or_else(|| whole.priors().to_vec(), |parts| parts.priors(whole))
    }

    fn reduce_priors(&self, priors: &ShotProblem, shares: &mut Shares) {
        let with_prior = |&variable: &usize| (variable, priors.problem().priors()[variable]);
        match &self.parts {
            Some(parts) => parts.list_changes(priors, shares.changes(0)),
            None => shares.changes(0).extend(priors.changed().iter().map(with_prior)),
        }
    }

    fn reduce(&mut self, shot: &mut WholeShot, shares: &mut Shares) {
        let residual = shares.syndrome(0);
        residual.copy_from_slice(shot.syndrome);
        for variable in words::support(shot.correction) {
            shot.priors.usual().graph().checks_of(variable).iter().for_each(|&check| words::flip(residual, check));
        }
    }

    fn lift(&mut self, shot: &mut WholeShot, answers: &Answers) {
        let second = answers.report(0);
        shot.report.iterations = shot.report.iterations.saturating_add(second.iterations);
        if !second.status.is_solved() {
            shot.report.status = second.status;
            return;
        }
        shot.report.status = Status::Fallback;
        let llrs = shot.priors.load().problem().llrs();
        let flip = |fault| words::flip(shot.correction, fault);
        match &self.parts {
            Some(parts) => self.lifter.lift(parts, llrs, answers.flipped(0), flip),
            None => answers.flipped(0).for_each(flip),
        }
    }
}
