//! Pairs the defects at the least total length, by Edmonds's blossom algorithm.
//!
//! Each defect has a ball around it, and no two balls overlap. So no pairing is shorter than the sum of the radii, and
//! one that joins only balls that touch is the shortest.
//!
//! The ball of an unmatched defect grows until it touches another. If that one is matched, it shrinks to make room, and
//! its mate grows to keep touching it. These growing and shrinking nodes form a *tree*. Once the tree touches a node that
//! is free, or the boundary, the pairs along that branch shift by one:
//!
//! ```text
//! a ─ b = c ─ d      a and c grow, and b shrinks, until c touches d
//! a = b ─ c = d
//! ```
//!
//! Two growing nodes that touch close an odd cycle, which goes on growing as one [blossom](crate::blossoms).

use crate::blossoms::{Blossoms, Link, Mate};

/// A shortest path to another defect, or to the boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) to: Option<usize>,
    pub(crate) length: i64,
}

/// `edges` has those of each defect. Returns `None` if they allow no pairing.
pub(crate) fn lightest(edges: &[Vec<Edge>]) -> Option<Vec<Mate>> {
    let count = edges.len();
    let mut search = Search {
        edges,
        blossoms: Blossoms::new(count),
        radii: vec![0; count],
        shells: vec![0; count],
        roles: vec![Role::Outside; count],
        tree: Vec::new(),
    };
    for defect in 0..count {
        let root = search.blossoms.tops[defect];
        if search.blossoms.nodes[root].mate.is_none() {
            search.find_mate(root)?;
        }
    }
    Some(search.blossoms.into_pairs())
}

struct Search<'a> {
    edges: &'a [Vec<Edge>],
    blossoms: Blossoms,
    /// For each defect, in half units, so that two growing balls meet at a whole number.
    radii: Vec<i64>,
    /// For each node, how much it has added to the radii of its defects, and its role.
    shells: Vec<i64>,
    roles: Vec<Role>,
    /// The nodes that grow or shrink.
    tree: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Outside,
    /// Its parent is its mate.
    Growing,
    Shrinking {
        to_parent: Link,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Touches(Mate),
    /// A shrinking blossom has no shell left.
    Vanishes(usize),
}

