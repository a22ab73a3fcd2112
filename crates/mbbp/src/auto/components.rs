//! The connected components of a set of checks.

/// A union-find forest: each check's parent.
pub(super) struct Components(Vec<usize>);

impl Components {
    /// For each check, the least check that these sets connect it to.
    pub(super) fn of<'a>(check_count: usize, sets: impl IntoIterator<Item = &'a [usize]>) -> Vec<usize> {
        let mut forest = Self((0..check_count).collect());
        for checks in sets {
            checks.windows(2).for_each(|pair| forest.join(pair[0], pair[1]));
        }
        (0..check_count).map(|check| forest.root(check)).collect()
    }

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
