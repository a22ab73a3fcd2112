use gf2::{BitMatrix, BitVector};

use crate::engine::Readers;
use crate::refill::{self, Expired};
use crate::{Batch, Decoder, Decoding, Decodings, Error, Lanes, Member, Problem, Settings, ShotPriors};

/// Plain belief propagation. A shot that does not converge gets the last hard decision.
#[derive(Clone, Debug)]
pub struct BpDecoder {
    lanes: Lanes,
    /// For each lane, once a batch has come with priors.
    priors: Vec<ShotPriors>,
}

impl BpDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        let mut lanes = Lanes::new(problem, settings, &[Member::default()])?;
        lanes.widen();
        Ok(Self { lanes, priors: Vec::new() })
    }

    /// Decodes one syndrome, and also returns each variable's posterior LLR in nats.
    pub fn decode_soft(&mut self, syndrome: &BitVector) -> Result<(Decoding, Vec<f64>), Error> {
        let mut out = Decodings::default();
        self.decode_for(Readers::Stopped, &Batch::new(&syndrome.into()), &mut out)?;
        let decoding = out.get(0);
        let mut posteriors = self.problem().llrs().to_vec();
        if decoding.report.iterations > 0 {
            self.lanes.posteriors(0, &mut posteriors);
        }
        Ok((decoding, posteriors))
    }

    /// For decoders that begin with plain BP: decodes these shots of a batch into `out`, and passes each that does not
    /// converge to `on_expiry`. Panics unless `out` was [prepared](Decodings::prepare_batch) for the batch.
    #[inline]
    pub fn decode_then(
        &mut self,
        batch: &Batch,
        shots: impl IntoIterator<Item = usize>,
        out: &mut Decodings,
        on_expiry: impl FnMut(Expired, &mut Decodings),
    ) -> Result<(), Error> {
        self.run(Readers::Expired, batch, shots.into_iter(), out, on_expiry)
    }

    fn decode_for(&mut self, readers: Readers, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        out.prepare_batch(self.problem(), batch)?;
        self.run(readers, batch, 0..batch.len(), out, |_, _| {})
    }

    #[inline]
    fn run(
        &mut self,
        readers: Readers,
        batch: &Batch,
        shots: impl Iterator<Item = usize>,
        out: &mut Decodings,
        on_expiry: impl FnMut(Expired, &mut Decodings),
    ) -> Result<(), Error> {
        self.lanes.fit(batch.len());
        self.lanes.expect_readers(readers);
        refill::decode(&mut self.lanes, &mut self.priors, batch, shots, out, on_expiry)
    }
}

impl Decoder for BpDecoder {
    fn problem(&self) -> &Problem {
        self.lanes.problem()
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.decode_shots_into(&Batch::new(syndromes), out)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        self.decode_for(Readers::None, batch, out)
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.lanes.set_priors(priors)
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        Ok(Box::new(self.clone()))
    }
}
