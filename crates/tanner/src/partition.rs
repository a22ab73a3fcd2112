/// Union-find: disjoint sets of the numbers below a limit. A set is named by its least member, its *root*.
#[derive(Clone, Debug)]
pub struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    /// Each number in a set of its own.
    pub fn new(len: usize) -> Self {
        Self { parents: (0..len).collect() }
    }

    /// The connected components: the finest partition in which each of these groups lies within one set.
    pub fn connecting<'a>(len: usize, groups: impl IntoIterator<Item = &'a [usize]>) -> Self {
        let mut partition = Self::new(len);
        groups.into_iter().for_each(|group| partition.join_all(group));
        partition
    }

    /// The root of a member's set.
    #[inline]
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Joins the sets of two members. Returns whether they were apart.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b)] = a.min(b);
        a != b
    }

    /// Joins the sets of all these members.
    #[inline]
    pub fn join_all(&mut self, members: &[usize]) {
        members.windows(2).for_each(|pair| _ = self.join(pair[0], pair[1]));
    }

    /// The root of each member's set.
    pub fn roots(mut self) -> Vec<usize> {
        (0..self.parents.len()).map(|member| self.root(member)).collect()
    }

    /// The members of each set, ascending, and the place of each member's set.
    pub fn sets(mut self) -> (Vec<Vec<usize>>, Vec<usize>) {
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
