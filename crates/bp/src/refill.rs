//! Plain BP on a batch: each shot takes a lane, and the next shot takes it over as soon as it stops.

use gf2::BitMatrix;

use crate::{Batch, Decodings, Error, Lanes, Problem, Report, ShotPriors, Status};

/// A shot on which plain BP reached its iteration limit.
#[derive(Clone, Copy, Debug)]
pub struct Expired<'a> {
    pub(crate) lanes: &'a Lanes,
    pub(crate) lane: usize,
    shot: usize,
    problem: &'a Problem,
}

impl Expired<'_> {
    /// Its row in the batch.
    #[inline]
    pub fn shot(&self) -> usize {
        self.shot
    }

    /// The problem under its priors.
    #[inline]
    pub fn problem(&self) -> &Problem {
        self.problem
    }

    /// Writes its posterior LLRs, in nats.
    pub fn posteriors(&self, out: &mut [f64]) {
        self.lanes.posteriors(self.lane, out);
    }
}

impl Lanes {
    /// Decodes a batch with member 0, refilling each lane as it stops.
    ///
    /// A shot that does not converge keeps its last decision, and is passed to `on_expiry` with its lane.
    pub fn decode_into(
        &mut self,
        syndromes: &BitMatrix,
        out: &mut Decodings,
        mut on_expiry: impl FnMut(&Self, usize, usize, &mut Decodings),
    ) -> Result<(), Error> {
        out.prepare(self.problem(), syndromes)?;
        Error::require_index("member", 0, self.member_count)?;
        let shots = 0..syndromes.row_count();
        decode(self, &mut Vec::new(), &Batch::new(syndromes), shots, out, |expired, out| {
            on_expiry(expired.lanes, expired.lane, expired.shot(), out);
        })
    }
}

/// Decodes the `waiting` shots of a valid batch with member 0. `priors` keeps each lane's own priors.
#[inline]
pub(crate) fn decode(
    lanes: &mut Lanes,
    priors: &mut Vec<ShotPriors>,
    batch: &Batch,
    mut waiting: impl Iterator<Item = usize>,
    out: &mut Decodings,
    mut on_expiry: impl FnMut(Expired, &mut Decodings),
) -> Result<(), Error> {
    lanes.stop_all();
    if batch.has_priors() {
        priors.resize_with(lanes.idle().len().max(priors.len()), || ShotPriors::new(lanes.problem()));
    }
    let priors = if batch.has_priors() { &mut priors[..] } else { &mut [] };
    let mut shots = [0; Lanes::WIDEST];
    loop {
        for lane in lanes.idle().iter() {
            let Some(shot) = waiting.find(|&shot| start(lanes, lane, priors.get_mut(lane), batch, shot)) else {
                break;
            };
            shots[lane] = shot;
        }
        if lanes.running().is_empty() {
            return Ok(());
        }
        batch.check_interrupt()?;
        let step = lanes.step();
        for (stopped, status) in [(step.converged, Status::Converged), (step.expired, Status::Unconverged)] {
            for lane in stopped.iter() {
                let (correction, report) = out.shot_mut(shots[lane]);
                lanes.decision(lane, correction);
                *report = Report::new(status, lanes.iterations(lane));
            }
        }
        for lane in step.expired.iter() {
            let problem = priors.get(lane).map_or(lanes.problem(), ShotPriors::problem);
            on_expiry(Expired { lanes, lane, shot: shots[lane], problem }, out);
        }
    }
}

/// Starts a shot in a lane, unless it is trivial. Returns whether it did.
#[inline]
fn start(lanes: &mut Lanes, lane: usize, priors: Option<&mut ShotPriors>, batch: &Batch, shot: usize) -> bool {
    let syndrome = batch.syndromes().row_words(shot);
    let Some(priors) = priors else {
        let needs_decoding = !lanes.problem().is_trivial(syndrome);
        if needs_decoding {
            lanes.start(lane, syndrome, 0);
        }
        return needs_decoding;
    };
    lanes.prepare(&batch.shot(shot), priors);
    let needs_decoding = !priors.problem().is_trivial(syndrome);
    if needs_decoding {
        lanes.start_with(lane, syndrome, 0, priors);
    }
    needs_decoding
}
