//! Belief propagation, with OSD or LSD wherever it does not converge.

use bp::{Batch, BpDecoder, Decoder, Decodings, Error, Problem, Settings, Status};
use gf2::BitMatrix;

use crate::{Lsd, LsdSettings, Osd, Search};

/// Belief propagation, and OSD on its posteriors wherever it does not converge.
#[derive(Clone, Debug)]
pub struct BpOsdDecoder {
    bp: SoftBp,
    osd: Osd,
}

/// Belief propagation, and LSD on its posteriors wherever it does not converge.
#[derive(Clone, Debug)]
pub struct BpLsdDecoder {
    bp: SoftBp,
    lsd: Lsd,
}

/// BP that hands its posteriors on.
#[derive(Clone, Debug)]
struct SoftBp {
    decoder: BpDecoder,
    posteriors: Vec<f64>,
}

impl SoftBp {
    fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        Ok(Self { decoder: BpDecoder::new(problem, settings)?, posteriors: vec![0.0; problem.variable_count()] })
    }

    /// `solve` takes the shot's own problem if it has one, its syndrome, its posteriors and its correction.
    fn decode_then(
        &mut self,
        batch: &Batch,
        out: &mut Decodings,
        mut solve: impl FnMut(Option<&Problem>, &[u64], &[f64], &mut [u64]) -> bool,
    ) -> Result<(), Error> {
        out.prepare_batch(self.decoder.problem(), batch)?;
        self.decoder.decode_then(batch, 0..batch.len(), out, |expired, out| {
            expired.posteriors(&mut self.posteriors);
            let own = batch.has_priors().then(|| expired.problem());
            let syndrome = batch.syndromes().row_words(expired.shot());
            let (correction, report) = out.shot_mut(expired.shot());
            let is_solved = solve(own, syndrome, &self.posteriors, correction);
            report.status = if is_solved { Status::Fallback } else { Status::Unsolvable };
        })
    }
}

impl BpOsdDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &Settings, search: Search) -> Result<Self, Error> {
        Ok(Self { osd: Osd::new(problem, search)?, bp: SoftBp::new(problem, settings)? })
    }
}

impl BpLsdDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &Settings, lsd: &LsdSettings) -> Result<Self, Error> {
        Ok(Self { lsd: Lsd::new(problem, lsd)?, bp: SoftBp::new(problem, settings)? })
    }
}

/// The two decoders differ only in the field that holds their solver.
macro_rules! implement_decoder {
    ($decoder:ty, $solver:ident) => {
        impl Decoder for $decoder {
            fn problem(&self) -> &Problem {
                self.bp.decoder.problem()
            }

            fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
                self.decode_shots_into(&Batch::new(syndromes), out)
            }

            fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
                self.bp.decode_then(batch, out, |own, syndrome, posteriors, correction| {
                    self.$solver.solve_under(own, syndrome, posteriors, correction)
                })
            }

            fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
                self.bp.decoder.set_priors(priors)?;
                self.$solver.set_priors(priors)
            }

            fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
                Ok(Box::new(self.clone()))
            }
        }
    };
}

implement_decoder!(BpOsdDecoder, osd);
implement_decoder!(BpLsdDecoder, lsd);
