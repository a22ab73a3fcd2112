//! The first pass: a few iterations of plain BP. A shot that converges at once has no close rival, and at low noise
//! that is nearly every shot.

use bp::{Batch, BpDecoder, Decoder, Decodings, Error, Problem, Settings};

#[derive(Clone, Debug)]
pub(super) struct FirstPass {
    decoder: BpDecoder,
    unsettled: Vec<usize>,
}

impl FirstPass {
    pub(super) fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        Ok(Self { decoder: BpDecoder::new(problem, settings)?, unsettled: Vec::new() })
    }

    pub(super) fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.decoder.set_priors(priors)
    }

    /// Takes the shots that it settles out of `open`. The others keep their count of iterations.
    pub(super) fn run(&mut self, batch: &Batch, open: &mut Vec<usize>, out: &mut Decodings) -> Result<(), Error> {
        self.unsettled.clear();
        self.decoder.decode_then(batch, open.drain(..), out, |expired, _| self.unsettled.push(expired.shot()))?;
        std::mem::swap(open, &mut self.unsettled);
        Ok(())
    }
}
