use bp::decoding::parts::Parts;
use bp::{Batch, Decoder, Decoding, Decodings, Error, Problem};
use gf2::{BitMatrix, BitVector};
use lists::{Chooser, DecisionRule, List, ListDecoder};
use shortlist::{Period, Rolling};

use super::build;
use super::choice::Reason;
use super::settings::AutoSettings;
use super::stage::Chain;
use super::unseen::Unseen;

/// The strongest decoder here. Its settings follow from the structure of the problem.
///
/// Give the problem its observables: corrections are then compared by logical class, which is more accurate.
/// [`Report::iterations`](crate::Report::iterations) is the sum over the members that were counted. Whether it uses
/// the joint graph is settled when it is built, and stays so under other priors. [`Decoder::explanation`] says which
/// search it chose, and why.
#[derive(Clone, Debug)]
pub struct AutoDecoder {
    problem: Problem,
    settings: AutoSettings,
    /// An error only if it could not be built again for a user's rule.
    chain: Result<Chain, Error>,
}

impl AutoDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &AutoSettings) -> Result<Self, Error> {
        settings.validate()?;
        Ok(Self { problem: problem.clone(), settings: *settings, chain: Ok(build::chain(problem, settings)?) })
    }

    /// The same decoder with a rule of your own for the final choice. Its clones share the rule, and take turns at it.
    ///
    /// A rule needs a list for the whole problem, so the members then vote on circuits too, and on all blocks at once.
    pub fn with_rule(self, rule: impl DecisionRule + 'static) -> Self {
        Self { chain: build::chain_with_rule(&self.problem, &self.settings, Chooser::own(rule)), ..self }
    }

    /// Whether the checks were found to have an X side and a Z side, so that the members run on the joint graph.
    pub fn is_joint(&self) -> bool {
        self.chain.as_ref().is_ok_and(|chain| chain.plan().is_joint())
    }

    /// The problem that the kernels would run on, if that is not the given one: the two sides, without the faults that span
    /// both. On a circuit it is several times smaller.
    #[doc(hidden)]
    pub fn sides_of(problem: &Problem, settings: &AutoSettings) -> Result<Option<Problem>, Error> {
        let parts = (settings.joint && settings.shortlist).then(|| Parts::find(problem)).flatten();
        parts.map(|parts| parts.problem(problem)).transpose()
    }

    /// Its shortlist search, for a shot that arrives a slice at a time. See [`Rolling::new`].
    #[doc(hidden)]
    pub fn rolling(
        problem: &Problem,
        starts: &[usize],
        period: Option<&Period>,
        settings: &AutoSettings,
    ) -> Result<Rolling, Error> {
        settings.validate()?;
        let has_shortlist = Reason::in_settings(settings, &Chooser::built_in(settings.rule)).is_none();
        Error::require(has_shortlist, "the search of a stream", "the shortlist, with the rule class")?;
        let parts = settings.joint.then(|| Parts::find(problem)).flatten();
        Rolling::new(problem, starts, period, parts, &settings.for_shortlist())
    }

    /// The confidence of a shot in which nothing speaks for another class.
    #[doc(hidden)]
    pub fn confidence_without_doubt(problem: &Problem) -> f64 {
        Unseen::new(problem).usual
    }

    fn chain(&mut self) -> Result<&mut Chain, Error> {
        self.chain.as_mut().map_err(|error| error.clone())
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
        self.chain()?.decode_shots_into(batch, out)
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        let chain = self.chain()?;
        chain.set_priors(priors)?;
        self.problem = chain.problem().clone();
        Ok(())
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        Ok(Box::new(self.clone()))
    }

    fn explanation(&self) -> Option<String> {
        self.chain.as_ref().ok()?.explanation()
    }
}

impl ListDecoder for AutoDecoder {
    /// The list holds the answer alone unless the members voted on the whole problem, which on a circuit or a
    /// surface code takes [`shortlist`](AutoSettings::shortlist) to be off.
    ///
    /// Where only one side of the joint graph carries observables, candidates may violate checks of the other side.
    fn decode_list(&mut self, syndrome: &BitVector) -> Result<(Decoding, List), Error> {
        let variable_count = self.problem.variable_count();
        let mut out = Decodings::default();
        let mut polled = None;
        let mut keep = |list: &List| polled = Some(list.truncated(variable_count));
        self.chain()?.decode_inspecting(&Batch::new(&syndrome.into()), &mut out, &mut keep)?;
        let decoding = out.get(0);
        let list = polled.unwrap_or_else(|| List::unanimous(&decoding.correction, 1));
        Ok((decoding, list))
    }
}
