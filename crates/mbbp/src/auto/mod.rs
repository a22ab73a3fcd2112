//! `auto`: Algorithm 1's members, list and rule, each with a stronger part.
//!
//! 1. A first pass of plain BP settles the shots that converge at once.
//! 2. For the others, members with random memory run one after another ([`ensemble`]), on the [`joint`] graph where
//!    the noise has Y faults.
//! 3. Each candidate votes for its logical class, and the [`poll`] closes when the heaviest class is far enough ahead.
//!    So hard shots get long lists, and easy shots short ones.
//! 4. The list gains corrections that no member found: by [`splice`] on circuits, and by [`stabilisers`] on codes.
//! 5. OSD explains whatever is left of the syndrome.

mod ensemble;
mod joint;
mod poll;
mod profile;
mod settings;
mod sides;
mod splice;
mod stabilisers;

use bp::{Decoder, Decoding, Decodings, Error, Lanes, Member, Problem, Report, Status};
use gf2::{BitMatrix, BitVector, words};
use osd::Search;

use self::ensemble::Ensemble;
use self::joint::Joint;
use self::profile::Profile;
pub use self::settings::AutoSettings;
use crate::fallback::Rescue;
use crate::rules::decide;
use crate::{DecisionRule, Fallback, List, ListDecoder};

/// The strongest decoder here. Its settings follow from the structure of the problem.
///
/// Give the problem its observables: candidates are then compared by logical class, which is more accurate.
/// [`Report::iterations`] is the sum over the members that were counted.
pub struct AutoDecoder {
    problem: Problem,
    first_pass: Option<Lanes>,
    ensemble: Ensemble,
    rule: Box<dyn DecisionRule>,
    rescue: Option<Rescue>,
    unsettled: Vec<usize>,
    chosen: Vec<u64>,
}

impl AutoDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &AutoSettings) -> Result<Self, Error> {
        settings.validate()?;
        let has_osd = settings.osd && problem.check_count() <= osd::MAX_CHECKS;
        let joint = if settings.joint { Joint::find(problem, has_osd) } else { None };
        let profile = Profile::new(problem, joint.is_some(), settings);
        let first_pass = profile.first_pass.map(|settings| Lanes::new(problem, &settings, &[Member::default()]));
        let rescue = match &joint {
            _ if !has_osd => None,
            None => Rescue::new(problem, profile.rescue, Fallback::Osd(Search::Sweep(10)))?,
            Some(joint) => Rescue::new(joint.parts(), profile.rescue, Fallback::Osd(Search::Sweep(0)))?
                .map(|rescue| rescue.on_variables(joint.lone_faults().to_vec())),
        };
        Ok(Self {
            problem: problem.clone(),
            first_pass: first_pass.transpose()?,
            ensemble: Ensemble::new(problem, joint, &profile)?,
            rule: settings.rule.build(),
            rescue,
            unsettled: Vec::new(),
            chosen: Vec::new(),
        })
    }

    /// The same decoder with a rule of your own for the final choice.
    pub fn with_rule(self, rule: impl DecisionRule + 'static) -> Self {
        Self { rule: Box::new(rule), ..self }
    }

    /// Whether the checks were found to have an X side and a Z side, so that the members run on the joint graph.
    pub fn is_joint(&self) -> bool {
        self.ensemble.is_joint()
    }

    fn run(&mut self, syndromes: &BitMatrix, out: &mut Decodings, mut inspect: impl FnMut(&List)) -> Result<(), Error> {
        let problem = &self.problem;
        self.unsettled.clear();
        if let Some(lanes) = &mut self.first_pass {
            lanes.decode_into(syndromes, out, |_, _, shot, _| self.unsettled.push(shot))?;
        } else {
            out.prepare(problem, syndromes)?;
            self.unsettled
                .extend((0..syndromes.row_count()).filter(|&shot| !problem.is_trivial(syndromes.row_words(shot))));
        }
        (0..syndromes.row_count()).for_each(|shot| out.shot_mut(shot).1.confidence = Some(f64::INFINITY));

        self.ensemble.run(syndromes, &self.unsettled, |shot, scoring, list, iterations| {
            inspect(list);
            let (correction, report) = out.shot_mut(shot);
            *report = Report::new(Status::Unconverged, report.iterations.saturating_add(iterations));
            self.chosen.clear();
            self.chosen.resize(words::count(scoring.variable_count()), 0);
            report.confidence = Some(0.0);
            if !list.is_empty() {
                report.confidence = decide(self.rule.as_mut(), scoring, list, &mut self.chosen)?;
                // Variables beyond the problem's stand for checks that the candidate leaves violated.
                if words::support(&self.chosen).all(|variable| variable < problem.variable_count()) {
                    report.status = Status::Converged;
                }
            }
            words::truncate_into(correction, &self.chosen, problem.variable_count());
            Ok(())
        })?;
        self.rescue.as_mut().map_or(Ok(()), |rescue| rescue.run(problem, syndromes, out))
    }
}

impl Decoder for AutoDecoder {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.run(syndromes, out, |_| {})
    }
}

impl ListDecoder for AutoDecoder {
    /// Where only one side of the joint graph carries observables, candidates may violate checks of the other side.
    fn decode_list(&mut self, syndrome: &BitVector) -> Result<(Decoding, List), Error> {
        let (mut out, mut polled) = (Decodings::default(), None);
        let variable_count = self.problem.variable_count();
        self.run(&syndrome.into(), &mut out, |list| polled = Some(list.truncated(variable_count)))?;
        let decoding = out.get(0);
        let list = polled.unwrap_or_else(|| List::unanimous(&decoding.correction, 1));
        Ok((decoding, list))
    }
}
