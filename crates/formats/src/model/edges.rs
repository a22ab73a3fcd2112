//! Splits faults into *edges*: faults of the same model with one or two detectors, on one side. Matching knows no others.

use decoding::Problem;
use gf2::{SparseMatrix, sets};
use resources::memory::Shortage;

/// The ways to split a fault grow exponentially with its detectors. No fault of a code for matching comes near this many.
const MOST_DETECTORS: usize = 12;

/// For each variable, edges that share no detector and add up to it. `None` unless all have such.
pub(super) fn of_variables(problem: &Problem) -> Result<Option<Vec<Vec<usize>>>, Shortage> {
    let graph = problem.graph();
    if graph.variables().max_row_weight() > MOST_DETECTORS {
        return Ok(None);
    }
    let side_of = problem.structure().sides()?.of_checks();
    let is_edge = |variable: usize| match *graph.checks_of(variable) {
        [] | [_] => true,
        [first, second] => side_of[first] == side_of[second],
        _ => false,
    };
    let mut starting_at = vec![Vec::new(); problem.check_count()];
    for edge in (0..problem.variable_count()).filter(|&variable| is_edge(variable)) {
        graph.checks_of(edge).first().into_iter().for_each(|&first| starting_at[first].push(edge));
    }
    let edges = Edges { problem, flips: problem.observables().transpose(), starting_at };
    let split = |variable| match is_edge(variable) {
        true => Some(vec![variable]),
        false => edges.likeliest_sum(graph.checks_of(variable), edges.flips.row(variable)).map(|(pieces, _)| pieces),
    };
    Ok((0..problem.variable_count()).map(split).collect())
}

struct Edges<'a> {
    problem: &'a Problem,
    /// A row for each variable: its observables.
    flips: SparseMatrix,
    /// For each detector, the edges whose first it is.
    starting_at: Vec<Vec<usize>>,
}

impl Edges<'_> {
    /// With its cost.
    fn likeliest_sum(&self, detectors: &[usize], observables: &[usize]) -> Option<(Vec<usize>, f64)> {
        let Some(&first) = detectors.first() else { return observables.is_empty().then(|| (Vec::new(), 0.0)) };
        let with = |&edge: &usize| {
            let own = self.problem.graph().checks_of(edge);
            if !own.iter().all(|detector| detectors.contains(detector)) {
                return None;
            }
            let (rest, cost) =
                self.likeliest_sum(&sets::sum(detectors, own), &sets::sum(observables, self.flips.row(edge)))?;
            Some(([vec![edge], rest].concat(), cost + self.problem.llrs()[edge]))
        };
        self.starting_at[first].iter().filter_map(with).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
