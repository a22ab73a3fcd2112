use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::decoding::parts::Parts;
use bp::{Batch, Decodings, Error, Problem, Report, Status};
use gf2::words;

use crate::layout::Layout;
use crate::looks::{Looks, RUNGS};
use crate::propose::InitialBp;
use crate::settings::Settings;

/// The shortlist search on one problem.
#[derive(Clone, Debug)]
pub struct Shortlist {
    layout: Arc<Layout>,
    initial_bp: InitialBp,
    looks: Looks,
    shot: ShotProblem,
}

impl Shortlist {
    /// `parts` are those of two sides, if the problem has them.
    pub fn new(problem: &Problem, parts: Option<Parts>, settings: &Settings) -> Result<Self, Error> {
        let layout = Layout::new(problem, parts);
        let initial_bp = InitialBp::new(problem, &layout.parts, &settings.members)?;
        Ok(Self {
            looks: Looks::new(&layout, initial_bp.part_problem(), settings)?,
            shot: ShotProblem::new(problem),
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
        let Self { layout, initial_bp, looks, shot } = self;
        looks.begin(syndrome);
        let Looks { first, growth, later, inference, correction, doubts } = looks;
        let beliefs = initial_bp.beliefs(lane, layout, shot);
        let mut report = Report::new(Status::Converged, InitialBp::ITERATIONS);
        first.run(&beliefs, syndrome, inference, correction, doubts);

        if let Some(growth) = growth.as_mut().filter(|_| !correction.is_complete()) {
            let violated = correction.residual().to_vec();
            if !growth.complete(&beliefs, &violated, correction) {
                (report.status, report.confidence) = (Status::Unsolvable, Some(0.0));
                return Ok(report);
            }
            report.status = Status::Fallback;
        }
        let iterations = later.run(batch, RUNGS, &beliefs, inference, correction, doubts)?;

        if !correction.is_complete() {
            report.status = Status::Unconverged;
        }
        report.iterations = report.iterations.saturating_add(iterations);
        // Without any doubt it has nothing to go by, like a shot that needs no search.
        report.confidence = Some(doubts.confidence()).filter(|confidence| layout.has_classes && confidence.is_finite());
        Ok(report)
    }
}
