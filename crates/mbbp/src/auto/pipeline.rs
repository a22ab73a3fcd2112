//! The last stage, which decodes one connected problem: a search, and then the lookup.

use std::sync::Arc;

use bp::decoding::parts::Parts;
use bp::{Error, Problem, Schedule};
use ensemble::Ensemble;
use lists::Chooser;
use osd::{BpLsdDecoder, LsdSettings};
use shortlist::{Exact, Shortlist};

use super::choice::{Reason, SearchKind};
use super::lookup::Lookup;
use super::plan::{Plan, PlannedSearch};
use super::settings::AutoSettings;
use super::stage::{Stage, Work};
use crate::residual::ResidualDecoder;

#[derive(Clone, Debug)]
pub(super) struct Pipeline {
    reason: Reason,
    search: Search,
    lookup: Option<Lookup>,
    /// A copy of the open shots, for the search to use up.
    to_search: Vec<usize>,
}

#[derive(Clone, Debug)]
enum Search {
    Exact(Box<Exact>),
    Shortlist(Box<Shortlist>),
    /// With a fallback for the shots in which no member converges.
    Ensemble(Box<Ensemble>, Option<Box<ResidualDecoder<BpLsdDecoder>>>),
}

impl Pipeline {
    pub(super) fn new(problem: &Problem, settings: &AutoSettings, chooser: Chooser) -> Result<Self, Error> {
        let forced = Reason::in_settings(settings, &chooser);
        if let Some(exact) = forced.is_none().then(|| Exact::new(problem)).flatten() {
            let search = Search::Exact(exact.into());
            return Ok(Self { reason: Reason::Small, search, lookup: None, to_search: Vec::new() });
        }
        let parts = settings.joint.then(|| Parts::find(problem)).flatten();
        let reason = forced.unwrap_or_else(|| Reason::in_problem(problem, parts.as_ref()));
        // The lookup weighs classes, and would overrule any other rule.
        let lookup = (settings.lookup && chooser.is_class_rule()).then(|| Lookup::new(problem));
        let search = if reason.search() == SearchKind::Shortlist {
            Search::Shortlist(Shortlist::new(problem, parts, &settings.for_shortlist())?.into())
        } else {
            Search::ensemble(problem, parts, settings, chooser)?
        };
        Ok(Self { reason, search, lookup, to_search: Vec::new() })
    }
}

impl Stage for Pipeline {
    fn run(&mut self, work: &mut Work) -> Result<(), Error> {
        let Work { problem, batch, open, out, inspect } = work;
        self.to_search.clone_from(open);
        match &mut self.search {
            Search::Exact(exact) => exact.run(problem, batch, open, out)?,
            Search::Shortlist(shortlist) => shortlist.run(problem, batch, &mut self.to_search, out)?,
            Search::Ensemble(ensemble, fallback) => {
                ensemble.run(batch, &mut self.to_search, out, inspect)?;
                if let Some(fallback) = fallback {
                    fallback.run(problem, batch, open.iter().copied(), out)?;
                }
            }
        }
        if let Some(lookup) = &mut self.lookup {
            lookup.run(problem, batch, open, out);
        }
        Ok(())
    }

    fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        if let Some(lookup) = &mut self.lookup {
            lookup.set_priors(problem);
        }
        match &mut self.search {
            Search::Exact(exact) => exact.forget(),
            Search::Shortlist(shortlist) => shortlist.set_priors(problem)?,
            Search::Ensemble(ensemble, fallback) => {
                ensemble.set_priors(problem)?;
                if let Some(fallback) = fallback {
                    fallback.set_priors(problem)?;
                }
            }
        }
        Ok(())
    }

    fn describe(&self, plan: &mut Plan) {
        plan.searches.push(PlannedSearch { reason: self.reason, is_joint: self.search.parts().is_some() });
    }

    fn boxed_clone(&self) -> Box<dyn Stage> {
        Box::new(self.clone())
    }
}

impl Search {
    fn ensemble(
        problem: &Problem,
        parts: Option<Parts>,
        settings: &AutoSettings,
        chooser: Chooser,
    ) -> Result<Self, Error> {
        let ensemble = Ensemble::new(problem, parts, &settings.for_ensemble(), chooser)?;
        let bp = settings.for_members().short_run(Schedule::Layered);
        let lsd = |problem: &Problem| BpLsdDecoder::new(problem, &bp, &LsdSettings::default());
        let fallback = settings.osd.then(|| ResidualDecoder::new(problem, ensemble.parts(), lsd)).transpose()?;
        Ok(Self::Ensemble(ensemble.into(), fallback.map(Box::new)))
    }

    /// Those of two sides, if it uses any.
    fn parts(&self) -> Option<&Arc<Parts>> {
        match self {
            Self::Shortlist(shortlist) => shortlist.parts(),
            Self::Exact(_) => None,
            Self::Ensemble(ensemble, _) => ensemble.parts(),
        }
    }
}
