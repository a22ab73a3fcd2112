//! The partition and the girth against naive graph searches.

use codes::{Bicycle, Pauli};
use gf2::SparseMatrix;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tanner::TannerGraph;

/// Whether the checks and their variables form one tree, by merging labels edge by edge.
fn is_tree(graph: &TannerGraph, checks: &[usize]) -> bool {
    let offset = graph.check_count();
    let mut label: Vec<_> = (0..offset + graph.variable_count()).collect();
    for &check in checks {
        for variable in graph.variables_of(check) {
            let (keep, merge) = (label[check], label[offset + variable]);
            if keep == merge {
                return false;
            }
            label.iter_mut().filter(|label| **label == merge).for_each(|label| *label = keep);
        }
    }
    checks.iter().all(|&check| label[check] == label[checks[0]])
}

/// The shortest way back from each edge's variable to its check, without that edge.
fn naive_girth(graph: &TannerGraph) -> Option<usize> {
    let offset = graph.check_count();
    let edges: Vec<_> = (0..offset).flat_map(|c| graph.variables_of(c).iter().map(move |v| (c, offset + v))).collect();
    let cycle_through = |&removed: &(usize, usize)| {
        let mut steps = vec![1000; offset + graph.variable_count()];
        steps[removed.0] = 1;
        for _ in 0..steps.len() {
            for &(a, b) in edges.iter().filter(|&&edge| edge != removed) {
                (steps[a], steps[b]) = (steps[a].min(steps[b] + 1), steps[b].min(steps[a] + 1));
            }
        }
        steps[removed.1]
    };
    edges.iter().map(cycle_through).min().filter(|&length| length < 1000)
}

fn graph_and_order(weights: std::ops::Range<usize>) -> impl Strategy<Value = (TannerGraph, Vec<usize>)> {
    prop::collection::vec(prop::sample::subsequence((0..24).collect::<Vec<usize>>(), weights), 0..16).prop_flat_map(
        |rows| {
            let order = Just((0..rows.len()).collect::<Vec<_>>()).prop_shuffle();
            (Just(TannerGraph::new(SparseMatrix::from_rows(24, rows).unwrap())), order)
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn subtrees_are_maximal_trees_that_partition_the_checks((graph, order) in graph_and_order(0..5)) {
        let mut unused = order.clone();
        for subtree in graph.subtrees_in_order(&order)? {
            prop_assert_eq!(subtree[0], unused[0]);
            prop_assert!(is_tree(&graph, &subtree));
            let before = unused.len();
            unused.retain(|check| !subtree.contains(check));
            prop_assert_eq!(before - unused.len(), subtree.len());
            for &check in &unused {
                prop_assert!(!is_tree(&graph, &[&subtree[..], &[check]].concat()));
            }
        }
        prop_assert!(unused.is_empty());
    }

    #[test]
    fn subtrees_obey_lemma_1((weight, (graph, order)) in (2..7usize).prop_flat_map(|w| (Just(w), graph_and_order(w..w + 1)))) {
        for subtree in graph.subtrees_in_order(&order)? {
            prop_assert!(subtree.len() <= (graph.variable_count() - 1) / (weight - 1));
        }
    }

    #[test]
    fn layers_partition_the_checks_and_share_no_variable((graph, _) in graph_and_order(0..5)) {
        let layers = graph.layers();
        for layer in &layers {
            let variables: Vec<_> = layer.iter().flat_map(|&check| graph.variables_of(check)).collect();
            prop_assert_eq!(variables.iter().collect::<std::collections::HashSet<_>>().len(), variables.len());
        }
        let mut checks = layers.concat();
        checks.sort_unstable();
        prop_assert!(checks.into_iter().eq(0..graph.check_count()));
    }

    #[test]
    fn girth_is_the_shortest_cycle((graph, _) in graph_and_order(1..4)) {
        prop_assert_eq!(graph.girth(), naive_girth(&graph));
    }
}

#[test]
fn the_gross_code_has_nine_subtrees() {
    let graph = TannerGraph::new("bb144".parse::<Bicycle>().unwrap().code().checks(Pauli::Z).clone());
    assert_eq!(graph.subtrees().iter().map(Vec::len).collect::<Vec<_>>(), [20, 20, 19, 3, 5, 2, 1, 1, 1]);
    assert!(graph.subtrees_in_order(&[0; 72]).is_err());
}
