//! Acts on the detectors that herald leakage. Each that fires brings the faults of a [flag](analyser::leakage) to its shot.

use std::sync::Arc;

use analyser::Trace;
use analyser::leakage::Leakage;
use decoding::probability::either;
use decoding::{Batch, Decoder, Decodings, Error, Problem, ShotProblem};
use gf2::{BitMatrix, words};

use crate::Changes;
use crate::columns::Columns;

/// For each detector, the variables that become likelier if it fires, with the probability that each gains.
#[derive(Debug)]
pub(crate) struct Heralds(Vec<Vec<(usize, f64)>>);

impl Heralds {
    /// With the problem that has all their variables.
    pub(crate) fn new(trace: &Trace, problem: &Problem) -> Result<(Self, Problem), Error> {
        let (leakage, mut columns) = (Leakage::new(trace), Columns::new(trace, problem));
        let mut faults = vec![Vec::new(); problem.check_count()];
        for (detector, measurement) in leakage.heralds() {
            faults[detector] = columns.of_occasional(leakage.given_flag(measurement));
        }
        Ok((Self(faults), columns.extended_problem()?))
    }
}

pub(crate) struct Heralded {
    decoder: Box<dyn Decoder>,
    heralds: Arc<Heralds>,
}

impl Heralded {
    pub(crate) fn new(decoder: Box<dyn Decoder>, heralds: Arc<Heralds>) -> Self {
        Self { decoder, heralds }
    }

    /// Each shot's own priors, and on top of them those of its heralds.
    fn changes(&self, batch: &Batch) -> Vec<Changes> {
        let usual = self.decoder.problem();
        let (mut own, mut gains) = (ShotProblem::new(usual), vec![0.0; usual.variable_count()]);
        let of_shot = |shot| {
            let shot = batch.shot(shot);
            own.load(usual, &shot);
            let priors = own.problem().priors();
            let mut changes: Vec<_> = own.changed().iter().map(|&variable| (variable, priors[variable])).collect();
            let faults = || words::support(shot.syndrome()).flat_map(|detector| &self.heralds.0[detector]);
            for &(variable, p) in faults() {
                gains[variable] = either(gains[variable], p);
                changes.push((variable, either(priors[variable], gains[variable])));
            }
            faults().for_each(|&(variable, _)| gains[variable] = 0.0);
            changes
        };
        (0..batch.len()).map(of_shot).collect()
    }
}

impl Decoder for Heralded {
    fn problem(&self) -> &Problem {
        self.decoder.problem()
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.decode_shots_into(&Batch::new(syndromes), out)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        batch.validate(self.problem())?;
        let changes = self.changes(batch);
        let heralded = batch.derive(batch.syndromes()).with_changes(&changes);
        self.decoder.decode_shots_into(&heralded.with_only_flips(batch.wants_only_flips()), out)
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.decoder.set_priors(priors)
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        Ok(Box::new(Self::new(self.decoder.fork()?, self.heralds.clone())))
    }

    fn explanation(&self) -> Option<String> {
        self.decoder.explanation()
    }
}
