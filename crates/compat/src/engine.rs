//! The decoders behind a [`StandIn`](crate::StandIn). Each takes over new priors only when it is next needed.

use std::sync::Arc;

use mbbp::bp::BpDecoder;
use mbbp::gf2::{BitVector, words};
use mbbp::osd::{Lsd, Osd};
use mbbp::{AutoDecoder, Decoder, Error, MbbpDecoder, Problem, Report, Status};

use crate::exact::ExactBp;
use crate::order::{SerialOrder, merge_sort};
use crate::{BpOptions, Kind};

/// Never changed while it is shared, so its address tells a holder whether it is still current.
pub(crate) type Priors = Arc<Vec<f64>>;

/// A decoder, with the priors that it last took over.
#[derive(Clone, Debug)]
pub(crate) struct Lazy<T> {
    pub(crate) decoder: T,
    priors: Priors,
}

impl<T> Lazy<T> {
    pub(crate) fn new(decoder: T) -> Self {
        Self { decoder, priors: Priors::default() }
    }

    pub(crate) fn under(
        &mut self,
        priors: &Priors,
        update: impl FnOnce(&mut T, &[f64]) -> Result<(), Error>,
    ) -> Result<&mut T, Error> {
        if !Arc::ptr_eq(&self.priors, priors) {
            update(&mut self.decoder, priors)?;
            self.priors = priors.clone();
        }
        Ok(&mut self.decoder)
    }
}

/// What decodes first.
#[derive(Clone, Debug)]
pub(crate) enum First {
    Exact(Box<Lazy<ExactBp>>),
    Lanes(Box<Lazy<BpDecoder>>),
    Mbbp(Box<Lazy<MbbpDecoder>>),
    Auto(Box<Lazy<AutoDecoder>>),
}

/// What the first decoder found. A list decoder has no posteriors.
pub(crate) struct Found {
    pub(crate) decision: BitVector,
    pub(crate) report: Report,
    pub(crate) posteriors: Option<Vec<f64>>,
}

impl First {
    pub(crate) fn new(problem: &Problem, options: &BpOptions, kind: &Kind, order: &SerialOrder) -> Result<Self, Error> {
        Ok(match kind {
            Kind::Mbbp(settings) => Self::Mbbp(Lazy::new(MbbpDecoder::new(problem, settings)?).into()),
            Kind::Auto(settings) => Self::Auto(Lazy::new(AutoDecoder::new(problem, settings)?).into()),
            _ if options.are_exact(order.is_usual()) => {
                Error::require(options.iterations > 0, "the number of iterations", "at least 1")?;
                Self::Exact(Lazy::new(ExactBp::new(problem.graph(), options)).into())
            }
            _ => Self::Lanes(Lazy::new(BpDecoder::new(problem, &options.settings())?).into()),
        })
    }

    pub(crate) fn is_exact(&self) -> bool {
        matches!(self, Self::Exact(_))
    }

    pub(crate) fn decode(
        &mut self,
        problem: &Problem,
        priors: &Priors,
        order: &mut SerialOrder,
        syndrome: &BitVector,
    ) -> Result<Found, Error> {
        let (decoding, posteriors) = match self {
            Self::Exact(lazy) => {
                let bp = lazy.under(priors, |bp, priors| {
                    bp.set_priors(priors);
                    Ok(())
                })?;
                let mut decision = vec![0; words::count(problem.variable_count())];
                let report = bp.decode(problem.graph(), order, syndrome.words(), &mut decision);
                let decision = BitVector::from_words(problem.variable_count(), &decision);
                return Ok(Found { decision, report, posteriors: Some(bp.posteriors.clone()) });
            }
            Self::Lanes(lazy) => {
                let (decoding, posteriors) = lazy.under(priors, BpDecoder::set_priors)?.decode_soft(syndrome)?;
                (decoding, Some(posteriors))
            }
            Self::Mbbp(lazy) => (lazy.under(priors, MbbpDecoder::set_priors)?.decode(syndrome)?, None),
            Self::Auto(lazy) => (lazy.under(priors, AutoDecoder::set_priors)?.decode(syndrome)?, None),
        };
        Ok(Found { decision: decoding.correction, report: decoding.report, posteriors })
    }
}

/// What works on BP's posteriors.
#[derive(Clone, Debug)]
pub(crate) enum Second {
    None,
    /// OSD with `ldpc`'s order and costs, and those costs.
    ExactOsd(Box<Osd>, Lazy<Vec<f64>>),
    Osd(Box<Lazy<Osd>>),
    Lsd(Box<Lazy<Lsd>>),
}

impl Second {
    pub(crate) fn new(problem: &Problem, options: &BpOptions, kind: &Kind, first: &First) -> Result<Self, Error> {
        // Sum-product's posteriors are `ldpc`'s but for rounding, so `ldpc`'s rules give its answer on most shots.
        let follows_ldpc = first.is_exact() || !options.is_min_sum;
        Ok(match kind {
            Kind::BpOsd(search) if follows_ldpc => {
                Self::ExactOsd(Osd::new(problem, *search)?.into(), Lazy::new(Vec::new()))
            }
            Kind::BpOsd(search) => Self::Osd(Lazy::new(Osd::new(problem, *search)?).into()),
            Kind::BpLsd(settings, _) => Self::Lsd(Lazy::new(Lsd::new(problem, settings)?).into()),
            Kind::Bp | Kind::Mbbp(_) | Kind::Auto(_) => Self::None,
        })
    }

    /// Replaces `correction`, and returns the new status. `None` where there is no second decoder.
    pub(crate) fn solve(
        &mut self,
        priors: &Priors,
        syndrome: &BitVector,
        posteriors: &[f64],
        correction: &mut BitVector,
    ) -> Result<Option<Status>, Error> {
        let syndrome = syndrome.words();
        let mut solution = correction.words().to_vec();
        let is_solved = match self {
            Self::None => return Ok(None),
            Self::ExactOsd(osd, costs) => {
                let costs = costs.under(priors, |costs, priors| {
                    *costs = priors.iter().map(|p| (1.0 / p).ln()).collect();
                    Ok(())
                })?;
                let mut order: Vec<_> = (0..posteriors.len()).collect();
                merge_sort(&mut order, &mut Vec::new(), &|variable| posteriors[variable]);
                let cost = |flipped: &[u64]| words::support(flipped).map(|variable| costs[variable]).sum();
                osd.solve_in_order(syndrome, &order, &mut solution, cost)
            }
            Self::Osd(lazy) => lazy.under(priors, Osd::set_priors)?.solve(syndrome, posteriors, &mut solution),
            Self::Lsd(lazy) => lazy.under(priors, Lsd::set_priors)?.solve(syndrome, posteriors, &mut solution),
        };
        *correction = BitVector::from_words(correction.len(), &solution);
        Ok(Some(if is_solved { Status::Fallback } else { Status::Unsolvable }))
    }
}
