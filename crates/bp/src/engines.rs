//! The engines behind one [`Lanes`](crate::Lanes): one for each [`Width`], built when it is first needed.

use std::ops::Range;
use std::sync::Arc;

use gf2::SparseMatrix;

use crate::engine::{Engine, Plan, Width};
use crate::float::Float;
use crate::{Backend, Error, Member, Method, Precision, Problem, Schedule, Settings, kernel, odds};

pub(crate) struct Engines {
    pub(crate) active: Box<dyn Engine>,
    width: Width,
    /// The others that exist, each with whether its priors are out of date.
    resting: [Option<(Box<dyn Engine>, bool)>; Width::COUNT],
    recipe: Recipe,
}

/// All that it takes to build another.
#[derive(Clone)]
struct Recipe {
    settings: Settings,
    backend: Backend,
    members: Arc<[Member]>,
    watched: Option<Range<usize>>,
    discards_posteriors: bool,
    breaks_erasure_ties: bool,
}

impl Recipe {
    fn build(&self, problem: &Problem, width: Width) -> Result<Box<dyn Engine>, Error> {
        let Settings { method, schedule, precision, .. } = self.settings;
        let repeats =
            SparseMatrix::from_rows(problem.check_count(), self.members.iter().map(|member| &member.repeated_rows))
                .map_err(|_| Error::Setting { name: "repeated rows", requirement: "rows of the checks" })?;
        let plan = Plan { problem, schedule, members: &self.members, repeats, width };
        let is_refused = plan.varies_priors() && schedule == Schedule::Serial;
        Error::require(!is_refused, "memory and jitter", "used with another schedule than serial")?;
        let lacks_bits = plan.varies_priors() && precision == Precision::I8;
        Error::require(!lacks_bits, "precision", "i16 or f64 for members with memory or jitter, as in relay")?;
        let mut engine = match (method, precision) {
            (Method::MinSum(scale), Precision::I16 | Precision::I8) => {
                kernel::build(self.backend, plan, scale, precision)?
            }
            (Method::SumProduct, Precision::I16) if odds::suits(&plan) => odds::build(self.backend, plan)?,
            _ => Box::new(Float::new(plan, method)),
        };
        self.adjust(&mut *engine, problem);
        Ok(engine)
    }

    fn adjust(&self, engine: &mut dyn Engine, problem: &Problem) {
        if let Some(checks) = &self.watched {
            engine.watch(problem.graph().checks(), checks.clone());
        }
        if self.discards_posteriors {
            engine.discard_posteriors();
        }
        if self.breaks_erasure_ties {
            engine.break_erasure_ties();
        }
    }
}

impl Engines {
    pub(crate) fn new(problem: &Problem, settings: &Settings, members: &[Member]) -> Result<Self, Error> {
        let recipe = Recipe {
            settings: *settings,
            backend: settings.backend.map_or_else(Backend::detect, Ok)?,
            members: members.into(),
            watched: None,
            discards_posteriors: false,
            breaks_erasure_ties: false,
        };
        let width = Width::Many;
        Ok(Self { active: recipe.build(problem, width)?, width, resting: Default::default(), recipe })
    }

    /// Makes the engine of this width the active one.
    #[inline]
    pub(crate) fn activate(&mut self, problem: &Problem, width: Width) {
        if width == self.width {
            return;
        }
        let build = || (self.recipe.build(problem, width).expect("the recipe has worked before"), false);
        let (mut engine, is_stale) = self.resting[width as usize].take().unwrap_or_else(build);
        if is_stale {
            engine.set_priors(problem);
        }
        self.resting[self.width as usize] = Some((std::mem::replace(&mut self.active, engine), false));
        self.width = width;
    }

    pub(crate) fn set_priors(&mut self, problem: &Problem) {
        self.active.set_priors(problem);
        self.resting.iter_mut().flatten().for_each(|(_, is_stale)| *is_stale = true);
    }

    pub(crate) fn watch(&mut self, problem: &Problem, checks: Range<usize>) {
        self.recipe.watched = Some(checks);
        self.follow_recipe(problem);
    }

    pub(crate) fn discard_posteriors(&mut self, problem: &Problem) {
        self.recipe.discards_posteriors = true;
        self.follow_recipe(problem);
    }

    pub(crate) fn break_erasure_ties(&mut self, problem: &Problem) {
        self.recipe.breaks_erasure_ties = true;
        self.follow_recipe(problem);
    }

    fn follow_recipe(&mut self, problem: &Problem) {
        self.recipe.adjust(&mut *self.active, problem);
        self.resting = Default::default();
    }
}

impl Clone for Engines {
    fn clone(&self) -> Self {
        let resting =
            self.resting.each_ref().map(|slot| slot.as_ref().map(|(engine, is_stale)| (engine.fork(), *is_stale)));
        Self { active: self.active.fork(), width: self.width, resting, recipe: self.recipe.clone() }
    }
}
