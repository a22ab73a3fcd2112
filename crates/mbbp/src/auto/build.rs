//! Puts the stages together. Each function adds its stage if the problem calls for it, and leaves the rest to the next.

use bp::{Error, Problem};
use lists::Chooser;

use super::erasure::ErasureStage;
use super::pipeline::Pipeline;
use super::reductions::{Blocks, Guarded, NormalForm, WithoutGauge, WithoutHeralds};
use super::settings::AutoSettings;
use super::stage::{Chain, Stage};

type Built = Result<Box<dyn Stage>, Error>;

/// All stages.
pub(super) fn chain(problem: &Problem, settings: &AutoSettings) -> Result<Chain, Error> {
    Ok(behind_erasure(problem, settings, from_gauge(problem, settings)?))
}

/// A user's rule needs a list for the whole problem, so nothing is reduced.
pub(super) fn chain_with_rule(problem: &Problem, settings: &AutoSettings, rule: Chooser) -> Result<Chain, Error> {
    Ok(behind_erasure(problem, settings, Box::new(Pipeline::new(problem, settings, rule)?)))
}

fn behind_erasure(problem: &Problem, settings: &AutoSettings, rest: Box<dyn Stage>) -> Chain {
    Chain::new(problem, if settings.erasures { Box::new(ErasureStage::new(problem, rest)) } else { rest })
}

fn from_gauge(problem: &Problem, settings: &AutoSettings) -> Built {
    let Some(reduction) = settings.erasures.then(|| WithoutGauge::find(problem)).flatten() else {
        return from_heralds(problem, settings);
    };
    let piece = reduction.piece(problem)?;
    let rest = Chain::new(&piece, from_heralds(&piece, settings)?);
    Ok(Box::new(Guarded::new(problem, reduction, rest, settings, from_heralds)))
}

fn from_heralds(problem: &Problem, settings: &AutoSettings) -> Built {
    let Some(reduction) = settings.erasures.then(|| WithoutHeralds::find(problem)).flatten() else {
        return from_normal_form(problem, settings);
    };
    // Heralds become erasures, so what is left needs the stages from the first on.
    let rest = chain(&reduction.piece(problem)?, settings)?;
    Ok(Box::new(Guarded::new(problem, reduction, rest, settings, from_normal_form)))
}

fn from_normal_form(problem: &Problem, settings: &AutoSettings) -> Built {
    match NormalForm::find(problem) {
        Some(form) => form.into_stage(problem, |piece| Ok(Chain::new(piece, from_blocks(piece, settings)?))),
        None => from_blocks(problem, settings),
    }
}

fn from_blocks(problem: &Problem, settings: &AutoSettings) -> Built {
    match Blocks::find(problem) {
        Some(blocks) => blocks.into_stage(problem, |block| Ok(Chain::new(block, pipeline(block, settings)?))),
        None => pipeline(problem, settings),
    }
}

fn pipeline(problem: &Problem, settings: &AutoSettings) -> Built {
    Ok(Box::new(Pipeline::new(problem, settings, Chooser::built_in(settings.rule))?))
}
