//! Algorithm 1's members, list and rule, each with a stronger part. [`profile`](super::profile) has the numbers.
//!
//! # An example
//!
//! A shot of the gross code has eight bit flips. Six iterations of the [first pass](super::first_pass) do not
//! converge. So the [members](super::members) run, one after another, until the heaviest class is six votes ahead of
//! the rest:
//!
//! ```text
//! member   0   1   2   3   4   5   6   7   8
//! finds    a   b   a   –   a′  a   a   a   a′        a and a′ are in class A, and b in class B; all weigh 8
//! lead     1   0   1   1   2   3   4   5   6         the poll closes
//! ```
//!
//! Class A has two distinct candidates and B has one, so A is ln 2 nats ahead. That is close, so the
//! [stabilisers](super::stabilisers) look around each candidate, and find two more of weight 8 in A. The
//! [choice](super::choice) is a, with a confidence of ln 4.

use std::sync::Arc;

use bp::{Batch, Decodings, Error, Problem};

use super::first_pass::FirstPass;
use super::joint::Joint;
use super::members::Members;
use super::parts::Parts;
use super::profile::Profile;
use super::stabilisers::Stabilisers;
use super::{AutoSettings, choice};
use crate::List;
use crate::rules::Chooser;

#[derive(Clone, Debug)]
pub(super) struct Ensemble {
    first_pass: Option<FirstPass>,
    members: Members,
    stabilisers: Option<Stabilisers>,
    chooser: Chooser,
}

impl Ensemble {
    /// `parts` are those of two sides, if the problem has them.
    pub(super) fn new(
        problem: &Problem,
        parts: Option<Parts>,
        settings: &AutoSettings,
        chooser: Chooser,
    ) -> Result<Self, Error> {
        let joint = parts.map(|parts| Joint::new(problem, parts, settings.osd)).transpose()?;
        let profile = Profile::new(problem, joint.is_some(), settings);
        Ok(Self {
            first_pass: profile.first_pass.map(|settings| FirstPass::new(problem, &settings)).transpose()?,
            members: Members::new(problem, joint, &profile)?,
            stabilisers: profile.stabilisers.then(|| Stabilisers::new(problem)),
            chooser,
        })
    }

    /// Those of the joint graph.
    pub(super) fn parts(&self) -> Option<&Arc<Parts>> {
        self.members.joint().map(Joint::parts)
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        if let Some(first_pass) = &mut self.first_pass {
            first_pass.set_priors(problem.priors())?;
        }
        if let Some(stabilisers) = &mut self.stabilisers {
            stabilisers.forget_costs();
        }
        self.members.set_priors(problem.priors())
    }

    /// Decodes the `open` shots. `inspect` sees each list before the choice.
    pub(super) fn run(
        &mut self,
        batch: &Batch,
        open: &mut Vec<usize>,
        out: &mut Decodings,
        mut inspect: impl FnMut(&List),
    ) -> Result<(), Error> {
        let Self { first_pass, members, stabilisers, chooser } = self;
        if let Some(first_pass) = first_pass {
            first_pass.run(batch, open, out)?;
        }
        members.run(batch, open, |polled| {
            if let Some(stabilisers) = stabilisers {
                stabilisers.run(polled.problem, polled.priors_are_usual, polled.poll);
            }
            inspect(polled.poll.list());
            choice::run(chooser, &polled, out)
        })
    }
}
