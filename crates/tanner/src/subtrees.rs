//! Algorithm 2: maximal subtrees.
//!
//! A subtree grows breadth first. A check may join when it shares exactly one variable with all that the subtree
//! covers, since a second shared variable would close a cycle. What is covered only grows, so a check that is turned
//! away once stays out, and one pass makes the subtree maximal.

use crate::TannerGraph;

/// An order of the checks that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The order does not hold each of this many checks exactly once.
    #[error("the order must hold each of the {0} checks exactly once")]
    NotAPermutation(usize),
}

impl TannerGraph {
    /// Partitions the checks into maximal subtrees, rooted in index order. Each lists its checks as they joined.
    ///
    /// For bounded degrees the time is linear in the number of edges.
    pub fn subtrees(&self) -> Vec<Vec<usize>> {
        self.grow_subtrees(0..self.check_count())
    }

    /// Like [`subtrees`](Self::subtrees), but takes the roots in the given order: the paper's permutation π.
    pub fn subtrees_in_order(&self, order: &[usize]) -> Result<Vec<Vec<usize>>, Error> {
        let mut sorted = order.to_vec();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(0..self.check_count()) {
            return Err(Error::NotAPermutation(self.check_count()));
        }
        Ok(self.grow_subtrees(order.iter().copied()))
    }

    fn grow_subtrees(&self, roots: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut visited = vec![false; self.check_count()];
        // Marking a variable with the root that covers it saves clearing the marks for each subtree.
        let mut covered_by = vec![usize::MAX; self.variable_count()];
        let mut subtrees = Vec::new();
        for root in roots {
            if std::mem::replace(&mut visited[root], true) {
                continue;
            }
            self.variables_of(root).iter().for_each(|&variable| covered_by[variable] = root);
            let mut subtree = vec![root];
            let mut next = 0;
            while let Some(&check) = subtree.get(next) {
                next += 1;
                for &neighbour in self.variables_of(check).iter().flat_map(|&variable| self.checks_of(variable)) {
                    let variables = self.variables_of(neighbour);
                    let mut shared = variables.iter().filter(|&&variable| covered_by[variable] == root);
                    if !visited[neighbour] && shared.nth(1).is_none() {
                        visited[neighbour] = true;
                        variables.iter().for_each(|&variable| covered_by[variable] = root);
                        subtree.push(neighbour);
                    }
                }
            }
            subtrees.push(subtree);
        }
        subtrees
    }
}
