//! Noise that strikes both sectors of a code at once, with perfect measurements.

use bp::Problem;
use codes::{CssCode, Pauli};
use gf2::SparseMatrix;
use serde_json::Value;

use super::{Draw, Experiment};
use crate::Error;
use crate::sampler::Sampler;

/// The p at which a qubit is fully depolarized. No independent faults give a stronger channel.
const FULL_MIXING: f64 = 0.75;
/// The bias of depolarizing noise.
const NO_BIAS: f64 = 0.5;

impl Experiment {
    pub(crate) fn depolarizing(code: &CssCode, p: f64, basis: Option<Pauli>, metadata: Value) -> Result<Self, Error> {
        let sectors = sectors(code, [2.0 * p / 3.0; 2])?;
        // As independent faults, this prior gives exactly the depolarizing channel.
        let prior = if p <= FULL_MIXING { 2.0 * p / 3.0 / (1.0 + (1.0 - 4.0 * p / 3.0).sqrt()) } else { p / 3.0 };
        let draw = Draw::Faults(Sampler::exclusive(code.n(), 3, p).into());
        let experiment = Self::new(joint(&sectors, [prior; 3], basis)?, draw, metadata);
        Ok(Self { sectors: Some(sectors), exceeds_full_mixing: p > FULL_MIXING, ..experiment })
    }

    pub(crate) fn biased(
        code: &CssCode,
        p: f64,
        bias: f64,
        basis: Option<Pauli>,
        metadata: Value,
    ) -> Result<Self, Error> {
        if !(NO_BIAS..f64::INFINITY).contains(&bias) || p > FULL_MIXING {
            return Err(Error::Options(format!(
                "biased noise needs a finite bias of at least {NO_BIAS} and a p of at most {FULL_MIXING}, not {bias} and {p}"
            )));
        }
        let p_x = p / (2.0 * (bias + 1.0));
        let p_z = p - 2.0 * p_x;
        // These independent faults flip each sector as often as the channel does, and both as often too.
        let rare = 2.0 * p_x / (1.0 + (1.0 - 4.0 * p_x).max(0.0).sqrt());
        let common = if rare < 0.5 { ((p_z + p_x - rare) / (1.0 - 2.0 * rare)).clamp(0.0, 1.0) } else { rare };
        let sectors = sectors(code, [2.0 * p_x, p_z + p_x])?;
        let problem = joint(&sectors, [rare, common, rare], basis)?;
        Ok(Self { sectors: Some(sectors), ..Self::independent(problem, metadata) })
    }

    /// The variables are the X errors and then the Z errors, or those that flip `basis`. Only erasures make them flip.
    pub(crate) fn erasure(code: &CssCode, p: f64, basis: Option<Pauli>, metadata: Value) -> Result<Self, Error> {
        let problem = match basis {
            Some(basis) => inputs::sector(code, basis, 0.0)?,
            None => {
                let [x_errors, z_errors] = sectors(code, [0.0; 2])?;
                Problem::uniform(x_errors.graph().checks().direct_sum(z_errors.graph().checks()), 0.0)?
                    .with_observables(x_errors.observables().direct_sum(z_errors.observables()))?
            }
        };
        let draw = Draw::Erasures(Sampler::exclusive(code.n(), 4, p).into());
        Ok(Self::new(problem, draw, metadata).depending_on(&p.to_le_bytes()))
    }
}

/// The problems of the X errors and of the Z errors.
fn sectors(code: &CssCode, [p_x, p_z]: [f64; 2]) -> Result<[Problem; 2], bp::Error> {
    Ok([inputs::sector(code, Pauli::Z, p_x)?, inputs::sector(code, Pauli::X, p_z)?])
}

/// X, Z and Y errors as independent faults with these priors. With a basis, only its observables are kept.
fn joint([x_errors, z_errors]: &[Problem; 2], priors: [f64; 3], basis: Option<Pauli>) -> Result<Problem, bp::Error> {
    let qubit_count = x_errors.variable_count();
    let with_y_columns = |top: &SparseMatrix, bottom: &SparseMatrix| {
        top.vstack(bottom).and_then(|y| top.direct_sum(bottom).hstack(&y)).expect("both sectors have n columns")
    };
    let none = SparseMatrix::zeros(0, qubit_count);
    let of_z = if basis == Some(Pauli::X) { &none } else { x_errors.observables() };
    let of_x = if basis == Some(Pauli::Z) { &none } else { z_errors.observables() };
    let priors = priors.into_iter().flat_map(|prior| std::iter::repeat_n(prior, qubit_count)).collect();
    Problem::new(with_y_columns(x_errors.graph().checks(), z_errors.graph().checks()), priors)?
        .with_observables(with_y_columns(of_z, of_x))
}
