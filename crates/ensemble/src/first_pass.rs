//! The first pass: a few iterations of plain BP. A shot that converges at once has no close rival, and at low noise
//! that is nearly every shot. One that takes longer stands too, unless its [`rarity`] calls for more care.

use bp::decoding::ShotProblem;
use bp::{Batch, BpDecoder, Decoder, Decodings, Error, Problem, Schedule};
use lists::MemberSettings;

use crate::rarity;

/// The iterations that count as at once.
const AT_ONCE: u32 = MemberSettings::SHORT_RUN_ITERATIONS / 2;

#[derive(Clone, Debug)]
pub(crate) struct FirstPass {
    decoder: BpDecoder,
    shot: ShotProblem,
}

impl FirstPass {
    pub(crate) fn new(problem: &Problem, settings: &MemberSettings) -> Result<Self, Error> {
        let bp = settings.short_run(Schedule::Coloured);
        Ok(Self { decoder: BpDecoder::new(problem, &bp)?, shot: ShotProblem::new(problem) })
    }

    pub(crate) fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.decoder.set_priors(priors)
    }

    /// Takes the shots that it settles out of `open`. The others keep their count of iterations.
    pub(crate) fn run(&mut self, batch: &Batch, open: &mut Vec<usize>, out: &mut Decodings) -> Result<(), Error> {
        self.decoder.decode_then(batch, open.iter().copied(), out, |_, _| {})?;
        open.retain(|&index| {
            let report = &out.reports()[index];
            let mut needs_care = || {
                self.shot.load(self.decoder.problem(), &batch.shot(index));
                rarity::care(self.shot.problem(), out.corrections().row_words(index)) > 1.0
            };
            !report.status.is_solved() || (report.iterations > AT_ONCE && needs_care())
        });
        Ok(())
    }
}
