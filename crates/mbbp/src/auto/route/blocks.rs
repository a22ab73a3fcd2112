//! Independent blocks: pieces of a problem that share no check, each with a pipeline of its own.
//!
//! Together they cost the sum of their times, each has its own sides, and a hard or unsolvable syndrome in one leaves
//! the others alone. A check without variables and a variable without checks belong to no block.

use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::{Batch, Decodings, Error, Problem, Report, Status};
use gf2::{SparseMatrix, words};

use super::{Piece, Route};
use crate::auto::components::Components;
use crate::auto::{AutoSettings, confidence};
use crate::rules::Chooser;

/// A pipeline takes memory however small its problem. Beyond this many, the smallest components share the last block.
const MOST_BLOCKS: usize = 256;

#[derive(Clone, Debug)]
pub(in crate::auto) struct Blocks {
    pieces: Vec<Piece>,
    map: Arc<Map>,
    shot: ShotProblem,
}

#[derive(Debug)]
struct Map {
    /// For each check and each variable.
    check_places: Vec<Option<Place>>,
    variable_places: Vec<Option<Place>>,
    /// For each block.
    variables: Vec<Vec<usize>>,
    unchecked_variables: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    block: usize,
    index: usize,
}

impl Blocks {
    /// `None` if the problem is all one block.
    pub(super) fn find(problem: &Problem, settings: &AutoSettings) -> Result<Option<Self>, Error> {
        let map = Map::new(problem);
        let has_every_check = map.check_places.iter().all(Option::is_some);
        if map.variables.len() == 1 && has_every_check && map.unchecked_variables.is_empty() {
            return Ok(None);
        }
        let flips = problem.observables().transpose();
        let piece = |block| {
            let problem = map.problem_of(block, problem, &flips)?;
            let route = Route::whole(&problem, settings, Chooser::built_in(settings.rule))?;
            Ok(Piece::new(problem, route))
        };
        let pieces = (0..map.variables.len()).map(piece).collect::<Result<_, Error>>()?;
        Ok(Some(Self { pieces, map: Arc::new(map), shot: ShotProblem::new(problem) }))
    }

    pub(super) fn is_joint(&self) -> bool {
        self.pieces.iter().any(|piece| piece.route.is_joint())
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        let mut pieces = self.pieces.iter_mut().enumerate();
        pieces.try_for_each(|(block, piece)| piece.set_priors(self.map.priors_of(block, problem)))
    }

    pub(super) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        open: &[usize],
        out: &mut Decodings,
    ) -> Result<(), Error> {
        self.pieces.iter_mut().for_each(|piece| piece.begin(batch, open.len()));
        open.iter().enumerate().for_each(|(row, &shot)| self.distribute(problem, batch, shot, row, out));
        for (piece, variables) in self.pieces.iter_mut().zip(&self.map.variables) {
            piece.decode(batch)?;
            for (row, &shot) in open.iter().enumerate() {
                let (correction, report) = out.shot_mut(shot);
                let flipped = words::support(piece.results.corrections().row_words(row));
                flipped.for_each(|index| words::flip(correction, variables[index]));
                absorb(report, &piece.results.reports()[row]);
            }
        }
        Ok(())
    }

    /// Writes a shot to this row of each block's batch, and settles what belongs to no block.
    fn distribute(&mut self, problem: &Problem, batch: &Batch, index: usize, row: usize, out: &mut Decodings) {
        let shot = batch.shot(index);
        let (correction, report) = out.shot_mut(index);
        for check in words::support(shot.syndrome()) {
            match self.map.check_places[check] {
                Some(place) => self.pieces[place.block].syndromes.flip(row, place.index),
                None => report.status = Status::Unsolvable,
            }
        }
        self.shot.load(problem, &shot);
        let problem = self.shot.problem();
        for &variable in self.shot.changed() {
            if let Some(place) = self.map.variable_places[variable] {
                self.pieces[place.block].changes[row].push((place.index, problem.priors()[variable]));
            }
        }
        if problem.has_likely_variables() {
            let likely = self.map.unchecked_variables.iter().filter(|&&variable| problem.llrs()[variable] < 0.0);
            likely.for_each(|&variable| words::flip(correction, variable));
        }
    }
}

