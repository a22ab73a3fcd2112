//! The rate per round, apart from what the first and the last round add.
//!
//! If a logical qubit flips with the chance P, call −ln(1 − 2P) its *decay*. Independent flips add their decays, so that of a shot
//! is a straight line in the rounds. With P = 0.05 after 5 rounds and 0.12 after 15, the decays are 0.105 and 0.274. A round
//! then has 0.0169, which is a rate of 0.84%, and 0.021 is left for the ends.

use crate::likelihood::maximise;
use crate::point::{distinct, is_positive};
use crate::unit::any_of;
use crate::{Error, Figure, Point, Quality};

/// The parameters are decays, as multiples of a first guess at that of a round.
const ROUND: usize = 0;
const ENDS: usize = 1;

/// A fit of experiments of several lengths.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PerRound {
    /// The chance that any logical qubit flips in one further round.
    pub rate: Figure,
    /// What the first and the last round add to a shot's chance, beyond that. It is negative if they are better than others.
    pub ends: Figure,
    /// How well the form fits.
    pub quality: Quality,
    /// Those of a round and of the ends.
    decays: [f64; 2],
    qubits: f64,
}

/// Fits points whose x is the number of rounds, of experiments on this many logical qubits. Their units are ignored.
pub fn per_round(points: &[Point], qubits: f64) -> Result<PerRound, Error> {
    points.iter().try_for_each(Point::validate)?;
    if !is_positive(qubits) {
        return Err(Error::BadPoint);
    }
    if distinct(points.iter().map(|point| point.x)).len() < 2 {
        return Err(Error::TooFew("two numbers of rounds or more"));
    }
    let decay_a_round = |point: &Point| -(-2.0 * any_of(point.share(), qubits.recip())).ln_1p() / point.x;
    let guesses = distinct(points.iter().map(decay_a_round).filter(|&decay| is_positive(decay)));
    let guess = *guesses.get(guesses.len() / 2).ok_or(Error::NoGrowth)?;

    let solution = maximise(points, vec![1.0, 0.0], |parameters, place| {
        failing(guess * (parameters[ROUND] * points[place].x + parameters[ENDS]), qubits)
    });
    let solution = solution.ok().filter(|solution| solution.figure(ROUND).low > 0.0).ok_or(Error::NoGrowth)?;
    let [rate, ends] = [ROUND, ENDS].map(|part| solution.figure(part).map(|decay| failing(guess * decay, qubits)));
    let decays = [ROUND, ENDS].map(|part| guess * solution.parameters[part]);
    Ok(PerRound { rate, ends, quality: solution.quality, decays, qubits })
}

/// The chance that any qubit has flipped, if each has this decay.
fn failing(decay: f64, qubits: f64) -> f64 {
    any_of(-(-decay).exp_m1() / 2.0, qubits)
}

impl PerRound {
    /// The fitted rate per shot, after so many rounds.
    pub fn rate_after(&self, rounds: f64) -> f64 {
        failing(self.decays[ROUND] * rounds + self.decays[ENDS], self.qubits)
    }
}
