//! The shortlist stage: BP proposes suspects, and near-exact inference on those decides.
//!
//! BP need not converge here, so a fault that it gets wrong in one place does not spoil the rest of the shot. A shot
//! goes down three tiers, each about ten times as costly as the one before:
//!
//! ```text
//! tier     suspects from     decided by         settles a shot if
//! sift     the glance        the sieve          they explain it early, and hold no logical operator
//! narrow   the glance        a narrow trellis   its class is far ahead
//! wide     the panel         a wide trellis     they explain it at all
//! ```
//!
//! The [`sieve`] also sends a shot straight to the last tier, if the suspects explain it late or hold a logical
//! operator early. That is where the [`glance`] is most often misled. The [`roster`] turns suspects into faults for the
//! [`trellis`], and the [`panel`] is the ensemble.
//!
//! # An example
//!
//! Say that a shot of a bicycle circuit has 8 faults, of 16,000. The glance suspects 200 parts. Those under −2 nats
//! explain the syndrome, but at 6 nats the suspects close a logical operator, so there are two classes to weigh. The
//! narrow trellis takes the 120 faults under 7 nats, and finds one class 11 nats ahead. That settles the shot, with a
//! confidence of 11.

mod glance;
mod panel;
mod roster;
mod sieve;
mod tags;
mod trellis;

use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::{Batch, Decodings, Error, Problem, Report, Schedule, Status, Suspect};
use gf2::words;

use self::glance::Glance;
use self::panel::Panel;
use self::roster::Roster;
use self::sieve::{Sieve, Sifted};
use self::trellis::{Beam, Trellis};
use super::AutoSettings;
use super::joint::{Joint, Parts};

const GLANCE_SCALE: f64 = 0.8;
const GLANCE_ITERATIONS: u32 = 4;
const PANEL_SCALE: f64 = 0.9;
const PANEL_ITERATIONS: u32 = 12;

/// Each tier's suspects are below its bound, in nats.
const SIFT_BOUND: f64 = 9.0;
const NARROW_BOUND: f64 = 7.0;
const WIDE_BOUND: f64 = 4.0;
/// The suspects below this bring their partners into the narrow tier.
const PARTNER_BOUND: f64 = 5.0;

/// What counts as early and late for the sieve's two moments, in nats.
const EXPLAINED_EARLY: f64 = 2.0;
const EXPLAINED_LATE: f64 = 3.0;
const LOGICAL_EARLY: f64 = 4.0;
/// The confidence at which the narrow tier settles a shot.
const FAR_AHEAD: f64 = 9.0;

const NARROW_BEAM: Beam = Beam { width: 48, depth: 18.0 };
const WIDE_BEAM: Beam = Beam { width: 300, depth: 20.0 };

#[derive(Clone, Debug)]
pub(super) struct Shortlist {
    joint: Option<Joint>,
    glance: Glance,
    /// `None` where the class of a set of parts depends on the faults that make them.
    sieve: Option<Sieve>,
    panel: Panel,
    roster: Roster,
    trellis: Trellis,
    wide_beam: Beam,
    shot: ShotProblem,
    /// The shots for the wide tier.
    hard: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Tier {
    Sift,
    Narrow,
    Wide,
}

impl Shortlist {
    pub(super) fn new(problem: &Problem, joint: Option<Joint>, settings: &AutoSettings) -> Result<Self, Error> {
        let min_sum = |scale, iterations| settings.min_sum(Schedule::Layered, scale, iterations);
        let glance = Glance::new(problem, joint.as_ref(), &min_sum(GLANCE_SCALE, GLANCE_ITERATIONS))?;
        let tags = tags::of_variables(problem);
        let suspect_tags = match &joint {
            Some(joint) => tags_of_parts(joint.parts(), &tags),
            None => Some(tags.clone()),
        };
        Ok(Self {
            sieve: suspect_tags.map(|tags| Sieve::new(problem.check_count(), tags)),
            panel: Panel::new(problem, joint.as_ref(), &min_sum(PANEL_SCALE, PANEL_ITERATIONS), settings.seed)?,
            roster: Roster::new(glance.lanes.problem().variable_count()),
            trellis: Trellis::new(problem.check_count(), tags),
            wide_beam: WIDE_BEAM.scaled(settings.effort),
            shot: ShotProblem::new(problem),
            hard: Vec::new(),
            glance,
            joint,
        })
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        if let Some(joint) = &mut self.joint {
            joint.set_priors(problem.priors())?;
        }
        self.glance.set_priors(problem)?;
        self.panel.set_priors(problem, self.joint.as_ref())
    }