/// Adds one block's report to that of the whole.
fn absorb(whole: &mut Report, block: &Report) {
    let severity = |status: &Status| match status {
        Status::Converged => 0,
        Status::Fallback => 1,
        Status::Unsolvable => 3,
        _ => 2,
    };
    whole.status = std::cmp::max_by_key(whole.status, block.status, severity);
    whole.iterations = whole.iterations.saturating_add(block.iterations);
    whole.confidence = whole.confidence.into_iter().chain(block.confidence).reduce(confidence::of_both);
}

impl Map {
    fn new(problem: &Problem) -> Self {
        let graph = problem.graph();
        let roots = Components::of(problem.check_count(), graph.variables().rows());
        let mut sizes = vec![0; roots.len()];
        graph.variables().rows().filter_map(<[_]>::first).for_each(|&check| sizes[roots[check]] += 1);
        let mut by_size: Vec<_> = (0..roots.len()).filter(|&root| sizes[root] > 0).collect();
        by_size.sort_by_key(|&root| std::cmp::Reverse(sizes[root]));
        let mut blocks = vec![None; roots.len()];
        by_size.iter().enumerate().for_each(|(rank, &root)| blocks[root] = Some(rank.min(MOST_BLOCKS - 1)));

        let block_count = by_size.len().min(MOST_BLOCKS);
        let (check_places, _) = places(block_count, roots.iter().map(|&root| blocks[root]));
        let block_of = |checks: &[usize]| blocks[roots[*checks.first()?]];
        let (variable_places, variables) = places(block_count, graph.variables().rows().map(block_of));
        let unchecked = (0..problem.variable_count()).filter(|&variable| variable_places[variable].is_none());
        Self { unchecked_variables: unchecked.collect(), check_places, variable_places, variables }
    }

    fn priors_of(&self, block: usize, problem: &Problem) -> Vec<f64> {
        self.variables[block].iter().map(|&variable| problem.priors()[variable]).collect()
    }

    /// `flips` has the observables of each variable.
    fn problem_of(&self, block: usize, problem: &Problem, flips: &SparseMatrix) -> Result<Problem, Error> {
        let variables = &self.variables[block];
        let checks = used_rows(variables.iter().map(|&variable| problem.graph().checks_of(variable)));
        let mut observables = used_rows(variables.iter().map(|&variable| flips.row(variable)));
        // Where there are observables, a block that flips none still has a class, which is not the same as having none.
        if observables.row_count() == 0 && flips.column_count() > 0 {
            observables = SparseMatrix::zeros(1, variables.len());
        }
        Problem::new(checks, self.priors_of(block, problem))?.with_observables(observables)
    }
}

/// Numbers the items of each block in order. Returns each item's place, and each block's items.
fn places(block_count: usize, blocks: impl Iterator<Item = Option<usize>>) -> (Vec<Option<Place>>, Vec<Vec<usize>>) {
    let mut items = vec![Vec::new(); block_count];
    let place = |(item, block): (usize, Option<usize>)| {
        let block = block?;
        items[block].push(item);
        Some(Place { block, index: items[block].len() - 1 })
    };
    (blocks.enumerate().map(place).collect(), items)
}

/// The matrix with these columns, less its empty rows.
fn used_rows<'a>(columns: impl Iterator<Item = &'a [usize]> + Clone) -> SparseMatrix {
    let mut used: Vec<_> = columns.clone().flatten().collect();
    used.sort_unstable();
    used.dedup();
    let renumbered = columns.map(|rows| rows.iter().map(|row| used.partition_point(|&other| other < row)));
    SparseMatrix::from_rows(used.len(), renumbered).expect("the rows were counted").transpose()
}
