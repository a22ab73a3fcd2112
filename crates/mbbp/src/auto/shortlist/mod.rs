//! The shortlist stage: BP proposes suspects, and near-exact inference on those decides.
//!
//! BP need not converge here, so a fault that it gets wrong in one place does not spoil the rest of the shot. All work
//! after the first look goes only where there is doubt, so the time grows in step with the length of a circuit.
//!
//! ```text
//! step       suspects from                        decided by                     where
//! screen     the glance: one short run of BP      the sieve or a narrow trellis  everywhere, a side at a time
//! review 1   a panel of 32 members with jitter    a trellis on both sides        at close rivals and at trouble
//! review 2   another, on more faults              a wide trellis                 at very close rivals and at trouble
//! review 3   32 members with memory, in legs      a wide trellis                 at trouble
//! review 4   others, with strong jitter too       a wide trellis                 at trouble
//! review 5   others, on all faults                a wide trellis                 at trouble
//! ```
//!
//! The [`draft`] holds the correction and its doubts between the steps, and the [`ladder`] has the reviews' numbers.
//!
//! # An example
//!
//! Say that a shot of a bicycle circuit has 8 faults, of 16,000. The [`glance`] suspects 100 parts on the observed
//! side. They hold a logical operator, so the [`sieve`] cannot settle them. The [`screen`]'s [`trellis`] finds a rival
//! class 3 nats behind, which differs in the slices 2 and 3. That is close, so the first [`review`] reopens the slices
//! 0 to 5. Its panel suspects 90 faults, Y faults among them, and its trellis puts the former rival 4 nats ahead. Some
//! member flipped each part of that correction, so there is no trouble. No later review has anything to do, and the
//! confidence is 4.

mod cost;
mod draft;
mod glance;
mod ladder;
mod layout;
mod review;
mod screen;
mod sieve;
mod subgraph;
mod trellis;

use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::{Backend, Batch, Decodings, Error, Problem, Report, Status};
use gf2::words;

use self::draft::Draft;
use self::glance::Glance;
use self::layout::Layout;
use self::review::{Review, Reviewer};
use self::screen::Screen;
use self::trellis::Trellis;
use super::AutoSettings;
use super::parts::{Lifter, Parts};
use super::slices::Slices;

#[derive(Clone, Debug)]
pub(super) struct Shortlist {
    layout: Arc<Layout>,
    glance: Glance,
    screen: Screen,
    reviews: Vec<Review>,
    reviewer: Reviewer,
    trellis: Trellis,
    draft: Draft,
    lifter: Lifter,
    shot: ShotProblem,
}

impl Shortlist {
    /// `parts` are those of two sides, if the problem has them.
    pub(super) fn new(
        problem: &Problem,
        parts: Option<Parts>,
        slices: &Slices,
        settings: &AutoSettings,
    ) -> Result<Self, Error> {
        let layout = Layout::new(problem, parts, slices);
        let (check_count, part_count) = (problem.check_count(), layout.parts.count());
        Ok(Self {
            glance: Glance::new(problem, &layout.parts, settings)?,
            screen: Screen::new(check_count, part_count, settings),
            reviews: ladder::reviews(settings, layout.sides.len() > 1)?,
            reviewer: Reviewer::new(check_count, part_count),
            trellis: Trellis::new(layout.check_slices.clone(), settings.backend.map_or_else(Backend::detect, Ok)?),
            draft: Draft::default(),
            lifter: Lifter::default(),
            shot: ShotProblem::new(problem),
            layout: Arc::new(layout),
        })
    }

    pub(super) fn parts(&self) -> &Arc<Parts> {
        &self.layout.parts
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.lifter.set_priors(&self.layout.parts, problem.llrs());
        self.glance.set_priors(problem, &self.layout.parts)
    }

    /// Decodes the `open` shots. One that it leaves unsolved keeps as much of a correction as was found.
    pub(super) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        open: &mut Vec<usize>,
        out: &mut Decodings,
    ) -> Result<(), Error> {
        open.retain(|&index| {
            let shot = batch.shot(index);
            !words::is_zero(shot.syndrome()) || {
                self.shot.load(problem, &shot);
                self.shot.problem().has_likely_variables()
            }
        });
        for shots in open.chunks(self.glance.fit(open.len())) {
            batch.check_interrupt()?;
            self.glance.run(problem, &self.layout.parts, batch, shots, &mut self.shot);
            for (lane, &index) in shots.iter().enumerate() {
                let shot = batch.shot(index);
                self.shot.load(problem, &shot);
                let (correction, report) = out.shot_mut(index);
                *report = self.decode(batch, lane, shot.syndrome())?;
                let (parts, chosen) = (&self.layout.parts, words::support(self.draft.chosen()));
                self.lifter.lift(parts, self.shot.problem().llrs(), self.shot.changed().is_empty(), chosen, correction);
            }
        }
        Ok(())
    }

    /// Leaves the correction in the draft.
    fn decode(&mut self, batch: &Batch, lane: usize, syndrome: &[u64]) -> Result<Report, Error> {
        let Self { layout, glance, screen, reviews, reviewer, trellis, draft, shot, .. } = self;
        let scene = glance.scene(lane, layout, shot.problem());
        draft.begin(layout, syndrome);
        layout.sides.iter().for_each(|side| screen.run(&scene, side, trellis, draft));
        draft.take_stock(layout);

        let mut iterations = glance::ITERATIONS;
        for review in reviews {
            iterations = iterations.saturating_add(reviewer.run(review, batch, &scene, trellis, draft)?);
        }
        let status = if words::is_zero(draft.residual()) { Status::Converged } else { Status::Unconverged };
        let mut report = Report::new(status, iterations);
        report.confidence = Some(draft.confidence());
        Ok(report)
    }
}
