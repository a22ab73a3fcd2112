//! A *node* is a defect, or a *blossom*: an odd cycle of nodes that is matched as one.
//!
//! Whichever of its nodes is matched to the outside, the others can pair up along the cycle. So a blossom need not say
//! how they do until it is dissolved.
//!
//! ```text
//!     a ─ b                a is matched to the outside:  b = c, d = e
//!     │    ╲ c             b is:                         c = d, e = a
//!     e ─ d ╱
//! ```

/// From a defect in one node to a defect in another.
pub(crate) type Link = (usize, usize);
/// From a defect in a node to the defect that the node is matched with, or to the boundary.
pub(crate) type Mate = (usize, Option<usize>);

/// The first nodes are the defects.
pub(crate) struct Blossoms {
    pub(crate) nodes: Vec<Node>,
    /// For each defect, the outermost node that holds it.
    pub(crate) tops: Vec<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Node {
    /// It is up to date only for an outermost node.
    pub(crate) mate: Option<Mate>,
    /// All that it holds.
    pub(crate) defects: Vec<usize>,
    /// Each node of a blossom, with its link to the next. It is empty for a defect.
    pub(crate) cycle: Vec<(usize, Link)>,
}

impl Blossoms {
    pub(crate) fn new(defect_count: usize) -> Self {
        let nodes = (0..defect_count).map(|defect| Node { defects: vec![defect], ..Node::default() }).collect();
        Self { nodes, tops: (0..defect_count).collect() }
    }

    /// Makes a blossom, which takes over the mate of its first node.
    pub(crate) fn shrink(&mut self, cycle: Vec<(usize, Link)>) -> usize {
        let blossom = self.nodes.len();
        let defects: Vec<_> = cycle.iter().flat_map(|&(node, _)| &self.nodes[node].defects).copied().collect();
        defects.iter().for_each(|&defect| self.tops[defect] = blossom);
        self.nodes.push(Node { mate: self.nodes[cycle[0].0].mate, defects, cycle });
        blossom
    }

    /// Frees the nodes of a matched blossom, and matches them. Returns its cycle, from the node that took over its mate.
    pub(crate) fn dissolve(&mut self, blossom: usize) -> Vec<(usize, Link)> {
        let Node { mate, mut cycle, .. } = std::mem::take(&mut self.nodes[blossom]);
        for &(node, _) in &cycle {
            self.nodes[node].defects.iter().for_each(|&defect| self.tops[defect] = node);
        }
        let (exit, _) = mate.expect("the blossom is matched");
        let base = self.place_of(exit, &cycle);
        cycle.rotate_left(base);
        self.nodes[cycle[0].0].mate = mate;
        cycle[1..].iter().step_by(2).for_each(|&(_, link)| self.pair(link));
        cycle
    }

    /// Where in a dissolved cycle a defect is.
    pub(crate) fn place_of(&self, defect: usize, cycle: &[(usize, Link)]) -> usize {
        cycle.iter().position(|&(node, _)| node == self.tops[defect]).expect("the blossom held the defect")
    }

    /// Matches the nodes at both ends of a link.
    pub(crate) fn pair(&mut self, (from, to): Link) {
        self.nodes[self.tops[from]].mate = Some((from, Some(to)));
        self.nodes[self.tops[to]].mate = Some((to, Some(from)));
    }

    /// Dissolves all blossoms of a complete matching. Each pair comes once.
    pub(crate) fn into_pairs(mut self) -> Vec<Mate> {
        // A blossom is younger than all that it holds.
        for blossom in (self.tops.len()..self.nodes.len()).rev() {
            if !self.nodes[blossom].cycle.is_empty() {
                self.dissolve(blossom);
            }
        }
        let mates = self.nodes[..self.tops.len()].iter().filter_map(|node| node.mate);
        mates.filter(|&(from, to)| to < Some(from)).collect()
    }
}