    /// Takes the shots that it settles out of `open`.
    pub(super) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        open: &mut Vec<usize>,
        out: &mut Decodings,
    ) -> Result<(), Error> {
        open.retain(|&index| {
            let shot = batch.shot(index);
            self.shot.load(problem, &shot);
            !self.shot.problem().is_trivial(shot.syndrome())
        });
        let mut hard = std::mem::take(&mut self.hard);
        hard.clear();
        for shots in open.chunks(self.glance.lanes.idle().len()) {
            batch.check_interrupt()?;
            self.glance.run(problem, batch, shots, SIFT_BOUND);
            for (lane, &index) in shots.iter().enumerate() {
                let shot = batch.shot(index);
                self.shot.load(problem, &shot);
                let (correction, report) = out.shot_mut(index);
                match self.decide_at_a_glance(lane, shot.syndrome(), correction) {
                    Some(confidence) => *report = settled(GLANCE_ITERATIONS, confidence),
                    None => hard.push(index),
                }
            }
        }

        open.clear();
        for shots in hard.chunks(self.panel.capacity()) {
            batch.check_interrupt()?;
            self.panel.run(self.joint.as_ref(), batch, shots, WIDE_BOUND);
            for (place, &index) in shots.iter().enumerate() {
                let shot = batch.shot(index);
                self.shot.load(problem, &shot);
                let (correction, report) = out.shot_mut(index);
                let iterations = GLANCE_ITERATIONS + panel::MEMBER_COUNT as u32 * PANEL_ITERATIONS;
                match self.run_wide_tier(place, shot.syndrome(), correction) {
                    Some(confidence) => *report = settled(iterations, confidence),
                    None => open.push(index),
                }
            }
        }
        self.hard = hard;
        Ok(())
    }

    /// The first two tiers. Returns the confidence if one of them settles the shot.
    fn decide_at_a_glance(&mut self, lane: usize, syndrome: &[u64], correction: &mut [u64]) -> Option<f64> {
        let Some(sieve) = &mut self.sieve else { return self.run_narrow_tier(lane, syndrome, correction) };
        let variables = self.glance.lanes.problem().graph().variables();
        let matters = |check| self.joint.as_ref().is_none_or(|joint| joint.is_watched(check));
        match tier_for(sieve.sift(variables, &mut self.glance.suspects[lane], syndrome, matters)) {
            Tier::Sift if !self.shot.problem().has_likely_variables() => {
                correction.fill(0);
                match &mut self.joint {
                    Some(joint) => joint.lift_parts(&self.shot, sieve.solution(), correction),
                    None => sieve.solution().iter().for_each(|&variable| words::flip(correction, variable)),
                }
                Some(f64::INFINITY)
            }
            // The sieve's correction flips as little as it can, which is wrong for a variable that is likely to flip.
            Tier::Sift | Tier::Narrow => self.run_narrow_tier(lane, syndrome, correction),
            Tier::Wide => None,
        }
    }

    /// A correction that is not far enough ahead stays in `correction`, for the wide tier.
    fn run_narrow_tier(&mut self, lane: usize, syndrome: &[u64], correction: &mut [u64]) -> Option<f64> {
        let problem = self.shot.problem();
        let parts = self.joint.as_ref().map(Joint::parts);
        for &suspect in self.glance.suspects[lane].iter().filter(|suspect| suspect.llr < NARROW_BOUND) {
            self.roster.add(suspect);
            if let Some(parts) = parts.filter(|_| suspect.llr < PARTNER_BOUND) {
                let lowest = |part| self.glance.lanes.lowest_posterior(lane, part);
                self.roster.add_partners(parts, problem.llrs(), suspect, lowest, NARROW_BOUND);
            }
        }
        let shortlist = self.roster.finish(parts, problem.llrs());
        let confidence = self.trellis.infer(problem, syndrome, shortlist, NARROW_BEAM, correction)?;
        (confidence >= FAR_AHEAD).then_some(confidence)
    }

    fn run_wide_tier(&mut self, place: usize, syndrome: &[u64], correction: &mut [u64]) -> Option<f64> {
        let problem = self.shot.problem();
        let parts = self.joint.as_ref().map(Joint::parts);
        self.panel.suspects(place).for_each(|suspect| self.roster.add(suspect));
        for fault in words::support(correction) {
            let variables = parts.map_or(std::slice::from_ref(&fault), |parts| parts.of_fault.row(fault));
            variables.iter().for_each(|&variable| self.roster.add(Suspect::new(variable, 0.0)));
        }
        let shortlist = self.roster.finish(parts, problem.llrs());
        self.trellis.infer(problem, syndrome, shortlist, self.wide_beam, correction)
    }
}

fn tier_for(Sifted { explained_at, logical_at }: Sifted) -> Tier {
    if explained_at >= EXPLAINED_LATE || logical_at < LOGICAL_EARLY {
        Tier::Wide
    } else if explained_at < EXPLAINED_EARLY && logical_at == f64::INFINITY {
        Tier::Sift
    } else {
        Tier::Narrow
    }
}

fn settled(iterations: u32, confidence: f64) -> Report {
    let mut report = Report::new(Status::Converged, iterations);
    report.confidence = Some(confidence);
    report
}

/// A tag for each part, if there are tags that add up to that of every fault.
fn tags_of_parts(parts: &Parts, fault_tags: &[u64]) -> Option<Arc<[u64]>> {
    let tags: Arc<[u64]> = parts.lone_faults.rows().map(|faults| fault_tags[faults[0]]).collect();
    let sums = parts.of_fault.rows().map(|parts| parts.iter().fold(0, |sum, &part| sum ^ tags[part]));
    sums.eq(fault_tags.iter().copied()).then_some(tags)
}
