//! Finds the X side and the Z side of a problem from its checks alone.
//!
//! A Y fault is the disjoint union of an X fault and a Z fault. Without the faults that are such unions, the checks
//! fall into two large components. Small codes leave fragments too, where a fault happens to equal two others.

use std::collections::HashSet;

use bp::Problem;
use gf2::SparseMatrix;

/// The share of the checks that the two largest components must hold.
const COVERAGE: f64 = 0.75;
/// How many smaller faults may be tried for each fault, on average. It keeps the time linear on any input.
const TRIALS_PER_FAULT: usize = 1000;

/// The side, 0 or 1, of each check.
pub(super) fn find(problem: &Problem) -> Option<Vec<usize>> {
    let faults = problem.graph().variables();
    let mut components = Components((0..problem.check_count()).collect());
    for checks in indivisible(faults)? {
        checks.windows(2).for_each(|pair| components.join(pair[0], pair[1]));
    }
    let roots: Vec<_> = (0..problem.check_count()).map(|check| components.root(check)).collect();
    let mut sizes: Vec<_> = (0..roots.len()).map(|root| (0, root)).collect();
    let used = || (0..roots.len()).filter(|&check| !problem.graph().variables_of(check).is_empty());
    used().for_each(|check| sizes[roots[check]].0 += 1);
    sizes.sort_unstable_by_key(|&(size, root)| (std::cmp::Reverse(size), root));
    let [(first_size, first), (second_size, second), ..] = sizes[..] else { return None };
    if ((first_size + second_size) as f64) < COVERAGE * used().count() as f64 || 4 * second_size < first_size {
        return None;
    }

    // Faults within one side are likelier than Y faults, so a fragment joins the side that it shares more with.
    let mut pull = vec![0.0; roots.len()];
    for (checks, prior) in faults.rows().zip(problem.priors()) {
        let touches = |root| f64::from(checks.iter().any(|&check| roots[check] == root));
        let towards_second = prior * (touches(second) - touches(first));
        checks.iter().for_each(|&check| pull[roots[check]] += towards_second);
    }
    Some(roots.iter().map(|&root| usize::from(root == second || root != first && pull[root] > 0.0)).collect())
}

/// The check sets that are not the disjoint union of two others.
fn indivisible(faults: &SparseMatrix) -> Option<Vec<&[usize]>> {
    let all: HashSet<_> = faults.rows().filter(|checks| !checks.is_empty()).collect();
    let sketch = |checks: &[usize]| checks.iter().fold(0u64, |bits, check| bits | 1 << (check % 64));
    let mut by_first = vec![Vec::new(); faults.column_count()];
    all.iter().for_each(|&checks| by_first[checks[0]].push((sketch(checks), checks)));
    if by_first.iter().map(|group| group.len().pow(2)).sum::<usize>() > TRIALS_PER_FAULT * all.len() {
        return None;
    }
    let mut rest = Vec::new();
    let mut is_union = |whole: &[usize]| {
        let outside = !sketch(whole);
        by_first[whole[0]].iter().filter(|(bits, part)| bits & outside == 0 && part.len() < whole.len()).any(
            |(_, part)| {
                rest.clear();
                rest.extend(whole.iter().filter(|check| part.binary_search(check).is_err()));
                rest.len() + part.len() == whole.len() && all.contains(&rest[..])
            },
        )
    };
    Some(faults.rows().filter(|checks| !checks.is_empty() && !is_union(checks)).collect())
}

struct Components(Vec<usize>);

impl Components {
    fn root(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }
}
