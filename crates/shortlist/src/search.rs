use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::decoding::parts::{Lifter, Parts};
use bp::{Batch, Decodings, Error, Problem, Report, Status};
use gf2::words;

use crate::correction::Correction;
use crate::infer::Inference;
use crate::layout::Layout;
use crate::passes::{SidePass, WindowPasses};
use crate::propose::InitialBp;
use crate::settings::Settings;

/// The shortlist search on one problem.
#[derive(Clone, Debug)]
pub struct Shortlist {
    layout: Arc<Layout>,
    initial_bp: InitialBp,
    side_pass: SidePass,
    window_passes: WindowPasses,
    inference: Inference,
    correction: Correction,
    lifter: Lifter,
    shot: ShotProblem,
}

impl Shortlist {
    /// `parts` are those of two sides, if the problem has them.
    pub fn new(problem: &Problem, parts: Option<Parts>, settings: &Settings) -> Result<Self, Error> {
        let layout = Layout::new(problem, parts);
        Ok(Self {
            initial_bp: InitialBp::new(problem, &layout.parts, &settings.members)?,
            side_pass: SidePass::new(&layout, settings),
            window_passes: WindowPasses::new(&layout, settings)?,
            inference: Inference::new(&layout, settings.members.backend)?,
            correction: Correction::default(),
            lifter: Lifter::default(),
            shot: ShotProblem::new(problem),
            layout: Arc::new(layout),
        })
    }

    /// Those of two sides, if it uses any.
    pub fn parts(&self) -> Option<&Arc<Parts>> {
        (self.layout.sides.len() > 1).then_some(&self.layout.parts)
    }

    /// Follows the priors of the problem.
    pub fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.lifter.set_priors(&self.layout.parts, problem.llrs());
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
                let (parts, chosen) = (&self.layout.parts, words::support(self.correction.chosen()));
                self.lifter.lift(parts, self.shot.problem().llrs(), self.shot.changed().is_empty(), chosen, correction);
            }
        }
        Ok(())
    }

    /// Takes the shot in this lane through all passes, and leaves its parts in `self.correction`.
    fn decode(&mut self, batch: &Batch, lane: usize, syndrome: &[u64]) -> Result<Report, Error> {
        let Self { layout, initial_bp, side_pass, window_passes, inference, correction, shot, .. } = self;
        let beliefs = initial_bp.beliefs(lane, layout, shot.problem());
        correction.begin(layout, syndrome);
        side_pass.run(&beliefs, inference, correction);
        let iterations = window_passes.run(batch, &beliefs, inference, correction)?;

        let status = if words::is_zero(correction.residual()) { Status::Converged } else { Status::Unconverged };
        let mut report = Report::new(status, iterations.saturating_add(InitialBp::ITERATIONS));
        report.confidence = Some(correction.doubts.confidence());
        Ok(report)
    }
}
