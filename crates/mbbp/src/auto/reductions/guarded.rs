//! A reduction that holds only under some priors, with a *bypass* for the shots that have others.

use std::fmt::Debug;

use bp::decoding::ShotProblem;
use bp::decoding::reduction::{Reduced, Reduction};
use bp::{Error, Problem};

use crate::auto::plan::Plan;
use crate::auto::settings::AutoSettings;
use crate::auto::stage::{Chain, Stage, Work};

/// A reduction to one piece that depends on the priors.
pub(in crate::auto) trait Conditional: Reduction + Clone + Debug + Send + 'static {
    /// Whether the piece can follow these usual priors. If not, every shot takes the bypass.
    fn accepts(&self, problem: &Problem) -> bool;

    /// Whether it holds for a shot, given that it accepts the usual priors.
    fn holds_for(&self, shot: &ShotProblem) -> bool;

    /// What it does, as a clause of the [`Plan`].
    fn clause(&self) -> String;
}

type Build = fn(&Problem, &AutoSettings) -> Result<Box<dyn Stage>, Error>;

#[derive(Clone, Debug)]
pub(in crate::auto) struct Guarded<R> {
    reduced: Reduced<R, Chain>,
    accepts_usual_priors: bool,
    /// The later stages on the whole problem. They are built for the first shot that needs them.
    bypass: Option<Box<dyn Stage>>,
    build_bypass: Build,
    settings: AutoSettings,
    bypassing: Vec<usize>,
    shot: ShotProblem,
}

impl<R: Conditional> Guarded<R> {
    /// `piece` decodes what the reduction leaves.
    pub(in crate::auto) fn new(
        problem: &Problem,
        reduction: R,
        piece: Chain,
        settings: &AutoSettings,
        build_bypass: Build,
    ) -> Self {
        Self {
            reduced: Reduced::new(problem, reduction, vec![piece]),
            accepts_usual_priors: true,
            bypass: None,
            build_bypass,
            settings: *settings,
            bypassing: Vec::new(),
            shot: ShotProblem::new(problem),
        }
    }

    /// Takes the shots that need the bypass out of `open`, and decodes them.
    fn run_bypass(&mut self, work: &mut Work) -> Result<(), Error> {
        let Work { problem, batch, open, out, .. } = work;
        self.bypassing.clear();
        self.bypassing.extend(open.extract_if(.., |&mut shot| {
            self.shot.load(problem, &batch.shot(shot));
            !(self.accepts_usual_priors && self.reduced.reduction().holds_for(&self.shot))
        }));
        if self.bypassing.is_empty() {
            return Ok(());
        }
        let bypass = match &mut self.bypass {
            Some(bypass) => bypass,
            none => none.insert((self.build_bypass)(problem, &self.settings)?),
        };
        bypass.run(&mut Work { problem, batch, open: &mut self.bypassing, out, inspect: &mut |_| {} })
    }
}

impl<R: Conditional> Stage for Guarded<R> {
    fn run(&mut self, work: &mut Work) -> Result<(), Error> {
        self.run_bypass(work)?;
        self.reduced.run(work.problem, work.batch, work.open.iter().copied(), work.out)
    }

    fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        if let Some(bypass) = &mut self.bypass {
            bypass.set_priors(problem)?;
        }
        self.accepts_usual_priors = self.reduced.reduction().accepts(problem);
        if self.accepts_usual_priors { self.reduced.set_priors(problem) } else { Ok(()) }
    }

    fn describe(&self, plan: &mut Plan) {
        plan.reductions.push(self.reduced.reduction().clause());
        self.reduced.decoders().iter().for_each(|piece| piece.describe(plan));
    }

    fn boxed_clone(&self) -> Box<dyn Stage> {
        Box::new(self.clone())
    }
}
