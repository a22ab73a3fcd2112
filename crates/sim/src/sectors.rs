//! Decodes the X errors and the Z errors of depolarizing noise apart.

use bp::decoding::ShotProblem;
use bp::decoding::reduction::{Answers, Pieces, Reduced, Reduction, Shares, WholeShot};
use bp::{Batch, Decoder, Decodings, Error, Problem};
use gf2::{BitMatrix, words};

const SECTORS: [usize; 2] = [0, 1];

/// The problem's variables are the X, then the Z, then the Y errors. Its checks are those of the first decoder, which
/// takes the X errors, and then those of the second.
pub(crate) struct Sectors {
    problem: Problem,
    reduced: Reduced<Split, Box<dyn Decoder>>,
}

struct Split {
    qubit_count: usize,
    /// The checks of the first sector.
    first_check_count: usize,
}

impl Sectors {
    pub(crate) fn new(problem: Problem, decoders: [Box<dyn Decoder>; 2]) -> Self {
        let first = decoders[0].problem();
        let split = Split { qubit_count: first.variable_count(), first_check_count: first.check_count() };
        Self { reduced: Reduced::new(&problem, split, decoders.into()), problem }
    }
}

impl Split {
    /// A qubit flips in a sector if it has that sector's error or a Y, but not both.
    fn prior(&self, sector: usize, qubit: usize, whole: &Problem) -> f64 {
        let own = whole.priors()[sector * self.qubit_count + qubit];
        let y = whole.priors()[2 * self.qubit_count + qubit];
        mbbp::bp::decoding::probability::either(own, y).clamp(0.0, 1.0)
    }
}

impl Reduction for Split {
    fn priors(&self, sector: usize, whole: &Problem) -> Vec<f64> {
        (0..self.qubit_count).map(|qubit| self.prior(sector, qubit, whole)).collect()
    }

    fn reduce_priors(&self, priors: &ShotProblem, shares: &mut Shares) {
        for sector in SECTORS {
            let qubits = priors.changed().iter().map(|variable| variable % self.qubit_count);
            shares.changes(sector).extend(qubits.map(|qubit| (qubit, self.prior(sector, qubit, priors.problem()))));
        }
    }

    fn reduce(&mut self, shot: &mut WholeShot, shares: &mut Shares) {
        for check in words::support(shot.syndrome) {
            let sector = usize::from(check >= self.first_check_count);
            words::flip(shares.syndrome(sector), check - sector * self.first_check_count);
        }
    }

    fn lift(&mut self, shot: &mut WholeShot, answers: &Answers) {
        for sector in SECTORS {
            answers.flipped(sector).for_each(|qubit| words::flip(shot.correction, sector * self.qubit_count + qubit));
            Pieces::Correlated.join(shot.report, answers.report(sector));
        }
    }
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
        self.reduced.run(&self.problem, batch, 0..batch.len(), out)
    }

    fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.problem = self.problem.with_priors(priors.to_vec())?;
        self.reduced.set_priors(&self.problem)
    }

    fn fork(&self) -> Result<Box<dyn Decoder>, Error> {
        let [x_errors, z_errors] = SECTORS.map(|sector| self.reduced.decoders()[sector].fork());
        Ok(Box::new(Self::new(self.problem.clone(), [x_errors?, z_errors?])))
    }

    fn explanation(&self) -> Option<String> {
        let [x_errors, z_errors] = SECTORS.map(|sector| self.reduced.decoders()[sector].explanation());
        Some(match (x_errors?, z_errors?) {
            (x_errors, z_errors) if x_errors == z_errors => format!("For X errors and Z errors apart: {x_errors}"),
            (x_errors, z_errors) => format!("For X errors: {x_errors} For Z errors: {z_errors}"),
        })
    }
}
