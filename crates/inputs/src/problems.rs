use std::io::Read;

use codes::{CssCode, Pauli};
use decoding::Problem;
use formats::model::ErrorModel;

use crate::Error;

/// The problem of the errors that one type of check detects, each with the prior `p`. The logical operators of that
/// type are its observables.
pub fn sector(code: &CssCode, detecting: Pauli, p: f64) -> Result<Problem, decoding::Error> {
    Problem::uniform(code.checks(detecting).clone(), p)?.with_observables(code.logicals(detecting).to_sparse())
}

/// The problem of a Stim detector error model.
pub fn model(reader: impl Read) -> Result<Problem, Error> {
    from_model(formats::model::read(reader)?)
}

/// Like [`model`], and also returns the variable that each `error` line became, with loops unrolled.
pub fn model_with_variables(reader: impl Read) -> Result<(Problem, Vec<Option<usize>>), Error> {
    let (model, variables) = formats::model::read_with_columns(reader)?;
    Ok((from_model(model)?, variables))
}

fn from_model(model: ErrorModel) -> Result<Problem, Error> {
    Ok(Problem::new(model.checks, model.priors)?.with_observables(model.observables)?)
}
