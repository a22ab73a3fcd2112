//! Decodes the X errors and the Z errors of depolarizing noise apart.

use bp::decoding::ShotProblem;
use bp::{Batch, Decoder, Decodings, Error, Problem, Report, Status};
use gf2::{BitMatrix, words};

/// The problem's variables are the X, then the Z, then the Y errors. Its checks are those of the first decoder, which
/// takes the X errors, and then those of the second.
pub(crate) struct Sectors {
    problem: Problem,
    decoders: [Box<dyn Decoder>; 2],
    shot: ShotProblem,
    /// One sector's share of a batch.
    syndromes: BitMatrix,
    changes: Vec<Vec<(usize, f64)>>,
    results: Decodings,
}

impl Sectors {
    pub(crate) fn new(problem: Problem, decoders: [Box<dyn Decoder>; 2]) -> Self {
        let shot = ShotProblem::new(&problem);
        Self {
            problem,
            decoders,
            shot,
            syndromes: BitMatrix::default(),
            changes: Vec::new(),
            results: Decodings::default(),
        }
    }

    fn split_syndromes(&mut self, batch: &Batch, sector: usize) {
        let first = if sector == 0 { 0 } else { self.decoders[0].problem().check_count() };
        let checks = first..first + self.decoders[sector].problem().check_count();
        self.syndromes.reset(batch.len(), checks.len());
        for shot in 0..batch.len() {
            let violated = words::support(batch.syndromes().row_words(shot)).filter(|check| checks.contains(check));
            violated.for_each(|check| self.syndromes.flip(shot, check - first));
        }
    }

    fn split_priors(&mut self, batch: &Batch, sector: usize) {
        let qubit_count = qubit_count(&self.problem);
        self.changes.resize_with(batch.len(), Vec::new);
        for (shot, changes) in self.changes.iter_mut().enumerate() {
            self.shot.load(&self.problem, &batch.shot(shot));
            let qubits = self.shot.changed().iter().map(|variable| variable % qubit_count);
            changes.clear();
            changes.extend(qubits.map(|qubit| (qubit, sector_prior(self.shot.problem(), sector, qubit))));
        }
    }
}

fn qubit_count(problem: &Problem) -> usize {
    problem.variable_count() / 3
}

/// A qubit flips in a sector if it has that sector's error or a Y, but not both.
fn sector_prior(problem: &Problem, sector: usize, qubit: usize) -> f64 {
    let own = problem.priors()[sector * qubit_count(problem) + qubit];
    let y = problem.priors()[2 * qubit_count(problem) + qubit];
    (own + y * (1.0 - 2.0 * own)).clamp(0.0, 1.0)
}

/// A shot is as slow, as unsolved and as doubtful as its worse sector.
fn combine(report: &mut Report, sector: &Report) {
    report.iterations = report.iterations.max(sector.iterations);
    if report.status.is_solved() && sector.status != Status::Converged {
        report.status = sector.status;
    }
    report.confidence = report.confidence.into_iter().chain(sector.confidence).reduce(f64::min);
}

impl Decoder for Sectors {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
        self.decode_shots_into(&Batch::new(syndromes), out)
    }

    fn decode_shots_into(&mut self, batch: &Batch, out: &mut Decodings) -> Result<(), Error> {
        out.prepare_batch(&self.problem, batch)?;
        for sector in 0..2 {
            self.split_syndromes(batch, sector);
            if batch.has_priors() {
                self.split_priors(batch, sector);
            }
            let share = batch.derive(&self.syndromes);
            let share = if batch.has_priors() { share.with_changes(&self.changes) } else { share };
            self.decoders[sector].decode_shots_into(&share, &mut self.results)?;

            let first_variable = sector * qubit_count(&self.problem);
            for (shot, sector_report) in self.results.reports().iter().enumerate() {
                let (correction, report) = out.shot_mut(shot);
                let flipped = words::support(self.results.corrections().row_words(shot));
                flipped.for_each(|qubit| words::flip(correction, first_variable + qubit));
                combine(report, sector_report);
            }
        }
        Ok(())
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.problem = self.problem.with_priors(priors.to_vec())?;
        for (sector, decoder) in self.decoders.iter_mut().enumerate() {
            let qubits = 0..qubit_count(&self.problem);
            decoder.set_priors(&qubits.map(|qubit| sector_prior(&self.problem, sector, qubit)).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        let [x_errors, z_errors] = &self.decoders;
        Ok(Box::new(Self::new(self.problem.clone(), [x_errors.fork()?, z_errors.fork()?])))
    }
}
