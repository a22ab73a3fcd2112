//! The way round a reduction, for the shots whose priors it does not hold for.

use bp::decoding::ShotProblem;
use bp::{Batch, Decodings, Error, Problem};

use super::Route;
use crate::auto::AutoSettings;

type Build = fn(&Problem, &AutoSettings) -> Result<Route, Error>;

#[derive(Clone, Debug)]
pub(super) struct Plain {
    /// It is built for the first shot that needs it.
    route: Option<Route>,
    build: Build,
    settings: AutoSettings,
    shot: ShotProblem,
    shots: Vec<usize>,
}

impl Plain {
    pub(super) fn new(problem: &Problem, settings: &AutoSettings, build: Build) -> Self {
        Self { route: None, build, settings: *settings, shot: ShotProblem::new(problem), shots: Vec::new() }
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.route.iter_mut().try_for_each(|route| route.set_priors(problem))
    }

    /// Takes the shots that need it out of `open`, and decodes them.
    ///
    /// Its last stages take up every shot with a report, so it must run before the reduction.
    pub(super) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        open: &mut Vec<usize>,
        out: &mut Decodings,
        is_needed: impl Fn(&ShotProblem) -> bool,
    ) -> Result<(), Error> {
        self.shots.clear();
        self.shots.extend(open.extract_if(.., |&mut shot| {
            self.shot.load(problem, &batch.shot(shot));
            is_needed(&self.shot)
        }));
        if self.shots.is_empty() {
            return Ok(());
        }
        let route = match &mut self.route {
            Some(route) => route,
            none => none.insert((self.build)(problem, &self.settings)?),
        };
        route.run(problem, batch, &mut self.shots, out, &mut |_| {})
    }
}
