//! The last stage, which decodes one connected problem: a search, the fallback for what it leaves, and the lookup.

use std::sync::Arc;

use bp::decoding::parts::Parts;
use bp::{Error, Problem, Schedule};
use ensemble::Ensemble;
use lists::Chooser;
use osd::{BpLsdDecoder, LsdSettings};
use shortlist::Shortlist;

use super::choice::{self, Reason};
use super::lookup::Lookup;
use super::plan::{Plan, PlannedSearch};
use super::settings::AutoSettings;
use super::stage::{Stage, Work};
use crate::residual::ResidualDecoder;

/// LSD does best on the posteriors of a short and strongly damped run.
const FALLBACK_SCALE: f64 = 0.625;
const FALLBACK_ITERATIONS: u32 = 10;

#[derive(Clone, Debug)]
pub(super) struct Pipeline {
    reason: Reason,
    search: Search,
    fallback: Option<ResidualDecoder<BpLsdDecoder>>,
    lookup: Option<Lookup>,
    /// A copy of the open shots, for the search to use up.
    to_search: Vec<usize>,
}

#[derive(Clone, Debug)]
enum Search {
    Shortlist(Box<Shortlist>),
    Ensemble(Box<Ensemble>),
}

impl Pipeline {
    pub(super) fn new(problem: &Problem, settings: &AutoSettings, chooser: Chooser) -> Result<Self, Error> {
        let parts = settings.joint.then(|| Parts::find(problem)).flatten();
        let reason = Reason::find(problem, settings, &chooser);
        // The lookup weighs classes, and would overrule any other rule.
        let has_lookup = settings.lookup && chooser.is_class_rule();
        let search = if reason.calls_for_shortlist() {
            Search::Shortlist(Shortlist::new(problem, parts, &settings.for_shortlist())?.into())
        } else {
            let settings = settings.for_ensemble(choice::is_circuit(problem));
            Search::Ensemble(Ensemble::new(problem, parts, &settings, chooser)?.into())
        };
        let bp = settings.for_members().min_sum(Schedule::Layered, FALLBACK_SCALE, FALLBACK_ITERATIONS);
        let lsd = |problem: &Problem| BpLsdDecoder::new(problem, &bp, &LsdSettings::default());
        let fallback = settings.osd.then(|| ResidualDecoder::new(problem, search.parts(), lsd)).transpose()?;
        Ok(Self { reason, search, fallback, lookup: has_lookup.then(|| Lookup::new(problem)), to_search: Vec::new() })
    }
}

impl Stage for Pipeline {
    fn run(&mut self, work: &mut Work) -> Result<(), Error> {
        let Work { problem, batch, open, out, inspect } = work;
        self.to_search.clone_from(open);
        match &mut self.search {
            Search::Shortlist(shortlist) => shortlist.run(problem, batch, &mut self.to_search, out)?,
            Search::Ensemble(ensemble) => ensemble.run(batch, &mut self.to_search, out, inspect)?,
        }
        if let Some(fallback) = &mut self.fallback {
            fallback.run(problem, batch, open.iter().copied(), out)?;
        }
        if let Some(lookup) = &mut self.lookup {
            lookup.run(problem, batch, open, out);
        }
        Ok(())
    }

    fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        if let Some(fallback) = &mut self.fallback {
            fallback.set_priors(problem)?;
        }
        if let Some(lookup) = &mut self.lookup {
            lookup.set_priors(problem);
        }
        match &mut self.search {
            Search::Shortlist(shortlist) => shortlist.set_priors(problem),
            Search::Ensemble(ensemble) => ensemble.set_priors(problem),
        }
    }

    fn describe(&self, plan: &mut Plan) {
        plan.searches.push(PlannedSearch { reason: self.reason, is_joint: self.search.parts().is_some() });
    }

    fn boxed_clone(&self) -> Box<dyn Stage> {
        Box::new(self.clone())
    }
}

impl Search {
    /// Those of two sides, if it uses any.
    fn parts(&self) -> Option<&Arc<Parts>> {
        match self {
            Self::Shortlist(shortlist) => shortlist.parts(),
            Self::Ensemble(ensemble) => ensemble.parts(),
        }
    }
}
