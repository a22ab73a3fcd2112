//! `auto`: a pipeline of stages. Each settles a shot, or hands it on with what it has learnt.
//!
//! ```text
//! stage        what it does                                                        switch
//! erasure      settles a shot that its erased variables explain                    erasures
//! route        removes the gauge and the heralds, and gives each block the rest    erasures
//!   shortlist  on circuits and long problems: sums the classes over BP's suspects  shortlist
//!   ensemble   on all others: members propose a list, and a rule chooses           rule, stabilisers, …
//!   fallback   explains whatever is left of the syndrome                           osd
//!   lookup     replaces an answer that one or two faults beat by far               lookup
//! ```
//!
//! The [`shortlist`] and the [`ensemble`] each open with a worked example.

mod choice;
mod components;
mod confidence;
mod ensemble;
mod erasure;
mod first_pass;
mod joint;
mod lookup;
mod members;
mod parts;
mod pipeline;
mod poll;
mod profile;
mod rarity;
mod route;
mod settings;
mod shortlist;
mod slices;
mod stabilisers;
mod tags;

use bp::{Batch, Decoder, Decoding, Decodings, Error, Problem};
use gf2::{BitMatrix, BitVector};

use self::erasure::Erasure;
use self::route::Route;
pub use self::settings::AutoSettings;
use crate::rules::Chooser;
use crate::{DecisionRule, List, ListDecoder};

/// The strongest decoder here. Its settings follow from the structure of the problem.
///
/// Give the problem its observables: corrections are then compared by logical class, which is more accurate.
/// [`Report::iterations`](crate::Report::iterations) is the sum over the members that were counted. Whether it uses
/// the joint graph is settled when it is built, and stays so under other priors.
#[derive(Clone, Debug)]
pub struct AutoDecoder {
    problem: Problem,
    settings: AutoSettings,
    erasure: Option<Erasure>,
    /// An error only if it could not be built again for a user's rule.
    route: Result<Route, Error>,
    /// The shots of the batch that no stage has settled.
    open: Vec<usize>,
}

impl AutoDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &AutoSettings) -> Result<Self, Error> {
        settings.validate()?;
        Ok(Self {
            problem: problem.clone(),
            settings: *settings,
            erasure: settings.erasures.then(|| Erasure::new(problem)),
            route: Ok(Route::new(problem, settings)?),
            open: Vec::new(),
        })
    }

    /// The same decoder with a rule of your own for the final choice. Its clones share the rule, and take turns at it.
    ///
    /// A rule needs a list for the whole problem, so the members then vote on circuits too, and on all blocks at once.
    pub fn with_rule(self, rule: impl DecisionRule + 'static) -> Self {
        Self { route: Route::whole(&self.problem, &self.settings, Chooser::own(rule)), ..self }
    }

    /// Whether the checks were found to have an X side and a Z side, so that the members run on the joint graph.
    pub fn is_joint(&self) -> bool {
        self.route.as_ref().is_ok_and(Route::is_joint)
    }

    /// The problem that the kernels would run on, if that is not the given one: the two sides, without the faults that span
    /// both. On a circuit it is several times smaller.
    #[doc(hidden)]
    pub fn sides_of(problem: &Problem, settings: &AutoSettings) -> Result<Option<Problem>, Error> {
        let parts = (settings.joint && settings.shortlist).then(|| parts::Parts::find(problem)).flatten();
        parts.map(|parts| parts.problem(problem)).transpose()
    }

    /// `inspect` sees each list before the choice.
    fn run(&mut self, batch: &Batch, out: &mut Decodings, mut inspect: impl FnMut(&List)) -> Result<(), Error> {
        let Self { problem, erasure, route, open, .. } = self;
        out.prepare_batch(problem, batch)?;
        open.clear();
        open.extend(0..batch.len());

        if let Some(erasure) = erasure {
            erasure.run(problem, batch, open, out);
        }
        route.as_mut().map_err(|error| error.clone())?.run(problem, batch, open, out, &mut inspect)?;

        // A shot that was settled without a search has seen no other class.
        for shot in 0..batch.len() {
            let (_, report) = out.shot_mut(shot);
            report.confidence.get_or_insert(f64::INFINITY);
        }
        for &shot in erasure.iter().flat_map(Erasure::ambiguous) {
            let (_, report) = out.shot_mut(shot);
            report.confidence = Some(0.0);
        }
        Ok(())
    }
}

impl Decoder for AutoDecoder {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.decode_shots_into(&Batch::new(syndromes), out)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        self.run(batch, out, |_| {})
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.problem = self.problem.with_priors(priors.to_vec())?;
        if let Some(erasure) = &mut self.erasure {
            *erasure = Erasure::new(&self.problem);
        }
        self.route.as_mut().map_err(|error| error.clone())?.set_priors(&self.problem)
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        Ok(Box::new(self.clone()))
    }
}

impl ListDecoder for AutoDecoder {
    /// The list holds the answer alone unless the members voted on the whole problem, which on a circuit takes
    /// [`shortlist`](AutoSettings::shortlist) to be off.
    ///
    /// Where only one side of the joint graph carries observables, candidates may violate checks of the other side.
    fn decode_list(&mut self, syndrome: &BitVector) -> Result<(Decoding, List), Error> {
        let variable_count = self.problem.variable_count();
        let mut out = Decodings::default();
        let mut polled = None;
        self.run(&Batch::new(&syndrome.into()), &mut out, |list| polled = Some(list.truncated(variable_count)))?;
        let decoding = out.get(0);
        let list = polled.unwrap_or_else(|| List::unanimous(&decoding.correction, 1));
        Ok((decoding, list))
    }
}
