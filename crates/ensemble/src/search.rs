use std::sync::Arc;

use bp::{Batch, Decodings, Error, Problem};

use crate::choice;
use crate::first_pass::FirstPass;
use crate::joint::Joint;
use crate::members::Members;
use crate::profile::Profile;
use crate::settings::Settings;
use crate::stabilisers::Stabilisers;
use bp::decoding::parts::Parts;
use lists::Chooser;
use lists::List;

/// The ensemble search on one problem.
#[derive(Clone, Debug)]
pub struct Ensemble {
    first_pass: Option<FirstPass>,
    members: Members,
    stabilisers: Option<Stabilisers>,
    chooser: Chooser,
}

impl Ensemble {
    /// `parts` are those of two sides, if the problem has them.
    pub fn new(problem: &Problem, parts: Option<Parts>, settings: &Settings, chooser: Chooser) -> Result<Self, Error> {
        let joint = parts.map(|parts| Joint::new(problem, parts, settings.may_leave_a_side)).transpose()?;
        let profile = Profile::new(joint.is_some(), &settings.members);
        let has_first_pass = settings.first_pass && joint.is_none();
        // Without observables there are no classes, and nothing tells a stabiliser from a logical operator.
        let has_stabilisers = settings.stabilisers && joint.is_none() && problem.observables().row_count() > 0;
        Ok(Self {
            first_pass: has_first_pass.then(|| FirstPass::new(problem, &settings.members)).transpose()?,
            members: Members::new(problem, joint, &profile)?,
            stabilisers: has_stabilisers.then(|| Stabilisers::new(problem)),
            chooser,
        })
    }

    /// Those of the joint graph.
    pub fn parts(&self) -> Option<&Arc<Parts>> {
        self.members.joint().map(Joint::parts)
    }

    /// Follows the priors of the problem.
    pub fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        if let Some(first_pass) = &mut self.first_pass {
            first_pass.set_priors(problem.priors())?;
        }
        if let Some(stabilisers) = &mut self.stabilisers {
            stabilisers.forget_costs();
        }
        self.members.set_priors(problem.priors())
    }

    /// Decodes the `open` shots of a valid batch, and uses up that list. `inspect` sees each list before the choice.
    pub fn run(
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
