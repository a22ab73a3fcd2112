use gf2::{BitMatrix, BitVector};

use crate::{Decoder, Decoding, Decodings, Error, Lanes, Member, Problem, Settings};

/// Plain belief propagation. A shot that does not converge gets the last hard decision.
pub struct BpDecoder {
    lanes: Lanes,
}

impl BpDecoder {
    /// A decoder for this problem.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        Ok(Self { lanes: Lanes::new(problem, settings, &[Member::default()])? })
    }

    /// Decodes one syndrome, and also returns each variable's posterior LLR in nats.
    pub fn decode_soft(&mut self, syndrome: &BitVector) -> Result<(Decoding, Vec<f64>), Error> {
        let decoding = self.decode(syndrome)?;
        let mut posteriors = self.problem().llrs().to_vec();
        if decoding.report.iterations > 0 {
            self.lanes.posteriors(0, &mut posteriors);
        }
        Ok((decoding, posteriors))
    }
}

impl Decoder for BpDecoder {
    fn problem(&self) -> &Problem {
        self.lanes.problem()
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.lanes.decode_into(syndromes, out, |_, _, _, _| {})
    }
}
