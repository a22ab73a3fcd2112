use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::decoding::parts::Parts;
use bp::{Batch, Decodings, Error, Problem, Report, Status};
use gf2::words;

use crate::doubts::Doubts;
use crate::layout::Layout;
use crate::looks::{Looks, Poll, RUNGS};
use crate::propose::InitialBp;
use crate::settings::Settings;

/// The shortlist search on one problem.
#[derive(Clone, Debug)]
pub struct Shortlist {
    layout: Arc<Layout>,
    initial_bp: InitialBp,
    looks: Looks,
    poll: Option<Poll>,
    shot: ShotProblem,
    /// The most checks that two faults can violate. `auto`'s lookup weighs the whole correction of such a syndrome.
    lookup_weight: usize,
}

impl Shortlist {
    /// `parts` are those of two sides, if the problem has them.
    pub fn new(problem: &Problem, parts: Option<Parts>, settings: &Settings) -> Result<Self, Error> {
        let layout = Layout::new(problem, parts);
        let initial_bp = InitialBp::new(problem, &layout.parts, &settings.members)?;
        Ok(Self {
            looks: Looks::new(&layout, problem, initial_bp.part_problem(), settings)?,
            poll: Poll::new(&layout, settings)?,
            shot: ShotProblem::new(problem),
            lookup_weight: 2 * problem.graph().variables().max_row_weight(),
            layout: Arc::new(layout),
            initial_bp,
        })
    }

    /// Those of two sides, if it uses any.
    pub fn parts(&self) -> Option<&Arc<Parts>> {
        (self.layout.sides.len() > 1).then_some(&self.layout.parts)
    }

    /// Follows the priors of the problem.
    pub fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.looks.first.set_priors(&self.layout, problem);
        self.initial_bp.set_priors(problem, &self.layout.parts)
    }

    /// Decodes the `open` shots of a valid batch, and uses up that list. A shot that it leaves unsolved keeps as much of a
    /// correction as was found.
    pub fn run(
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
        for shots in open.chunks(self.initial_bp.fit(open.len())) {
            batch.check_interrupt()?;
            self.initial_bp.run(problem, &self.layout.parts, batch, shots, &mut self.shot);
            for (lane, &index) in shots.iter().enumerate() {
                let shot = batch.shot(index);
                self.shot.load(problem, &shot);
                let (correction, report) = out.shot_mut(index);
                *report = self.decode(batch, lane, shot.syndrome())?;
                self.looks.correction.flips().iter().for_each(|flip| words::flip(correction, flip.fault));
            }
        }
        Ok(())
    }

    /// Takes the shot in this lane through its looks, and leaves the answer in `self.looks`.
    fn decode(&mut self, batch: &Batch, lane: usize, syndrome: &[u64]) -> Result<Report, Error> {
        let may_stop_at_class = self.may_stop_at_class(batch, syndrome);
        let Self { layout, initial_bp, looks, poll, shot, .. } = self;
        let beliefs = initial_bp.beliefs(lane, layout, shot);
        let mut report = Report::new(Status::Converged, InitialBp::ITERATIONS);
        let confidence_of = |doubts: &Doubts| {
            // Without any doubt it has nothing to go by, like a shot that needs no search.
            Some(doubts.confidence()).filter(|confidence| layout.has_classes && confidence.is_finite())
        };
        looks.begin(syndrome);
        let Looks { first, growth, later, inference, correction, doubts } = looks;

        // The observed sides alone may settle the class. The report is then final, whether or not a correction is wanted.
        let parts = first.predict(&beliefs, syndrome, inference, doubts);
        correction.flip(&beliefs, parts.iter().map(|&part| beliefs.lone_fault(part)));
        later.check.find_remainders(&beliefs, correction, doubts);
        if let Some(poll) = poll.as_mut().filter(|_| correction.explains_observed(layout)) {
            let iterations = poll.run(&beliefs, &first.list, correction, inference, &mut later.check, doubts);
            report.iterations = report.iterations.saturating_add(iterations);
        }
        let is_settled = !doubts.has_close(later.closeness(&beliefs, 0));
        report.confidence = confidence_of(doubts);
        if is_settled && may_stop_at_class {
            return Ok(report);
        }

        correction.begin(syndrome);
        first.complete(&beliefs, syndrome, inference, correction, doubts);
        if let Some(growth) = growth.as_mut().filter(|_| !correction.is_complete()) {
            if !correction.explains_observed(layout) {
                report.status = Status::Fallback;
            }
            let violated = correction.residual().to_vec();
            if !growth.complete(&beliefs, &violated, correction) {
                (report.status, report.confidence) = (Status::Unsolvable, Some(0.0));
                return Ok(report);
            }
        }
        if !is_settled {
            let iterations = later.run(batch, RUNGS, &beliefs, inference, correction, doubts)?;
            report.iterations = report.iterations.saturating_add(iterations);
            report.confidence = confidence_of(doubts);
        }
        if !correction.is_complete() {
            report.status = Status::Unconverged;
        }
        Ok(report)
    }

    /// Whether faults of the right class will do as the answer, though they leave an unobserved side unexplained.
    fn may_stop_at_class(&self, batch: &Batch, syndrome: &[u64]) -> bool {
        let could_be_completed = self.layout.may_skip_unobserved && self.looks.growth.is_some();
        batch.wants_only_flips() && could_be_completed && words::weight(syndrome) > self.lookup_weight
    }
}
