//! The trellis: adds up the probabilities of all corrections within a shortlist, class by class.
//!
//! It takes the variables one at a time. A *state* is what the choices so far have left on the open checks, with their
//! [tag](super::tags). Choices that reach the same state have the same future, so their probabilities are added. A
//! check closes with its last variable, and the states that leave it violated die. In the end no check is open, and the
//! states are the classes. The idea of a pruned sweep of this kind is that of Frontier (arXiv:2606.20513).
//!
//! Say that a is violated and b is not. The variable u is on a and flips the observable L, v is on a and b, and w is on
//! b. Their odds are 0.01, 0.2 and 0.2:
//!
//! ```text
//! after    the states, with their odds
//! u        {a} 1          {L} 0.01
//! v        {b} 0.2        {L} 0.01           a has closed
//! w        { } 0.04       {L} 0.01           b has closed
//! ```
//!
//! The answer is {v, w}, with a confidence of ln 4.
//!
//! [`graph`] first peels the variables that a check forces. [`plan`] splits the rest into independent clusters and
//! orders each, and [`sweep`] runs them, keeping only the states within the [`Beam`].

mod graph;
mod plan;
mod sweep;

use std::sync::Arc;

use bp::Problem;

use self::graph::Graph;
use self::plan::Plan;
use self::sweep::Sweep;

/// The states that survive a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    /// About how many at most.
    pub(super) width: usize,
    /// How many nats they may be behind the best.
    pub(super) depth: f64,
}

impl Beam {
    pub(super) fn scaled(self, effort: f64) -> Self {
        Self { width: (self.width as f64 * effort).ceil() as usize, ..self }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Trellis {
    /// For each variable of the problem.
    tags: Arc<[u64]>,
    graph: Graph,
    plan: Plan,
    sweep: Sweep,
}

impl Trellis {
    pub(super) fn new(check_count: usize, tags: Arc<[u64]>) -> Self {
        Self { tags, graph: Graph::new(check_count), plan: Plan::default(), sweep: Sweep::default() }
    }

    /// Writes the likeliest correction of the heaviest class, and returns the log of the odds that this class is right,
    /// or 0 if they are below even. Where the beam holds no correction, it writes zeros and returns `None`.
    pub(super) fn infer(
        &mut self,
        problem: &Problem,
        syndrome: &[u64],
        shortlist: &[usize],
        beam: Beam,
        correction: &mut [u64],
    ) -> Option<f64> {
        correction.fill(0);
        self.graph.load(problem, &self.tags, syndrome, shortlist);
        let confidence = self.solve_clusters(beam, correction);
        if confidence.is_none() {
            correction.fill(0);
        }
        confidence
    }

    fn solve_clusters(&mut self, beam: Beam, correction: &mut [u64]) -> Option<f64> {
        self.graph.peel(correction)?;
        self.plan.begin(&self.graph);
        // The weight of all choices of a class for each cluster, where that of the heaviest choice is 1, less that 1.
        let mut rivals = 0.0;
        while self.plan.next_cluster(&mut self.graph) {
            let in_cluster = self.sweep.run(&self.plan, beam, correction)?;
            rivals += in_cluster * (1.0 + rivals);
        }
        Some((-f64::ln(rivals)).max(0.0))
    }
}

#[cfg(test)]
mod tests {
    use gf2::{SparseMatrix, words};
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::SplitMix64;

    use super::super::tags;
    use super::*;

    const EXACT: Beam = Beam { width: 1 << 20, depth: 200.0 };
    const CHECKS: usize = 7;
    const VARIABLES: usize = 12;

    fn matrix(row_count: usize, columns: &[u64]) -> SparseMatrix {
        let supports = columns.iter().map(|&column| words::support(&[column]).collect::<Vec<_>>());
        SparseMatrix::from_rows(row_count, supports).unwrap().transpose()
    }

    #[test]
    fn an_unpruned_trellis_agrees_with_brute_force() {
        let mut random = SplitMix64::seed_from_u64(2);
        let mut contested = 0;
        for _ in 0..400 {
            let columns = [(); VARIABLES].map(|()| (random.next_u64() & random.next_u64()) % (1 << CHECKS));
            let flips = [(); VARIABLES].map(|()| random.next_u64() % 2);
            let priors = [(); VARIABLES].map(|()| (1 + random.next_u64() % 6000) as f64 * 1e-4);
            let problem = Problem::new(matrix(CHECKS, &columns), priors.into()).unwrap();
            let problem = problem.with_observables(matrix(1, &flips)).unwrap();
            let listed = (random.next_u64() | random.next_u64()) % (1 << VARIABLES);
            let syndrome = random.next_u64() % (1 << CHECKS);

            let sum = |words: &[u64], subset: u64| words::support(&[subset]).fold(0, |sum, index| sum ^ words[index]);
            let mut weights = [0.0; 2];
            for subset in (0..=listed).filter(|&subset| subset & !listed == 0 && sum(&columns, subset) == syndrome) {
                weights[sum(&flips, subset) as usize] += (-problem.cost(&[subset])).exp();
            }

            let shortlist: Vec<_> = words::support(&[listed]).collect();
            let mut trellis = Trellis::new(CHECKS, tags::of_variables(&problem));
            let mut correction = [0];
            trellis.infer(&problem, &[1], &[0, 1, 2], EXACT, &mut correction);
            let confidence = trellis.infer(&problem, &[syndrome], &shortlist, EXACT, &mut correction);
            let Some(confidence) = confidence else {
                assert_eq!((weights, correction), ([0.0; 2], [0]));
                continue;
            };
            assert_eq!((sum(&columns, correction[0]), correction[0] & !listed), (syndrome, 0));
            let class = sum(&flips, correction[0]) as usize;
            let exact = (weights[class] / weights[1 - class]).ln();
            // Two clusters that are both wrong cancel, which the confidence does not count on.
            assert!(exact >= -1e-9 && confidence <= exact + 1e-9, "{confidence} {exact}");
            contested += usize::from(exact.is_finite() && (confidence - exact).abs() < 1e-9);
        }
        assert!(contested > 100, "{contested}");
    }

    #[test]
    fn a_wide_cluster_takes_several_words_and_a_wider_one_is_refused() {
        // Two variables on the same checks, of which the likelier flips the observable.
        for (check_count, expected) in [(300, Some(4f64.ln())), (2000, None)] {
            let checks = SparseMatrix::from_rows(2, vec![[0, 1]; check_count]).unwrap();
            let problem = Problem::new(checks, vec![1.0 / 17.0, 0.2]).unwrap();
            let problem = problem.with_observables(SparseMatrix::from_rows(2, [[1]]).unwrap()).unwrap();
            let syndrome = gf2::BitVector::from_support(check_count, 0..check_count).unwrap();
            let mut correction = [0];
            let mut trellis = Trellis::new(check_count, tags::of_variables(&problem));
            let confidence = trellis.infer(&problem, syndrome.words(), &[0, 1], EXACT, &mut correction);
            assert_eq!(confidence.map(|found| found as f32), expected.map(|exact| exact as f32));
            assert_eq!(correction, [if expected.is_some() { 0b10 } else { 0 }]);
        }
    }
}
