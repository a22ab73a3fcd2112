//! The stages that decode one connected problem: a search, the fallback for what it leaves, and the lookup.

use std::sync::Arc;

use bp::{Batch, Decodings, Error, Problem, Schedule};
use osd::LsdSettings;

use super::ensemble::Ensemble;
use super::lookup::Lookup;
use super::parts::Parts;
use super::shortlist::Shortlist;
use super::slices::Slices;
use super::{AutoSettings, profile};
use crate::List;
use crate::fallback::FallbackDecoder;
use crate::rules::Chooser;

/// A problem with more slices than this is *long*. A member then seldom converges on all of it at once.
const LONG: usize = 24;
/// LSD does best on the posteriors of a short and strongly damped run.
const FALLBACK_SCALE: f64 = 0.625;
const FALLBACK_ITERATIONS: u32 = 10;

#[derive(Clone, Debug)]
pub(super) struct Pipeline {
    search: Search,
    fallback: Option<FallbackDecoder>,
    lookup: Option<Lookup>,
}

#[derive(Clone, Debug)]
enum Search {
    Shortlist(Box<Shortlist>),
    Ensemble(Box<Ensemble>),
}

impl Pipeline {
    pub(super) fn new(problem: &Problem, settings: &AutoSettings, chooser: Chooser) -> Result<Self, Error> {
        let parts = settings.joint.then(|| Parts::find(problem)).flatten();
        let slices = Slices::new(problem);
        // The shortlist and the lookup weigh classes, and keep no list for any other rule to choose from.
        let weighs_classes = chooser.is_class_rule();
        // The shortlist looks closer where it sees a rival class, which it cannot without observables.
        let has_classes = problem.observables().row_count() > 0;
        let suits_shortlist = (profile::is_circuit(problem) && has_classes) || slices.count > LONG;
        let search = if settings.shortlist && weighs_classes && suits_shortlist {
            Search::Shortlist(Shortlist::new(problem, parts, &slices, settings)?.into())
        } else {
            Search::Ensemble(Ensemble::new(problem, parts, settings, chooser)?.into())
        };
        Ok(Self {
            fallback: settings.osd.then(|| build_fallback(problem, search.parts(), settings)).transpose()?,
            lookup: (settings.lookup && weighs_classes).then(|| Lookup::new(problem)),
            search,
        })
    }

    pub(super) fn is_joint(&self) -> bool {
        self.search.parts().is_some()
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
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

    /// Decodes the `open` shots. `inspect` sees each list of the ensemble before the choice.
    pub(super) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        open: &mut Vec<usize>,
        out: &mut Decodings,
        inspect: impl FnMut(&List),
    ) -> Result<(), Error> {
        match &mut self.search {
            Search::Shortlist(shortlist) => shortlist.run(problem, batch, open, out)?,
            Search::Ensemble(ensemble) => ensemble.run(batch, open, out, inspect)?,
        }
        if let Some(fallback) = &mut self.fallback {
            fallback.run(problem, batch, out)?;
        }
        if let Some(lookup) = &mut self.lookup {
            lookup.run(problem, batch, out);
        }
        Ok(())
    }
}

impl Search {
    /// Those of two sides, if it uses any.
    fn parts(&self) -> Option<&Arc<Parts>> {
        match self {
            Self::Shortlist(shortlist) => Some(shortlist.parts()).filter(|parts| parts.of_sides().count() > 1),
            Self::Ensemble(ensemble) => ensemble.parts(),
        }
    }
}

fn build_fallback(
    problem: &Problem,
    parts: Option<&Arc<Parts>>,
    settings: &AutoSettings,
) -> Result<FallbackDecoder, Error> {
    let bp = settings.min_sum(Schedule::Layered, FALLBACK_SCALE, FALLBACK_ITERATIONS);
    let build = |problem: &Problem| FallbackDecoder::lsd(problem, &bp, &LsdSettings::default());
    match parts {
        Some(parts) => Ok(build(&parts.problem(problem)?)?.with_translation(parts.clone())),
        None => build(problem),
    }
}
