//! Algorithm 1: the multiple-bases belief-propagation list decoder.
//!
//! For each subtree t, BP runs on [H; H_t]. The members that have converged by the time a fraction τ of them has form
//! the list, and the rule chooses from it. [`Race`] spreads the members over the lanes; this file is the rest.

mod members;
mod race;
mod settings;

use bp::{Decoder, Decoding, Decodings, Error, Lanes, Problem, Report, Status};
use gf2::{BitMatrix, BitVector};

use self::race::Race;
pub use self::settings::{MbbpSettings, Repeats};
use crate::fallback::Rescue;
use crate::rules::decide;
use crate::{DecisionRule, Fallback, List, ListDecoder};

/// MBBP-LD. One syndrome's members run side by side in the vector lanes, and a batch keeps every lane full.
///
/// [`Report::iterations`] is the iteration at which the list closed.
pub struct MbbpDecoder {
    problem: Problem,
    race: Race,
    rule: Box<dyn DecisionRule>,
    rescue: Option<Rescue>,
    list: List,
}

impl MbbpDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &MbbpSettings) -> Result<Self, Error> {
        settings.validate()?;
        let members = members::build(problem, settings);
        // The small allowance keeps a product such as 0.07 × 100 from rounding up past 7.
        let quorum = (settings.tau * members.len() as f64 - 1e-9).ceil().max(1.0) as usize;
        let mut lanes = Lanes::new(problem, &settings.bp, &members)?;
        lanes.discard_posteriors();
        Ok(Self {
            problem: problem.clone(),
            race: Race::new(
                lanes,
                members.len(),
                quorum,
                settings.bp.iterations,
                settings.fallback == Fallback::Unconverged,
            ),
            rule: settings.rule.build(),
            rescue: Rescue::new(problem, settings.bp, settings.fallback)?,
            list: List::default(),
        })
    }

    /// The same decoder with a rule of your own.
    pub fn with_rule(self, rule: impl DecisionRule + 'static) -> Self {
        Self { rule: Box::new(rule), ..self }
    }

    /// The number of members: the paper's |T|.
    pub fn member_count(&self) -> usize {
        self.race.member_count()
    }
}

impl Decoder for MbbpDecoder {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        let (problem, list) = (&self.problem, &mut self.list);
        out.prepare(problem, syndromes)?;
        self.race.run(syndromes, |shot, arrivals, closed_at| {
            let any_converged = arrivals.entries.iter().any(|arrival| arrival.converged);
            list.clear(problem.variable_count());
            for arrival in &arrivals.entries {
                if arrival.converged == any_converged && arrival.iterations <= closed_at {
                    list.push(arrival.member, arrivals.decision(arrival), 1);
                }
            }
            let (correction, report) = out.shot_mut(shot);
            *report = Report::new(if any_converged { Status::Converged } else { Status::Unconverged }, closed_at);
            if !list.is_empty() {
                report.confidence = decide(self.rule.as_mut(), problem, list, correction)?;
            }
            Ok(())
        })?;
        self.rescue.as_mut().map_or(Ok(()), |rescue| rescue.run(problem, syndromes, out))
    }
}

impl ListDecoder for MbbpDecoder {
    fn decode_list(&mut self, syndrome: &BitVector) -> Result<(Decoding, List), Error> {
        let decoding = self.decode(syndrome)?;
        // A trivial syndrome never reaches the lanes, where every member would find the zero vector.
        let is_trivial = self.problem.is_trivial(syndrome.words());
        let list =
            if is_trivial { List::unanimous(&decoding.correction, self.member_count()) } else { self.list.clone() };
        Ok((decoding, list))
    }
}
