//! The choices that led to each state, as a tree that the states point into.

use crate::cost::Cost;
use crate::verdict::Verdict;

/// A node of the tree, which stands for all choices from the root to it. A later node has a higher number.
pub(crate) type Path = u32;
pub(crate) const ROOT: Path = 0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Paths {
    /// For each path but the root.
    nodes: Vec<Node>,
    /// In the order of their nodes.
    forks: Vec<Fork>,
    difference: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    previous: Path,
    /// The name of the variable that flipped, or [`FORK`].
    flipped: u32,
}

const FORK: u32 = u32::MAX;

/// A place where a path beat a rival of another class.
#[derive(Clone, Copy, Debug)]
struct Fork {
    winner: Path,
    rival: Path,
    gap: Cost,
}

impl Paths {
    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.forks.clear();
    }

    /// The path that goes on to flip this variable.
    #[inline(always)]
    pub(crate) fn flip(&mut self, previous: Path, flipped: u32) -> Path {
        self.nodes.push(Node { previous, flipped });
        self.nodes.len() as Path
    }

    /// The same path, with a note of a rival that is `gap` behind it.
    pub(crate) fn beat(&mut self, path: Path, rival: Path, gap: Cost) -> Path {
        let winner = self.flip(path, FORK);
        self.forks.push(Fork { winner, rival, gap });
        winner
    }

    /// Adds a path's flips and its rivals to the verdict.
    pub(crate) fn trace(&mut self, mut path: Path, verdict: &mut Verdict) {
        while path != ROOT {
            let node = self.nodes[path as usize - 1];
            if node.flipped == FORK {
                let fork = self.forks[self.forks.partition_point(|fork| fork.winner < path)];
                self.find_difference(fork.winner, fork.rival);
                // A variable that both flip comes twice.
                let alone = gf2::sets::odd_entries(&mut self.difference);
                verdict.add_rival(fork.gap, alone.map(|name| name as usize));
            } else {
                verdict.chosen.push(node.flipped as usize);
            }
            path = node.previous;
        }
    }

    /// Lists what either path has flipped since they parted.
    fn find_difference(&mut self, mut first: Path, mut second: Path) {
        self.difference.clear();
        while first != second {
            let later = if first > second { &mut first } else { &mut second };
            let node = self.nodes[*later as usize - 1];
            self.difference.extend((node.flipped != FORK).then_some(node.flipped));
            *later = node.previous;
        }
    }
}
