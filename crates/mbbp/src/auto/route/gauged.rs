//! Decodes a problem without its [`Gauge`]. Variables that differ only by the gauge have become one.

use std::sync::Arc;

use bp::decoding::{ERASED, ShotProblem};
use bp::{Batch, Decodings, Error, Problem};
use gf2::words;

use super::gauge::Gauge;
use super::plain::Plain;
use super::{Piece, Route, merged_problem};
use crate::auto::AutoSettings;
use crate::auto::parts::Parts;
use crate::translation::Translation;

#[derive(Clone, Debug)]
pub(in crate::auto) struct Gauged {
    gauge: Arc<Gauge>,
    /// The variables of the piece.
    merged: Arc<Parts>,
    piece: Piece,
    /// For shots in which a gauge variable has another prior than ½.
    plain: Plain,
    shot: ShotProblem,
    reduced: Vec<u64>,
}

impl Gauged {
    pub(super) fn new(problem: &Problem, gauge: Gauge, settings: &AutoSettings) -> Result<Self, Error> {
        let merged = Parts::distinct(&gauge.rows.transpose());
        let reduced = merged_problem(&merged, gauge.kept_checks.len(), merged.priors(problem))?;
        let route = Route::without_gauge(&reduced, settings)?;
        Ok(Self {
            gauge: Arc::new(gauge),
            merged: Arc::new(merged),
            piece: Piece::new(reduced, route),
            plain: Plain::new(problem, settings, Route::without_gauge),
            shot: ShotProblem::new(problem),
            reduced: vec![0; words::count(problem.check_count())],
        })
    }

    pub(super) fn is_joint(&self) -> bool {
        self.piece.route.is_joint()
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.plain.set_priors(problem)?;
        self.piece.set_priors(self.merged.priors(problem))
    }

    pub(super) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        open: &mut Vec<usize>,
        out: &mut Decodings,
    ) -> Result<(), Error> {
        self.plain.run(problem, batch, open, out, |shot| {
            self.gauge.variables.iter().any(|&variable| shot.problem().priors()[variable] != ERASED)
        })?;

        self.piece.begin(batch, open.len());
        for (row, &shot) in open.iter().enumerate() {
            self.reduce(batch, shot);
            let kept = self.gauge.kept_checks.iter().enumerate();
            let violated = kept.filter(|&(_, &check)| words::get(&self.reduced, check));
            violated.for_each(|(index, _)| self.piece.syndromes.flip(row, index));
        }
        if batch.has_priors() {
            self.merged.changes_of_shots(problem, batch, open, &mut self.shot, &mut self.piece.changes);
        }
        self.piece.decode(batch)?;
        open.iter().enumerate().for_each(|(row, &shot)| self.collect(problem, batch, shot, row, out));
        Ok(())
    }

    fn reduce(&mut self, batch: &Batch, shot: usize) {
        self.reduced.copy_from_slice(batch.syndromes().row_words(shot));
        self.gauge.reduce(&mut self.reduced);
    }

    /// Writes a shot's result from this row of the piece's.
    fn collect(&mut self, problem: &Problem, batch: &Batch, shot: usize, row: usize, out: &mut Decodings) {
        let (correction, report) = out.shot_mut(shot);
        self.shot.load(problem, &batch.shot(shot));
        for variable in words::support(self.piece.results.corrections().row_words(row)) {
            words::flip(correction, self.merged.variable(variable, self.shot.problem()));
        }
        self.reduce(batch, shot);
        self.gauge.complete(&mut self.reduced, correction);
        *report = self.piece.results.reports()[row];
        if self.gauge.holds_logical {
            report.confidence = Some(0.0);
        }
    }
}
