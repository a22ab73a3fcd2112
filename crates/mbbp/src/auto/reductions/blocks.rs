//! Independent blocks: pieces of a problem that share no check, each with a pipeline of its own.
//!
//! Together they cost the sum of their times, each has its own sides, and a hard or unsolvable syndrome in one leaves
//! the others alone. A check without variables and a variable without checks belong to no block.

use std::sync::Arc;

use bp::decoding::reduction::{Answers, Pieces, Reduced, Reduction, Shares, WholeShot};
use bp::decoding::{CERTAIN, ShotProblem, confidence};
use bp::{Error, Problem, Status};
use gf2::{SparseMatrix, words};

use crate::auto::plan::Plan;
use crate::auto::stage::{Chain, Stage, Work};

/// A pipeline takes memory however small its problem. Beyond this many, the smallest components share the last block.
const MOST_BLOCKS: usize = 256;

#[derive(Clone, Debug)]
pub(in crate::auto) struct Blocks {
    map: Arc<Map>,
}

#[derive(Debug)]
struct Map {
    /// For each check and each variable.
    check_places: Vec<Option<Place>>,
    variable_places: Vec<Option<Place>>,
    /// For each block.
    variables: Vec<Vec<usize>>,
    /// Those without checks, and those of them that flip an observable.
    unchecked_variables: Vec<usize>,
    undetectable_variables: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    block: usize,
    index: usize,
}

impl Blocks {
    /// `None` if the problem is all one block.
    pub(in crate::auto) fn find(problem: &Problem) -> Option<Self> {
        let map = Map::new(problem);
        let has_every_check = map.check_places.iter().all(Option::is_some);
        let is_one_block = map.variables.len() == 1 && has_every_check && map.unchecked_variables.is_empty();
        (!is_one_block).then(|| Self { map: Arc::new(map) })
    }

    /// `build` makes the decoder of each block.
    pub(in crate::auto) fn into_stage(
        self,
        problem: &Problem,
        build: impl Fn(&Problem) -> Result<Chain, Error>,
    ) -> Result<Box<dyn Stage>, Error> {
        let flips = problem.observables().transpose();
        let decoder = |block| build(&self.map.problem_of(block, problem, &flips)?);
        let decoders = (0..self.map.variables.len()).map(decoder).collect::<Result<_, _>>()?;
        Ok(Box::new(Reduced::new(problem, self, decoders)))
    }
}

impl Reduction for Blocks {
    const LIFTS_FLIPS: bool = true;

    fn priors(&self, block: usize, whole: &Problem) -> Vec<f64> {
        self.map.priors_of(block, whole)
    }

    fn reduce_priors(&self, priors: &ShotProblem, shares: &mut Shares) {
        for &variable in priors.changed() {
            if let Some(place) = self.map.variable_places[variable] {
                shares.changes(place.block).push((place.index, priors.problem().priors()[variable]));
            }
        }
    }

    fn reduce(&mut self, shot: &mut WholeShot, shares: &mut Shares) {
        for check in words::support(shot.syndrome) {
            match self.map.check_places[check] {
                Some(place) => words::flip(shares.syndrome(place.block), place.index),
                None => shot.report.status = Status::Unsolvable,
            }
        }
    }

    fn lift(&mut self, shot: &mut WholeShot, answers: &Answers) {
        for (block, variables) in self.map.variables.iter().enumerate() {
            answers.flipped(block).for_each(|index| words::flip(shot.correction, variables[index]));
            Pieces::Independent.join(shot.report, answers.report(block));
        }
        if self.map.unchecked_variables.is_empty() {
            return;
        }
        // A variable without checks has only its prior to go by.
        let problem = shot.priors.load().problem();
        for &variable in &self.map.unchecked_variables {
            words::flip_if(shot.correction, variable, problem.llrs()[variable] < 0.0);
        }
        let unseen =
            self.map.undetectable_variables.iter().filter(|&&variable| problem.llrs()[variable].abs() < CERTAIN);
        let gaps = unseen.map(|&variable| problem.llrs()[variable].abs());
        shot.report.confidence = gaps.chain(shot.report.confidence).reduce(confidence::of_both);
    }
}

impl Stage for Reduced<Blocks, Chain> {
    fn run(&mut self, work: &mut Work) -> Result<(), Error> {
        Reduced::run(self, work.problem, work.batch, work.open.iter().copied(), work.out)
    }

    fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        Reduced::set_priors(self, problem)
    }

    fn describe(&self, plan: &mut Plan) {
        if self.decoders().len() > 1 {
            plan.reductions.push(format!("splits the problem into {} blocks", self.decoders().len()));
        }
        self.decoders().iter().for_each(|block| block.describe(plan));
    }

    fn boxed_clone(&self) -> Box<dyn Stage> {
        Box::new(self.clone())
    }
}

impl Map {
    fn new(problem: &Problem) -> Self {
        let graph = problem.graph();
        let components = problem.structure().blocks();
        let component_of = components.of_checks();
        let mut sizes = vec![0; components.count()];
        graph.variables().rows().filter_map(<[_]>::first).for_each(|&check| sizes[component_of[check]] += 1);
        let mut by_size: Vec<_> = (0..sizes.len()).filter(|&component| sizes[component] > 0).collect();
        by_size.sort_by_key(|&component| std::cmp::Reverse(sizes[component]));
        let mut blocks = vec![None; sizes.len()];
        by_size.iter().enumerate().for_each(|(rank, &component)| blocks[component] = Some(rank.min(MOST_BLOCKS - 1)));

        let block_count = by_size.len().min(MOST_BLOCKS);
        let (check_places, _) = places(block_count, component_of.iter().map(|&component| blocks[component]));
        let block_of = |checks: &[usize]| blocks[component_of[*checks.first()?]];
        let (variable_places, variables) = places(block_count, graph.variables().rows().map(block_of));
        let unchecked = (0..problem.variable_count()).filter(|&variable| variable_places[variable].is_none());
        let flips = problem.observables().transpose();
        let undetectable_variables = unchecked.clone().filter(|&variable| !flips.row(variable).is_empty()).collect();
        Self {
            unchecked_variables: unchecked.collect(),
            undetectable_variables,
            check_places,
            variable_places,
            variables,
        }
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
