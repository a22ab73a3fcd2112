//! `auto`: a pipeline of stages. Each settles a shot, or hands it on with what it has learnt.
//!
//! ```text
//! stage         settles a shot if                        hands on               switch
//! erasure       its erased variables explain it          whether classes tie    erasures
//! shortlist     its suspects explain it                                         shortlist (off)
//! first pass    plain BP converges at once                                      first_pass
//! members                                                a list, with votes     effort, joint, splice, …
//! stabilisers                                            a longer list          stabilisers
//! choice        the chosen candidate has its syndrome    part of a correction   rule
//! fallback      it has a solution at all                                        osd
//! ```
//!
//! The members, the stabilisers and the choice are Algorithm 1's members, list and rule, each with a stronger part.
//! [`profile`] has the numbers.
//!
//! # An example
//!
//! A shot of the gross code has eight bit flips, and no erasure. Three iterations of the [`first_pass`] do not
//! converge. So the [`members`] run, one after another, until the heaviest class is six votes ahead of the rest:
//!
//! ```text
//! member   0   1   2   3   4   5   6   7   8
//! finds    a   b   a   –   a′  a   a   a   a′        a and a′ are in class A, and b in class B; all weigh 8
//! lead     1   0   1   1   2   3   4   5   6         the poll closes
//! ```
//!
//! Class A has two distinct candidates and B has one, so A is ln 2 nats ahead. That is close, so [`stabilisers`] looks
//! around each candidate, and finds two more of weight 8 in A. The [`choice`] is a, with a confidence of ln 4. It has
//! the syndrome, so the [fallback](crate::fallback) has nothing to do.

mod choice;
mod erasure;
mod first_pass;
mod joint;
mod members;
mod poll;
mod profile;
mod settings;
mod shortlist;
mod stabilisers;

use bp::{Batch, Decoder, Decoding, Decodings, Error, Problem};
use gf2::{BitMatrix, BitVector};

use self::erasure::Erasure;
use self::first_pass::FirstPass;
use self::joint::Joint;
use self::members::Members;
use self::profile::Profile;
pub use self::settings::AutoSettings;
use self::shortlist::Shortlist;
use self::stabilisers::Stabilisers;
use crate::fallback::FallbackDecoder;
use crate::rules::Chooser;
use crate::{DecisionRule, Fallback, List, ListDecoder};

/// The strongest decoder here. Its settings follow from the structure of the problem.
///
/// Give the problem its observables: candidates are then compared by logical class, which is more accurate.
/// [`Report::iterations`](crate::Report::iterations) is the sum over the members that were counted. Whether it uses
/// the joint graph is settled when it is built, and stays so under other priors.
#[derive(Clone, Debug)]
pub struct AutoDecoder {
    problem: Problem,
    erasure: Option<Erasure>,
    shortlist: Option<Shortlist>,
    first_pass: Option<FirstPass>,
    members: Members,
    stabilisers: Option<Stabilisers>,
    chooser: Chooser,
    fallback: Option<FallbackDecoder>,
    /// The shots of the batch that no stage has settled.
    open: Vec<usize>,
}

impl AutoDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &AutoSettings) -> Result<Self, Error> {
        settings.validate()?;
        let has_fallback = settings.osd && problem.check_count() <= osd::MAX_CHECKS;
        let joint = if settings.joint { Joint::find(problem, has_fallback)? } else { None };
        let profile = Profile::new(problem, joint.is_some(), settings);
        let fallback = if has_fallback { build_fallback(problem, joint.as_ref(), &profile)? } else { None };
        Ok(Self {
            problem: problem.clone(),
            erasure: settings.erasures.then(|| Erasure::new(problem)),
            shortlist: profile.shortlist.then(|| Shortlist::new(problem, joint.clone(), settings)).transpose()?,
            first_pass: profile.first_pass.map(|settings| FirstPass::new(problem, &settings)).transpose()?,
            members: Members::new(problem, joint, &profile)?,
            stabilisers: profile.stabilisers.then(|| Stabilisers::new(problem)),
            chooser: Chooser::built_in(settings.rule),
            fallback,
            open: Vec::new(),
        })
    }

    /// The same decoder with a rule of your own for the final choice. Its clones share the rule, and take turns at it.
    pub fn with_rule(self, rule: impl DecisionRule + 'static) -> Self {
        Self { chooser: Chooser::own(rule), ..self }
    }

    /// Whether the checks were found to have an X side and a Z side, so that the members run on the joint graph.
    pub fn is_joint(&self) -> bool {
        self.members.is_joint()
    }

    /// The pipeline. `inspect` sees each list before the choice.
    fn run(&mut self, batch: &Batch, out: &mut Decodings, mut inspect: impl FnMut(&List)) -> Result<(), Error> {
        let Self { problem, erasure, shortlist, first_pass, members, stabilisers, chooser, fallback, open } = self;
        out.prepare_batch(problem, batch)?;
        open.clear();
        open.extend(0..batch.len());

        if let Some(erasure) = erasure {
            erasure.run(problem, batch, open, out);
        }
        if let Some(shortlist) = shortlist {
            shortlist.run(problem, batch, open, out)?;
        }
        if let Some(first_pass) = first_pass {
            first_pass.run(batch, open, out)?;
        }
        members.run(batch, open, |polled| {
            if let Some(stabilisers) = stabilisers {
                stabilisers.run(polled.problem, polled.priors_are_usual, polled.poll);
            }
            inspect(polled.poll.list());
            choice::run(chooser, &polled, out)
        })?;
        if let Some(fallback) = fallback {
            fallback.run(problem, batch, out)?;
        }

        // A shot that was settled without a poll has seen no other class.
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

fn build_fallback(
    problem: &Problem,
    joint: Option<&Joint>,
    profile: &Profile,
) -> Result<Option<FallbackDecoder>, Error> {
    let build =
        |problem: &Problem| FallbackDecoder::new(problem, profile.fallback, Fallback::Osd(profile.fallback_search));
    let Some(joint) = joint else { return build(problem) };
    let (parts, translation) = joint.on_parts(problem)?;
    Ok(build(&parts)?.map(|fallback| fallback.with_translation(translation)))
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
        if let Some(shortlist) = &mut self.shortlist {
            shortlist.set_priors(&self.problem)?;
        }
        if let Some(first_pass) = &mut self.first_pass {
            first_pass.set_priors(priors)?;
        }
        if let Some(stabilisers) = &mut self.stabilisers {
            stabilisers.forget_costs();
        }
        if let Some(fallback) = &mut self.fallback {
            fallback.set_priors(&self.problem)?;
        }
        self.members.set_priors(priors)
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        Ok(Box::new(self.clone()))
    }
}

impl ListDecoder for AutoDecoder {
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
