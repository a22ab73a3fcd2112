use bp::{Batch, Decoder, Decoding, Decodings, Error, Problem};
use gf2::{BitMatrix, BitVector};
use lists::{Chooser, DecisionRule, List, ListDecoder};

use super::algorithm_1::decide;
use super::fallback::FallbackDecoder;
use super::members;
use super::race::Race;
use super::settings::MbbpSettings;

/// MBBP-LD. One syndrome's members run side by side in the vector lanes, and a batch keeps every lane full.
///
/// [`Report::iterations`](crate::Report::iterations) is the iteration at which the list closed.
#[derive(Clone, Debug)]
pub struct MbbpDecoder {
    race: Race,
    chooser: Chooser,
    fallback: Option<FallbackDecoder>,
    list: List,
}

impl MbbpDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &MbbpSettings) -> Result<Self, Error> {
        settings.validate()?;
        Ok(Self {
            race: Race::new(problem, settings, &members::build(problem, settings))?,
            chooser: Chooser::built_in(settings.rule),
            fallback: FallbackDecoder::new(problem, settings.bp, settings.fallback)?,
            list: List::default(),
        })
    }

    /// The same decoder with a rule of your own. Its clones share the rule, and take turns at it.
    pub fn with_rule(self, rule: impl DecisionRule + 'static) -> Self {
        Self { chooser: Chooser::own(rule), ..self }
    }

    /// The number of members: the paper's |T|.
    pub fn member_count(&self) -> usize {
        self.race.member_count()
    }
}

/// Gives a confidence to the shots that the class rule never saw: a trivial one has no rival, and an empty list no
/// class.
fn complete_confidences(out: &mut Decodings) {
    for shot in 0..out.reports().len() {
        let (_, report) = out.shot_mut(shot);
        report.confidence.get_or_insert(if report.status.is_solved() { f64::INFINITY } else { 0.0 });
    }
}

impl Decoder for MbbpDecoder {
    fn problem(&self) -> &Problem {
        self.race.lanes.problem()
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.decode_shots_into(&Batch::new(syndromes), out)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        out.prepare_batch(self.problem(), batch)?;
        self.race.run(batch, |finish| {
            let (correction, report) = out.shot_mut(finish.shot);
            *report = decide(finish, &mut self.chooser, &mut self.list, correction)?;
            Ok(())
        })?;
        if self.chooser.is_class_rule() {
            complete_confidences(out);
        }
        match &mut self.fallback {
            Some(fallback) => fallback.run(self.race.lanes.problem(), batch, out),
            None => Ok(()),
        }
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.race.lanes.set_priors(priors)?;
        self.fallback.iter_mut().try_for_each(|fallback| fallback.set_priors(self.race.lanes.problem()))
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        Ok(Box::new(self.clone()))
    }
}

impl ListDecoder for MbbpDecoder {
    fn decode_list(&mut self, syndrome: &BitVector) -> Result<(Decoding, List), Error> {
        let decoding = self.decode(syndrome)?;
        // A trivial syndrome never reaches the lanes, where every member would find the zero vector.
        let is_trivial = self.problem().is_trivial(syndrome.words());
        let list =
            if is_trivial { List::unanimous(&decoding.correction, self.member_count()) } else { self.list.clone() };
        Ok((decoding, list))
    }
}
