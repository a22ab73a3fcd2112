//! What a stage is, and how a chain of them becomes a [`Decoder`].

use std::fmt::Debug;

use bp::{Batch, Decoder, Decodings, Error, Problem};
use gf2::BitMatrix;
use lists::List;

use super::plan::Plan;
use super::unseen::Unseen;

/// A batch on its way through the stages.
pub(super) struct Work<'a> {
    pub(super) problem: &'a Problem,
    pub(super) batch: &'a Batch<'a>,
    /// The shots that are this stage's to decode. It leaves all others alone, and may use up the list.
    pub(super) open: &'a mut Vec<usize>,
    pub(super) out: &'a mut Decodings,
    /// Sees each list of candidates for the whole problem, before the choice.
    pub(super) inspect: &'a mut dyn FnMut(&List),
}

/// One stage, together with all that come after it.
pub(super) trait Stage: Debug + Send {
    /// Decodes the open shots.
    fn run(&mut self, work: &mut Work) -> Result<(), Error>;

    /// Follows the priors of the problem.
    fn set_priors(&mut self, problem: &Problem) -> Result<(), Error>;

    /// Adds what it does to the plan.
    fn describe(&self, plan: &mut Plan);

    /// A copy with its own working memory.
    fn boxed_clone(&self) -> Box<dyn Stage>;
}

impl Clone for Box<dyn Stage> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// A problem with its first stage.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    problem: Problem,
    first: Box<dyn Stage>,
    unseen: Unseen,
    open: Vec<usize>,
}

impl Chain {
    pub(super) fn new(problem: &Problem, first: Box<dyn Stage>) -> Self {
        Self { problem: problem.clone(), first, unseen: Unseen::new(problem), open: Vec::new() }
    }

    pub(super) fn describe(&self, plan: &mut Plan) {
        self.first.describe(plan);
    }

    pub(super) fn plan(&self) -> Plan {
        let mut plan = Plan::default();
        self.describe(&mut plan);
        plan
    }

    pub(super) fn decode_inspecting(
        &mut self,
        batch: &Batch,
        out: &mut Decodings,
        inspect: &mut dyn FnMut(&List),
    ) -> Result<(), Error> {
        let Self { problem, first, unseen, open } = self;
        out.prepare_batch(problem, batch)?;
        open.clear();
        open.extend(0..batch.len());
        first.run(&mut Work { problem, batch, open, out, inspect })?;

        // A shot that was settled without a search has seen no other class.
        for shot in 0..batch.len() {
            let (_, report) = out.shot_mut(shot);
            report.confidence.get_or_insert_with(|| unseen.confidence(problem, &batch.shot(shot)));
            // Whatever the search of some other piece was sure of.
            if report.status == bp::Status::Unsolvable {
                report.confidence = Some(0.0);
            }
        }
        Ok(())
    }
}

impl Decoder for Chain {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.decode_shots_into(&Batch::new(syndromes), out)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        self.decode_inspecting(batch, out, &mut |_| {})
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.problem = self.problem.with_priors(priors.to_vec())?;
        self.unseen = Unseen::new(&self.problem);
        self.first.set_priors(&self.problem)
    }

    fn explanation(&self) -> Option<String> {
        Some(self.plan().to_string())
    }
}