impl Search<'_> {
    fn find_mate(&mut self, root: usize) -> Option<()> {
        self.enlist(root, Role::Growing);
        loop {
            let (time, event) = self.next_event()?;
            self.advance(time);
            let (from, to) = match event {
                Event::Touches(mate) => mate,
                Event::Vanishes(blossom) => {
                    self.dissolve(blossom);
                    continue;
                }
            };
            let touched = to.map(|to| (to, self.blossoms.tops[to]));
            match touched.map(|(to, node)| (to, node, self.blossoms.nodes[node].mate)) {
                Some((to, node, _)) if self.roles[node] == Role::Growing => self.close_cycle((from, to)),
                Some((to, node, Some((_, Some(mate))))) => {
                    self.enlist(node, Role::Shrinking { to_parent: (to, from) });
                    self.enlist(self.blossoms.tops[mate], Role::Growing);
                }
                _ => {
                    self.shift_pairs((from, to));
                    self.tree.drain(..).for_each(|node| self.roles[node] = Role::Outside);
                    return Some(());
                }
            }
        }
    }

    fn enlist(&mut self, node: usize, role: Role) {
        self.roles[node] = role;
        self.tree.push(node);
    }

    fn next_event(&self) -> Option<(i64, Event)> {
        let mut next = None;
        let mut offer = |time, event| next = next.into_iter().chain([(time, event)]).min();
        for &node in &self.tree {
            if self.roles[node] != Role::Growing {
                if !self.blossoms.nodes[node].cycle.is_empty() {
                    offer(self.shells[node], Event::Vanishes(node));
                }
                continue;
            }
            for &from in &self.blossoms.nodes[node].defects {
                for edge in &self.edges[from] {
                    if let Some(time) = self.time_to_touch(from, edge) {
                        offer(time, Event::Touches((from, edge.to)));
                    }
                }
            }
        }
        next
    }

    /// For a growing defect. It is `None` if the gap does not close.
    fn time_to_touch(&self, from: usize, edge: &Edge) -> Option<i64> {
        let gap = 2 * edge.length - self.radii[from];
        let Some(to) = edge.to else { return Some(gap) };
        let [own, other] = [from, to].map(|defect| self.blossoms.tops[defect]);
        match self.roles[other] {
            Role::Outside => Some(gap - self.radii[to]),
            Role::Growing if other != own => Some((gap - self.radii[to]) / 2),
            _ => None,
        }
    }

    fn advance(&mut self, time: i64) {
        for &node in &self.tree {
            let growth = if self.roles[node] == Role::Growing { time } else { -time };
            self.shells[node] += growth;
            self.blossoms.nodes[node].defects.iter().for_each(|&defect| self.radii[defect] += growth);
        }
    }

    /// The nodes from that of a defect up to the root, which is left out, each with its link to the next.
    fn branch(&self, defect: usize) -> Vec<(usize, Link)> {
        let with_link = |defect: usize| {
            let node = self.blossoms.tops[defect];
            match (self.roles[node], self.blossoms.nodes[node].mate?) {
                (Role::Shrinking { to_parent }, _) => Some((node, to_parent)),
                (_, (own, parent)) => Some((node, (own, parent?))),
            }
        };
        std::iter::successors(with_link(defect), |&(_, (_, parent))| with_link(parent)).collect()
    }

    fn shift_pairs(&mut self, (from, to): Mate) {
        let branch = self.branch(from);
        branch.iter().skip(1).step_by(2).for_each(|&(_, link)| self.blossoms.pair(link));
        match to {
            Some(to) => self.blossoms.pair((from, to)),
            None => self.blossoms.nodes[self.blossoms.tops[from]].mate = Some((from, None)),
        }
    }

    fn close_cycle(&mut self, (from, to): Link) {
        let [mut down, mut up] = [from, to].map(|defect| self.branch(defect));
        while down.last().is_some() && down.last() == up.last() {
            down.pop();
            up.pop();
        }
        // The cycle runs from the fork down to `from`, across, and from `to` up to the fork.
        let tops = &self.blossoms.tops;
        let mut cycle: Vec<_> = down.iter().rev().map(|&(_, (own, parent))| (tops[parent], (parent, own))).collect();
        cycle.push((tops[from], (from, to)));
        cycle.extend(up);

        cycle.iter().for_each(|&(node, _)| self.roles[node] = Role::Outside);
        self.tree.retain(|&node| self.roles[node] != Role::Outside);
        let blossom = self.blossoms.shrink(cycle);
        self.shells.push(0);
        self.roles.push(Role::Outside);
        self.enlist(blossom, Role::Growing);
    }

    /// The branch now runs through the cycle, along the side that has an even number of links.
    fn dissolve(&mut self, blossom: usize) {
        let Role::Shrinking { mut to_parent } = self.roles[blossom] else { return };
        self.tree.retain(|&node| node != blossom);
        let cycle = self.blossoms.dissolve(blossom);
        let mut place = self.blossoms.place_of(to_parent.0, &cycle);
        while place != 0 {
            self.enlist(cycle[place].0, Role::Shrinking { to_parent });
            if place % 2 == 1 {
                let (mate, (own, next)) = cycle[place + 1];
                self.enlist(mate, Role::Growing);
                (place, to_parent) = ((place + 2) % cycle.len(), (next, own));
            } else {
                self.enlist(cycle[place - 1].0, Role::Growing);
                (place, to_parent) = (place - 2, cycle[place - 2].1);
            }
        }
        self.enlist(cycle[0].0, Role::Shrinking { to_parent });
    }
}
