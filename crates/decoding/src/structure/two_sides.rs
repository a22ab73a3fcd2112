//! Guesses an X side and a Z side from the checks alone. Unlike with [`sides`](super::sides), a few faults need not
//! split, which costs a decoder little and would void a proof.
//!
//! A Y fault is the disjoint union of an X fault and a Z fault. Without the faults that are such unions, the checks
//! fall into two large components. Small codes leave fragments too, where a fault happens to equal two others.

use std::collections::HashSet;

use gf2::SparseMatrix;
use tanner::{Partition, TannerGraph};

/// The share of the checks that the two largest components must hold.
const COVERAGE: f64 = 0.75;
/// How many smaller faults may be tried for each fault, on average. It keeps the time linear on any input.
const TRIALS_PER_FAULT: usize = 1000;
/// The larger of the two may hold this many times the checks of the smaller.
const IMBALANCE: usize = 4;

/// The side, 0 or 1, of each check.
pub(super) fn find(graph: &TannerGraph, priors: &[f64]) -> Option<Vec<usize>> {
    let faults = graph.variables();
    let roots = Partition::connecting(graph.check_count(), indivisible(faults)?).roots();
    let [first, second] = two_largest(graph, &roots)?;

    // Faults within one side are likelier than Y faults, so a fragment joins the side that it shares more with.
    let mut pull = vec![0.0; roots.len()];
    for (checks, prior) in faults.rows().zip(priors) {
        let touches = |root| f64::from(checks.iter().any(|&check| roots[check] == root));
        let towards_second = prior * (touches(second) - touches(first));
        checks.iter().for_each(|&check| pull[roots[check]] += towards_second);
    }
    let is_second = |root| root == second || (root != first && pull[root] > 0.0);
    Some(roots.iter().map(|&root| usize::from(is_second(root))).collect())
}

/// The roots of the two largest components, if they look like two sides.
fn two_largest(graph: &TannerGraph, roots: &[usize]) -> Option<[usize; 2]> {
    let mut sizes = vec![0; roots.len()];
    for check in (0..roots.len()).filter(|&check| !graph.variables_of(check).is_empty()) {
        sizes[roots[check]] += 1;
    }
    let mut by_size: Vec<_> = (0..roots.len()).collect();
    by_size.sort_by_key(|&root| std::cmp::Reverse(sizes[root]));
    let [first, second, ..] = by_size[..] else { return None };
    let covers = (sizes[first] + sizes[second]) as f64 >= COVERAGE * sizes.iter().sum::<usize>() as f64;
    (covers && IMBALANCE * sizes[second] >= sizes[first]).then_some([first, second])
}

/// The check sets that are not the disjoint union of two others.
fn indivisible(faults: &SparseMatrix) -> Option<Vec<&[usize]>> {
    let all: HashSet<_> = faults.rows().filter(|checks| !checks.is_empty()).collect();
    // A set's sketch has a bit for each of its checks, modulo 64. It rules out most subsets in one step.
    let sketch = |checks: &[usize]| checks.iter().fold(0u64, |bits, check| bits | 1 << (check % 64));
    let mut by_first = vec![Vec::new(); faults.column_count()];
    all.iter().for_each(|&checks| by_first[checks[0]].push((sketch(checks), checks)));
    if by_first.iter().map(|group| group.len().pow(2)).sum::<usize>() > TRIALS_PER_FAULT * all.len() {
        return None;
    }
    let mut rest = Vec::new();
    // One of the two sets holds the first check.
    let mut is_union = |whole: &[usize]| {
        let outside = !sketch(whole);
        let mut smaller =
            by_first[whole[0]].iter().filter(|(bits, part)| bits & outside == 0 && part.len() < whole.len());
        smaller.any(|(_, part)| {
            rest.clear();
            rest.extend(whole.iter().filter(|check| part.binary_search(check).is_err()));
            rest.len() + part.len() == whole.len() && all.contains(&rest[..])
        })
    };
    Some(faults.rows().filter(|checks| !checks.is_empty() && !is_union(checks)).collect())
}
