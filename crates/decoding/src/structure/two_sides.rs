//! Guesses an X side and a Z side from the checks alone. Unlike with [`sides`](super::sides), a few faults need not
//! split, which costs a decoder little and would void a proof.
//!
//! A Y fault is the disjoint union of an X fault and a Z fault. Without the faults that are such unions, the checks
//! fall into two large components. Small codes leave *fragments* too, where a fault happens to equal two others. Each of
//! those joins the side that has the better claim to it.

use std::collections::HashSet;

use gf2::SparseMatrix;
use tanner::{Partition, TannerGraph};

/// The share of the checks that the two largest components must hold.
const COVERAGE: f64 = 0.75;
/// How many smaller faults may be tried for each fault, on average. It keeps the time linear on any input.
const TRIALS_PER_FAULT: usize = 1000;
/// The larger of the two may hold this many times the checks of the smaller.
const IMBALANCE: usize = 4;

/// The checks of each fault that has any.
type Known<'a> = HashSet<&'a [usize]>;

/// The side, 0 or 1, of each check.
pub(super) fn find(graph: &TannerGraph, priors: &[f64]) -> Option<Vec<usize>> {
    let faults = graph.variables();
    let known: Known = faults.rows().filter(|checks| !checks.is_empty()).collect();
    let roots = Partition::connecting(graph.check_count(), indivisible(faults, &known)?).roots();
    let largest = two_largest(graph, &roots)?;

    let mut claims = vec![[Claim::default(); 2]; roots.len()];
    for (checks, &prior) in faults.rows().zip(priors) {
        let in_fragments = checks.iter().map(|&check| roots[check]).filter(|root| !largest.contains(root));
        let is_in_one_fragment = in_fragments.clone().min() == in_fragments.clone().max();
        for (fragment, side) in in_fragments.flat_map(|fragment| [(fragment, 0), (fragment, 1)]) {
            let claim = &mut claims[fragment][side];
            if checks.iter().any(|&check| roots[check] == largest[side]) {
                claim.shared += prior;
            }
            // What a fault of several fragments splits into depends on the others.
            if is_in_one_fragment && splits(checks, |check| roots[check] == largest[1 - side], &known) {
                claim.splitting += 1;
            }
        }
    }
    let is_second = |root: usize| root == largest[1] || claims[root][1] > claims[root][0];
    Some(roots.iter().map(|&root| usize::from(is_second(root))).collect())
}

/// What speaks for a fragment lying on a side. The first field decides, and the second breaks ties.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Claim {
    /// The fragment's faults that would then split.
    splitting: usize,
    /// The priors of its faults that touch the side. Those within one side are mostly likelier than Y faults.
    shared: f64,
}

/// Whether what a fault does to one side is a fault too, and so is the rest.
fn splits(checks: &[usize], is_on_side: impl Fn(usize) -> bool, known: &Known) -> bool {
    let (on_side, rest): (Vec<_>, Vec<_>) = checks.iter().partition(|&&check| is_on_side(check));
    [on_side, rest].iter().all(|part| part.is_empty() || known.contains(&part[..]))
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
fn indivisible<'a>(faults: &'a SparseMatrix, known: &Known) -> Option<Vec<&'a [usize]>> {
    // A set's sketch has a bit for each of its checks, modulo 64. It rules out most subsets in one step.
    let sketch = |checks: &[usize]| checks.iter().fold(0u64, |bits, check| bits | 1 << (check % 64));
    let mut by_first = vec![Vec::new(); faults.column_count()];
    known.iter().for_each(|&checks| by_first[checks[0]].push((sketch(checks), checks)));
    if by_first.iter().map(|group| group.len().pow(2)).sum::<usize>() > TRIALS_PER_FAULT * known.len() {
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
            rest.len() + part.len() == whole.len() && known.contains(&rest[..])
        })
    };
    Some(faults.rows().filter(|checks| !checks.is_empty() && !is_union(checks)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fragment_joins_the_side_on_which_its_faults_split_whatever_the_priors() {
        // The checks 0 to 3 are one side, and 4 to 7 the other. Check 8 is a fragment, whose likeliest fault is a Y fault.
        let of_sides: [&[usize]; 7] = [&[0, 1], &[1, 2], &[2, 3], &[3], &[4, 5], &[5, 6], &[6, 7]];
        let of_fragment: [&[usize]; 4] = [&[8], &[3, 8], &[3, 6, 7, 8], &[4, 5, 8]];
        let faults = SparseMatrix::from_rows(9, of_sides.into_iter().chain(of_fragment)).unwrap();
        let priors = [[0.01; 10].as_slice(), &[0.1]].concat();
        assert_eq!(find(&TannerGraph::new(faults.transpose()), &priors).unwrap(), [0, 0, 0, 0, 1, 1, 1, 1, 0]);
    }
}
