//! The passes over the shots, and when to stop.

use decoding::parts::Parts;
use decoding::{Decoder, Problem};
use gf2::BitMatrix;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::explanations::{self, Explanation};
use crate::faults::{Fault, Faults};
use crate::repeats::Repeats;
use crate::swaps::Swaps;
use crate::trades::Trades;
use crate::{Error, Learned, Settings, pairs, shrinkage};

/// Each pass takes every n-th shot. Poor priors can make a shot ten times as slow, so the first pass takes very few. The last
/// passes run only while the model still changes.
const STRIDES: [usize; 7] = [256, 64, 16, 4, 1, 1, 1];
/// A pass that shortens the description of the explanations by less than this share is the last.
const LEAST_GAIN: f64 = 0.01;
/// The sweeps of each fit.
const SWEEPS: usize = 16;
/// Trades take longer than swaps, so only one sweep in so many has them.
const SWEEPS_A_TRADE: usize = 8;
/// The last sweeps, whose counts are averaged for the result.
const AVERAGED_SWEEPS: usize = SWEEPS / 2;

/// How far the work has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Counted from 1. There are five to seven.
    pub pass: usize,
    /// The shots of this pass that are decoded.
    pub done: usize,
    /// The shots of this pass.
    pub shots: usize,
}

/// Fits the priors of `given` to `shots`, which has a syndrome in each row.
///
/// `build` makes the decoder that explains the shots, once for each pass, on a problem without observables. With more than
/// one thread, it must be one that can be [forked](Decoder::fork). Priors of 0, and those above 0.499, stay as they are.
pub fn learn(
    given: &Problem,
    shots: &BitMatrix,
    build: impl Fn(&Problem) -> Result<Box<dyn Decoder>, decoding::Error>,
    settings: &Settings,
    on_progress: impl Fn(Progress) + Sync,
) -> Result<Learned, Error> {
    decoding::Batch::new(shots).validate(given)?;
    if shots.row_count() == 0 {
        return Err(Error::NoShots);
    }
    let mut fitter = Fitter::new(given, settings);
    if !fitter.faults.all.iter().any(Fault::is_learnable) {
        return Err(Error::NothingToLearn);
    }
    let (mut passes, mut unexplained) = (0, 0);
    for stride in STRIDES {
        passes += 1;
        let chosen: Vec<_> = (0..shots.row_count()).step_by(stride).collect();
        let on_shots = |done| on_progress(Progress { pass: passes, done, shots: chosen.len() });
        on_shots(0);
        let decoder = build(&explanations::without_observables(fitter.faults.problem()?)?)?;
        let mut explanations = explanations::decode(decoder, &fitter.faults, shots, &chosen, settings, on_shots)?;
        unexplained = chosen.len() - explanations.len();
        if stride == 1 && unexplained > explanations.len() {
            return Err(Error::Unexplained { unexplained, shots: chosen.len() });
        }
        let gain = fitter.improve(&mut explanations)?;
        if stride == 1 && gain < LEAST_GAIN {
            break;
        }
    }
    Ok(Learned::new(given, fitter.faults.problem()?, shots, passes, unexplained))
}

struct Fitter<'a> {
    given: &'a Problem,
    settings: &'a Settings,
    faults: Faults<'a>,
    /// Where the checks have an X side and a Z side.
    parts: Option<Parts>,
    random: Xoshiro256PlusPlus,
}

impl<'a> Fitter<'a> {
    fn new(given: &'a Problem, settings: &'a Settings) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(settings.seed);
        Self { given, settings, faults: Faults::new(given), parts: Parts::find(given), random }
    }

    /// Fits the model to freshly decoded shots. Returns the share by which it describes them more briefly than before.
    fn improve(&mut self, explanations: &mut [Explanation]) -> Result<f64, Error> {
        let before: Vec<_> = self.faults.all.iter().map(|fault| fault.prior).collect();
        let repeats = self.fit(explanations)?;
        if self.settings.new_faults {
            let may_pair: Vec<_> = (0..self.faults.len()).map(|fault| self.may_pair(fault)).collect();
            pairs::add_faults(&mut self.faults, &repeats, explanations, &may_pair);
            if self.faults.len() > may_pair.len() {
                self.fit(explanations)?;
            }
        }
        let (mut saved, mut entropy) = (0.0, f64::MIN_POSITIVE);
        for (fault, before) in self.faults.all.iter().zip(before) {
            saved += fault.prior * (fault.prior / before).ln() - (fault.prior - before);
            entropy += fault.prior * (1.0 - fault.prior.ln());
        }
        Ok(saved / entropy)
    }

    /// Swaps and shrinks in turn.
    fn fit(&mut self, explanations: &mut [Explanation]) -> Result<Repeats, Error> {
        let (swaps, repeats) = (Swaps::new(&self.faults)?, Repeats::new(&self.faults, self.given.structure())?);
        let trades = Trades::new(&self.faults)?;
        let mut mean_counts = vec![0.0; self.faults.len()];
        for sweep in 0..SWEEPS {
            self.settings.check_interrupt()?;
            let odds: Vec<_> = self.faults.all.iter().map(Fault::odds).collect();
            swaps.sweep(&odds, explanations, &mut self.random);
            if sweep % SWEEPS_A_TRADE == 0 {
                trades.sweep(&self.faults, &odds, explanations, &mut self.random);
            }
            let counts = explanations::count(explanations, self.faults.len());
            shrinkage::fit(&mut self.faults, &repeats, &counts, explanations.len());
            if sweep >= SWEEPS - AVERAGED_SWEEPS {
                mean_counts.iter_mut().zip(counts).for_each(|(mean, count)| *mean += count / AVERAGED_SWEEPS as f64);
            }
        }
        shrinkage::fit(&mut self.faults, &repeats, &mean_counts, explanations.len());
        Ok(repeats)
    }

    /// Decoders count on each side's part of a fault being a fault too. The sum of two faults that each lie on one side
    /// keeps that true. Added faults do not pair again, as their sums would grow ever heavier and longer.
    fn may_pair(&self, index: usize) -> bool {
        let fault = &self.faults.all[index];
        let is_on_one_side =
            |parts: &Parts| fault.checks.iter().all(|&check| parts.side_of(check) == parts.side_of(fault.checks[0]));
        index < self.faults.given_count() && fault.is_learnable() && self.parts.as_ref().is_none_or(is_on_one_side)
    }
}
