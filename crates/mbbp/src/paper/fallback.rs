use bp::decoding::keys::{Declare, Keys, Named};
use bp::{Batch, BpDecoder, Decodings, Error, Problem, Settings};
use osd::{BpOsdDecoder, Search};

use crate::residual::ResidualDecoder;

/// What [`MbbpDecoder`](crate::MbbpDecoder) does when no member converges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// Return the zero vector as [`Unconverged`](bp::Status::Unconverged), as the paper does.
    None,
    /// Let the rule choose among the members' last decisions. The result is still [`Unconverged`](bp::Status::Unconverged).
    Unconverged,
    /// Run plain BP for this many iterations.
    Longer(u32),
    /// Run BP-OSD with this search.
    Osd(Search),
}

impl Named for Fallback {
    const NAMES: &[(&str, Self)] = &[
        ("none", Self::None),
        ("unconverged", Self::Unconverged),
        ("longer", Self::Longer(1000)),
        ("osd", Self::Osd(Search::Sweep(10))),
    ];
}

impl Declare for Fallback {
    fn declare(&mut self, keys: &mut impl Keys) {
        keys.key("fallback", self);
        match self {
            Self::None | Self::Unconverged => {}
            Self::Longer(iterations) => keys.key("longer_iters", iterations),
            Self::Osd(search) => search.declare(keys),
        }
    }
}

/// A fallback that runs a second decoder.
#[derive(Clone, Debug)]
pub(super) enum FallbackDecoder {
    Longer(ResidualDecoder<BpDecoder>),
    Osd(ResidualDecoder<BpOsdDecoder>),
}

impl FallbackDecoder {
    /// `None` for a fallback that runs none.
    pub(super) fn new(problem: &Problem, settings: Settings, fallback: Fallback) -> Result<Option<Self>, Error> {
        Ok(match fallback {
            Fallback::None | Fallback::Unconverged => None,
            Fallback::Longer(count) => {
                let longer = |problem: &Problem| BpDecoder::new(problem, &settings.with_iterations(count));
                Some(Self::Longer(ResidualDecoder::new(problem, None, longer)?))
            }
            Fallback::Osd(search) => {
                let osd = |problem: &Problem| BpOsdDecoder::new(problem, &settings, search);
                Some(Self::Osd(ResidualDecoder::new(problem, None, osd)?))
            }
        })
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        match self {
            Self::Longer(decoder) => decoder.set_priors(problem),
            Self::Osd(decoder) => decoder.set_priors(problem),
        }
    }

    pub(super) fn run(&mut self, problem: &Problem, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        match self {
            Self::Longer(decoder) => decoder.run(problem, batch, 0..batch.len(), out),
            Self::Osd(decoder) => decoder.run(problem, batch, 0..batch.len(), out),
        }
    }
}
