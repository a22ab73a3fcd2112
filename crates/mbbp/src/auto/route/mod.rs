//! Takes a problem apart before it is decoded: its [`gauge`] is eliminated, its [`heralds`] become erasures, and it
//! falls into [`blocks`].
//!
//! Most problems have none of these, and go whole to one [`Pipeline`].

mod blocks;
mod gauge;
mod gauged;
mod heralded;
mod heralds;
mod plain;

use bp::{Batch, Decodings, Error, Problem};
use gf2::{BitMatrix, SparseMatrix};

use self::blocks::Blocks;
use self::gauge::Gauge;
use self::gauged::Gauged;
use self::heralded::Heralded;
use super::AutoSettings;
use super::parts::Parts;
use super::pipeline::Pipeline;
use crate::List;
use crate::rules::Chooser;

#[derive(Clone, Debug)]
pub(super) enum Route {
    Whole(Box<Pipeline>),
    Blocks(Blocks),
    Gauged(Box<Gauged>),
    Heralded(Box<Heralded>),
}

impl Route {
    pub(super) fn new(problem: &Problem, settings: &AutoSettings) -> Result<Self, Error> {
        match settings.erasures.then(|| Gauge::eliminate(problem)).flatten() {
            Some(gauge) => Ok(Self::Gauged(Gauged::new(problem, gauge, settings)?.into())),
            None => Self::without_gauge(problem, settings),
        }
    }

    fn without_gauge(problem: &Problem, settings: &AutoSettings) -> Result<Self, Error> {
        match settings.erasures.then(|| heralds::find(problem)).flatten() {
            Some(heralds) => Ok(Self::Heralded(Heralded::new(problem, heralds, settings)?.into())),
            None => Self::in_blocks(problem, settings),
        }
    }

    fn in_blocks(problem: &Problem, settings: &AutoSettings) -> Result<Self, Error> {
        match Blocks::find(problem, settings)? {
            Some(blocks) => Ok(Self::Blocks(blocks)),
            None => Self::whole(problem, settings, Chooser::built_in(settings.rule)),
        }
    }

    pub(super) fn whole(problem: &Problem, settings: &AutoSettings, chooser: Chooser) -> Result<Self, Error> {
        Ok(Self::Whole(Pipeline::new(problem, settings, chooser)?.into()))
    }

    pub(super) fn is_joint(&self) -> bool {
        match self {
            Self::Whole(pipeline) => pipeline.is_joint(),
            Self::Blocks(blocks) => blocks.is_joint(),
            Self::Gauged(gauged) => gauged.is_joint(),
            Self::Heralded(heralded) => heralded.is_joint(),
        }
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        match self {
            Self::Whole(pipeline) => pipeline.set_priors(problem),
            Self::Blocks(blocks) => blocks.set_priors(problem),
            Self::Gauged(gauged) => gauged.set_priors(problem),
            Self::Heralded(heralded) => heralded.set_priors(problem),
        }
    }

    /// Decodes the `open` shots. `inspect` sees each list of candidates for the whole problem.
    pub(super) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        open: &mut Vec<usize>,
        out: &mut Decodings,
        inspect: &mut dyn FnMut(&List),
    ) -> Result<(), Error> {
        match self {
            Self::Whole(pipeline) => pipeline.run(problem, batch, open, out, inspect),
            Self::Blocks(blocks) => blocks.run(problem, batch, open, out),
            Self::Gauged(gauged) => gauged.run(problem, batch, open, out),
            Self::Heralded(heralded) => heralded.run(problem, batch, open, out),
        }
    }
}

/// The problem whose variables are the parts of `merged`. Its first rows are the checks, and the others the observables.
fn merged_problem(merged: &Parts, check_count: usize, priors: Vec<f64>) -> Result<Problem, Error> {
    let rows = merged.checks.transpose();
    let select = |range: std::ops::Range<usize>| {
        SparseMatrix::from_rows(merged.count(), range.map(|row| rows.row(row))).expect("the columns are the same")
    };
    Problem::new(select(0..check_count), priors)?.with_observables(select(check_count..rows.row_count()))
}

/// A smaller problem with its route, and a batch of its own.
#[derive(Clone, Debug)]
struct Piece {
    problem: Problem,
    route: Route,
    syndromes: BitMatrix,
    changes: Vec<Vec<(usize, f64)>>,
    open: Vec<usize>,
    results: Decodings,
}

impl Piece {
    fn new(problem: Problem, route: Route) -> Self {
        let syndromes = BitMatrix::default();
        Self { problem, route, syndromes, changes: Vec::new(), open: Vec::new(), results: Decodings::default() }
    }

    fn set_priors(&mut self, priors: Vec<f64>) -> Result<(), Error> {
        self.problem = self.problem.with_priors(priors)?;
        self.route.set_priors(&self.problem)
    }

    /// Makes room for this many shots, without faults, that stem from `whole`.
    fn begin(&mut self, whole: &Batch, shot_count: usize) {
        self.syndromes.reset(shot_count, self.problem.check_count());
        self.changes.iter_mut().for_each(Vec::clear);
        self.changes.resize_with(if whole.has_priors() { shot_count } else { 0 }, Vec::new);
    }

    fn decode(&mut self, whole: &Batch) -> Result<(), Error> {
        let mut batch = whole.derive(&self.syndromes);
        if whole.has_priors() {
            batch = batch.with_changes(&self.changes);
        }
        self.results.prepare_batch(&self.problem, &batch)?;
        self.open.clear();
        self.open.extend(0..batch.len());
        self.route.run(&self.problem, &batch, &mut self.open, &mut self.results, &mut |_| {})
    }
}
