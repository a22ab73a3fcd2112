//! LSD against a plain version that keeps sets and solves each cluster anew, and against brute force.

use std::collections::BTreeSet;

use bp::Problem;
use gf2::{BitVector, SparseMatrix};
use osd::{Growth, Lsd, LsdSettings, Search};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Clone, Default)]
struct Cluster {
    checks: BTreeSet<usize>,
    variables: BTreeSet<usize>,
}

fn is_valid(problem: &Problem, cluster: &Cluster, syndrome: &BitVector) -> bool {
    let columns = cluster.variables.iter().map(|&variable| problem.graph().checks_of(variable));
    let columns = SparseMatrix::from_rows(problem.check_count(), columns).unwrap().transpose().to_dense();
    let own =
        BitVector::from_support(syndrome.len(), syndrome.support().filter(|check| cluster.checks.contains(check)));
    columns.solve(&own.unwrap()).unwrap().is_some()
}

/// The variables that LSD-0 takes, one at a time, or `None` if there is no solution.
fn taken(problem: &Problem, syndrome: &BitVector, posteriors: &[f64]) -> Option<BTreeSet<usize>> {
    let mut clusters: Vec<_> =
        syndrome.support().map(|check| Cluster { checks: [check].into(), ..Cluster::default() }).collect();
    loop {
        let mut growing: Vec<_> =
            (0..clusters.len()).filter(|&index| !is_valid(problem, &clusters[index], syndrome)).collect();
        if growing.is_empty() {
            return Some(clusters.into_iter().flat_map(|cluster| cluster.variables).collect());
        }
        growing.sort_by_key(|&index| clusters[index].variables.len());
        for mut index in growing {
            let near = clusters[index].checks.iter().flat_map(|&check| problem.graph().variables_of(check));
            let free = near.filter(|variable| !clusters[index].variables.contains(variable));
            let Some(&variable) = free.min_by(|&&a, &&b| posteriors[a].total_cmp(&posteriors[b])) else {
                is_valid(problem, &clusters[index], syndrome).then_some(())?;
                continue;
            };
            for check in problem.graph().checks_of(variable) {
                if let Some(other) = clusters.iter().position(|cluster| cluster.checks.contains(check)) {
                    let other_is_larger = clusters[other].variables.len() > clusters[index].variables.len();
                    let absorbed = std::mem::take(&mut clusters[if other_is_larger { index } else { other }]);
                    index = if other_is_larger { other } else { index };
                    clusters[index].checks.extend(absorbed.checks);
                    clusters[index].variables.extend(absorbed.variables);
                }
                clusters[index].checks.insert(*check);
            }
            clusters[index].variables.insert(variable);
        }
    }
}

fn in_clusters(lsd: &Lsd) -> BTreeSet<usize> {
    lsd.history()
        .iter()
        .filter_map(|&(_, _, growth)| if let Growth::Took(variable) = growth { Some(variable) } else { None })
        .collect()
}

fn random_problem(checks: usize, variables: usize) -> impl Strategy<Value = Problem> {
    prop::collection::vec(prop::collection::vec(0..checks, 1..4), variables).prop_map(move |columns| {
        Problem::uniform(SparseMatrix::from_rows(checks, columns).unwrap().transpose(), 0.1).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    /// The clusters grow past two words of rows.
    #[test]
    fn clusters_grow_as_defined(
        problem in random_problem(150, 220),
        shots in prop::collection::vec((prop::collection::vec(-3.0..9.0f64, 220), prop::collection::vec(0..220usize, 1..14), any::<bool>()), 2),
    ) {
        let mut lsd = Lsd::new(&problem, &LsdSettings::default())?;
        lsd.keep_history(true);
        for (posteriors, error, spoil) in shots {
            let mut syndrome = problem.graph().checks().mul_vector(&BitVector::from_support(220, error)?)?;
            if spoil {
                syndrome.flip(0);
            }
            let mut correction = [0; 4];
            let expected = taken(&problem, &syndrome, &posteriors);
            prop_assert_eq!(lsd.solve(syndrome.words(), &posteriors, &mut correction), expected.is_some());
            prop_assert_eq!(expected.is_some(), problem.graph().checks().to_dense().solve(&syndrome)?.is_some());
            if let Some(expected) = expected {
                let correction = BitVector::from_words(220, &correction);
                prop_assert_eq!(problem.graph().checks().mul_vector(&correction)?, syndrome);
                prop_assert!(correction.support().all(|variable| expected.contains(&variable)));
                prop_assert_eq!(in_clusters(&lsd), expected);
            }
        }
    }

    #[test]
    fn an_exhaustive_search_finds_the_lightest_solution_inside_the_clusters(
        problem in random_problem(7, 13),
        posteriors in prop::collection::vec(-3.0..9.0f64, 13),
        error in 0..1u64 << 13,
        step in 0..4usize,
    ) {
        let syndrome_of = |bits: u64| problem.graph().checks().mul_vector(&BitVector::from_words(13, &[bits])).unwrap();
        let mut lsd = Lsd::new(&problem, &LsdSettings::default().with_search(Search::Exhaustive(13)).with_step(step))?;
        lsd.keep_history(true);
        let mut correction = [0];
        prop_assert!(lsd.solve(syndrome_of(error).words(), &posteriors, &mut correction));
        let inside: u64 = in_clusters(&lsd).iter().map(|variable| 1 << variable).sum();
        let solutions = (0..=inside).filter(|&bits| bits & !inside == 0 && syndrome_of(bits) == syndrome_of(error));
        prop_assert_eq!(syndrome_of(correction[0]), syndrome_of(error));
        prop_assert_eq!(Some(correction[0].count_ones()), solutions.map(u64::count_ones).min());
    }
}
