//! Reduce, decode, lift: the one way in which a decoder hands a smaller problem to another.
//!
//! A [`Reduction`] turns each shot of a problem into a shot of each of its *pieces*, and lifts their answers back.
//! [`Reduced`] holds a decoder for each piece, and does the rest: the batches, the shots' priors and the interrupt.
//!
//! Say that a problem is two blocks, with the checks {0, 1} and {2, 3}, and with three variables each:
//!
//! ```text
//!            the whole             piece 0          piece 1
//! reduce     syndrome {1, 2}   →   {1}              {0}
//! decode                           correction {2}   correction {0}
//! lift       correction {2, 3} ←
//! ```
//!
//! The gauge, the heralds, the normal form, the blocks, the sectors and the fallback are all reductions.

mod pieces;
mod reports;

use self::pieces::Piece;
pub use self::pieces::{Answers, Shares};
pub use self::reports::Pieces;
use crate::{Batch, Decoder, Decodings, Error, Problem, Report, Shot, ShotProblem};

/// How the shots of a problem become shots of its pieces, and their answers one of the whole.
pub trait Reduction {
    /// Whether [`reduce`](Self::reduce) may change the priors of a piece, even in a shot that has none of its own.
    const CHANGES_PRIORS: bool = false;
    /// Whether the flips of a [lifted](Self::lift) answer, and its report, depend only on those of the pieces.
    const LIFTS_FLIPS: bool = false;

    /// The usual priors of a piece, from those of the whole.
    fn priors(&self, piece: usize, whole: &Problem) -> Vec<f64>;

    /// Passes on the priors that a shot changes. It comes before [`reduce`](Self::reduce).
    fn reduce_priors(&self, priors: &ShotProblem, shares: &mut Shares);

    /// Passes on a shot's syndrome.
    fn reduce(&mut self, shot: &mut WholeShot, shares: &mut Shares);

    /// Adds the answers of the pieces to the shot's correction and its report.
    fn lift(&mut self, shot: &mut WholeShot, answers: &Answers);
}

/// One shot of the whole problem, with its answer so far.
pub struct WholeShot<'a> {
    /// Packed.
    pub syndrome: &'a [u64],
    /// The shot's own.
    pub priors: LazyPriors<'a>,
    /// Packed.
    pub correction: &'a mut [u64],
    /// That of the correction.
    pub report: &'a mut Report,
}

/// A shot's priors. They can take a logarithm for each variable, so they are worked out only for those who ask.
pub struct LazyPriors<'a> {
    usual: &'a Problem,
    shot: Shot<'a>,
    scratch: &'a mut ShotProblem,
}

impl<'a> LazyPriors<'a> {
    /// The problem under its usual priors.
    #[inline]
    pub fn usual(&self) -> &'a Problem {
        self.usual
    }

    /// The problem under the shot's priors.
    #[inline]
    pub fn load(&mut self) -> &ShotProblem {
        self.scratch.load(self.usual, &self.shot);
        self.scratch
    }
}

/// A reduction with a decoder for each of its pieces.
#[derive(Clone, Debug)]
pub struct Reduced<R, D> {
    reduction: R,
    decoders: Vec<D>,
    pieces: Vec<Piece>,
    scratch: ShotProblem,
}

impl<R: Reduction, D: Decoder> Reduced<R, D> {
    /// The decoders are in the order of the pieces.
    pub fn new(whole: &Problem, reduction: R, decoders: Vec<D>) -> Self {
        let pieces = vec![Piece::default(); decoders.len()];
        Self { reduction, decoders, pieces, scratch: ShotProblem::new(whole) }
    }

    /// The reduction.
    pub fn reduction(&self) -> &R {
        &self.reduction
    }

    /// The reduction, for one that must follow the priors.
    pub fn reduction_mut(&mut self) -> &mut R {
        &mut self.reduction
    }

    /// The decoder of each piece.
    pub fn decoders(&self) -> &[D] {
        &self.decoders
    }

    /// Follows the priors of the whole.
    pub fn set_priors(&mut self, whole: &Problem) -> Result<(), Error> {
        for (piece, decoder) in self.decoders.iter_mut().enumerate() {
            decoder.set_priors(&self.reduction.priors(piece, whole))?;
        }
        Ok(())
    }

    /// Decodes these shots of a valid batch, and leaves the others alone. `out` has been prepared for the batch.
    pub fn run(
        &mut self,
        whole: &Problem,
        batch: &Batch,
        shots: impl ExactSizeIterator<Item = usize> + Clone,
        out: &mut Decodings,
    ) -> Result<(), Error> {
        let Self { reduction, decoders, pieces, scratch } = self;
        let has_priors = batch.has_priors() || R::CHANGES_PRIORS;
        for (piece, decoder) in pieces.iter_mut().zip(decoders.iter()) {
            piece.begin(shots.len(), decoder.problem().check_count(), has_priors);
        }

        for (row, index) in shots.clone().enumerate() {
            let mut shot = whole_shot(whole, batch, index, scratch, out);
            let mut shares = Shares::new(pieces, row);
            if batch.has_priors() {
                reduction.reduce_priors(shot.priors.load(), &mut shares);
            }
            reduction.reduce(&mut shot, &mut shares);
        }
        let wants_only_flips = batch.wants_only_flips() && R::LIFTS_FLIPS;
        for (piece, decoder) in pieces.iter_mut().zip(decoders) {
            piece.decode(decoder, batch, has_priors, wants_only_flips)?;
        }
        for (row, index) in shots.enumerate() {
            reduction.lift(&mut whole_shot(whole, batch, index, scratch, out), &Answers::new(pieces, row));
        }
        Ok(())
    }
}

#[inline]
fn whole_shot<'a>(
    usual: &'a Problem,
    batch: &Batch<'a>,
    index: usize,
    scratch: &'a mut ShotProblem,
    out: &'a mut Decodings,
) -> WholeShot<'a> {
    let shot = batch.shot(index);
    let (correction, report) = out.shot_mut(index);
    WholeShot { syndrome: shot.syndrome(), priors: LazyPriors { usual, shot, scratch }, correction, report }
}
