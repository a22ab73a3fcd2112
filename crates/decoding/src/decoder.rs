use gf2::{BitMatrix, BitVector};

use crate::{Batch, Decoding, Decodings, Error, Problem};

/// Turns syndromes into corrections. A decoder owns its working memory, so [`fork`](Self::fork) one for each thread.
///
/// A result depends on the problem, the settings, the syndrome and the shot's priors alone.
///
/// Only the first two methods are required.
pub trait Decoder: Send {
    /// The problem that this decoder solves.
    fn problem(&self) -> &Problem;

    /// Decodes each row of `syndromes` into `out`, whose memory is reused.
    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error>;

    /// Decodes each row of `syndromes`.
    fn decode_batch(&mut self, syndromes: &BitMatrix) -> Result<Decodings, Error> {
        let mut out = Decodings::default();
        self.decode_into(syndromes, &mut out)?;
        Ok(out)
    }

    /// Decodes one syndrome.
    fn decode(&mut self, syndrome: &BitVector) -> Result<Decoding, Error> {
        Ok(self.decode_batch(&syndrome.into())?.get(0))
    }

    /// Decodes shots that may have priors of their own into `out`, whose memory is reused.
    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        if batch.has_priors() {
            return Err(Error::Unsupported("take priors for each shot"));
        }
        self.decode_into(batch.syndromes(), out)
    }

    /// Decodes shots that may have priors of their own.
    fn decode_shots(&mut self, batch: &Batch) -> Result<Decodings, Error> {
        let mut out = Decodings::default();
        self.decode_shots_into(batch, &mut out)?;
        Ok(out)
    }

    /// Replaces the problem's priors, and keeps all that follows from its graph. After an error nothing has changed.
    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        _ = priors;
        Err(Error::Unsupported("change its priors"))
    }

    /// The same decoder for another thread. The two share their tables, and each has its own working memory.
    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        Err(Error::Unsupported("be forked"))
    }

    /// For a decoder that chooses its method by the problem, as `auto` does: what it chose and why, in a sentence.
    fn explanation(&self) -> Option<String> {
        None
    }
}

impl Decoder for Box<dyn Decoder> {
    fn problem(&self) -> &Problem {
        (**self).problem()
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        (**self).decode_into(syndromes, out)
    }

    fn decode_batch(&mut self, syndromes: &BitMatrix) -> Result<Decodings, Error> {
        (**self).decode_batch(syndromes)
    }

    fn decode(&mut self, syndrome: &BitVector) -> Result<Decoding, Error> {
        (**self).decode(syndrome)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        (**self).decode_shots_into(batch, out)
    }

    fn decode_shots(&mut self, batch: &Batch) -> Result<Decodings, Error> {
        (**self).decode_shots(batch)
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        (**self).set_priors(priors)
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        (**self).fork()
    }

    fn explanation(&self) -> Option<String> {
        (**self).explanation()
    }
}
