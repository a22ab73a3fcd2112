/// Disjoint sets of the numbers below a limit. A set is named by its least member, its *root*.
pub(super) struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    pub(super) fn new(len: usize) -> Self {
        Self { parents: (0..len).collect() }
    }

    pub(super) fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Returns whether the two were apart.
    pub(super) fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b)] = a.min(b);
        a != b
    }

    /// The members of each set, ascending, and the place of each member's set.
    pub(super) fn sets(mut self) -> (Vec<Vec<usize>>, Vec<usize>) {
        let (mut sets, mut places): (Vec<Vec<usize>>, Vec<usize>) = Default::default();
        for member in 0..self.parents.len() {
            let root = self.root(member);
            if root == member {
                sets.push(Vec::new());
            }
            places.push(if root == member { sets.len() - 1 } else { places[root] });
            sets[places[member]].push(member);
        }
        (sets, places)
    }
}
