use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use bp::{Decoder, Problem};
use codes::{CssCode, Pauli};
use gf2::SparseMatrix;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::sampler::{Sampler, Shots};
use crate::sectors::Sectors;
use crate::{DecoderSpec, Error, Stream};

/// Noise on the qubits of a code, with perfect measurements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// `bit-flip`: an X error with probability p, decoded against H_Z.
    BitFlip,
    /// `depolarizing`: X, Y or Z, each with probability p/3. A shot fails if either sector does.
    Depolarizing,
}

impl FromStr for Noise {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = [Self::BitFlip, Self::Depolarizing].into_iter().find(|noise| noise.to_string() == text);
        found.ok_or_else(|| Error::Syntax(format!("unknown noise {text:?}: expected bit-flip or depolarizing")))
    }
}

impl fmt::Display for Noise {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::BitFlip => "bit-flip",
            Self::Depolarizing => "depolarizing",
        })
    }
}

/// A source of shots, and the problem of decoding them. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Experiment {
    problem: Problem,
    /// Under depolarizing noise, the problems of the X errors alone and of the Z errors alone.
    sectors: Option<[Problem; 2]>,
    sampler: Arc<Sampler>,
    metadata: Value,
    fingerprint: [u8; 32],
}

impl Experiment {
    /// Noise of strength `p` on a code. The name only labels results.
    pub fn code(name: &str, code: &CssCode, noise: Noise, p: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&p) {
            return Err(Error::Probability(p));
        }
        if code.k() == 0 {
            return Err(Error::NoLogicalQubit);
        }
        let metadata = json!({ "code": name, "n": code.n(), "k": code.k(), "noise": noise.to_string(), "p": p });
        let sector = |detecting, p| inputs::sector(code, detecting, p);
        Ok(match noise {
            Noise::BitFlip => Self::independent(sector(Pauli::Z, p)?, metadata),
            Noise::Depolarizing => {
                let sectors = [sector(Pauli::Z, 2.0 * p / 3.0)?, sector(Pauli::X, 2.0 * p / 3.0)?];
                let sampler = Sampler::exclusive(code.n(), 3, p);
                Self::new(joint(&sectors, p)?, Some(sectors), sampler, metadata)
            }
        })
    }

    /// The faults of a problem, such as a detector error model, each drawn with its prior.
    pub fn model(name: &str, problem: Problem) -> Self {
        Self::independent(problem, json!({ "dem": name }))
    }

    fn independent(problem: Problem, metadata: Value) -> Self {
        let sampler = Sampler::independent(problem.priors());
        Self::new(problem, None, sampler, metadata)
    }

    fn new(problem: Problem, sectors: Option<[Problem; 2]>, sampler: Sampler, metadata: Value) -> Self {
        Self { fingerprint: fingerprint(&problem), problem, sectors, sampler: Arc::new(sampler), metadata }
    }

    /// The problem. Under depolarizing noise its variables are the X, then the Z, then the Y errors.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What result files say about the experiment.
    pub fn metadata(&self) -> &Value {
        &self.metadata
    }

    /// Builds a decoder. Under depolarizing noise, it decodes the two sectors apart, each at 2p/3, unless it is `auto`
    /// with the joint graph on.
    pub fn decoder(&self, spec: &DecoderSpec) -> Result<Box<dyn Decoder>, Error> {
        Ok(match &self.sectors {
            Some([x_errors, z_errors]) if !spec.uses_correlations() => {
                Box::new(Sectors::new(self.problem.clone(), [spec.build(x_errors)?, spec.build(z_errors)?]))
            }
            _ => spec.build(&self.problem)?,
        })
    }

    /// Replaces `shots` with the shots of a stream that have these indices.
    pub fn sample(&self, stream: Stream, indices: Range<u64>, shots: &mut Shots) {
        let key = Sha256::new().chain_update(self.fingerprint).chain_update(stream.label()).finalize();
        self.sampler.sample(&self.problem, key.into(), indices, shots);
    }

    pub(crate) fn fingerprint(&self) -> [u8; 32] {
        self.fingerprint
    }
}

/// X, Z and Y errors as independent faults, with the prior that gives exactly the depolarizing channel.
fn joint([x_errors, z_errors]: &[Problem; 2], p: f64) -> Result<Problem, bp::Error> {
    let with_y_columns = |top: &SparseMatrix, bottom: &SparseMatrix| {
        top.vstack(bottom).and_then(|y| top.direct_sum(bottom).hstack(&y)).expect("both sectors have n columns")
    };
    // No independent faults give a channel stronger than full mixing.
    let prior = if p <= 0.75 { 2.0 * p / 3.0 / (1.0 + (1.0 - 4.0 * p / 3.0).sqrt()) } else { p / 3.0 };
    Problem::uniform(with_y_columns(x_errors.graph().checks(), z_errors.graph().checks()), prior)?
        .with_observables(with_y_columns(x_errors.observables(), z_errors.observables()))
}

fn fingerprint(problem: &Problem) -> [u8; 32] {
    let mut hash = Sha256::new();
    for matrix in [problem.graph().checks(), problem.observables()] {
        hash.update((matrix.row_count() as u64).to_le_bytes());
        for row in matrix.rows() {
            [row.len()].iter().chain(row).for_each(|&number| hash.update((number as u32).to_le_bytes()));
        }
    }
    problem.priors().iter().for_each(|prior| hash.update(prior.to_le_bytes()));
    hash.finalize().into()
}
