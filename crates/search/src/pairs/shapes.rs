//! The polynomials of one block, up to what only renumbers the code.
//!
//! A polynomial is a set of elements. Multiplying it by any element from either side gives the same code, whatever the
//! other block is. A *shape* is such a class, and a member that holds the identity stands for it. In Z₇, {0, 1, 3}, {0,
//! 2, 6} and {0, 4, 5} are one shape, and the 15 sets of three that hold 0 fall into 5 shapes.

use smallvec::SmallVec;

use crate::groups::Table;
use crate::ub::classes::combinations;

/// Ascending, and with the identity first.
pub(super) type Terms = SmallVec<[usize; 8]>;

const UNSEEN: u32 = u32::MAX;

pub(super) struct Shapes {
    pub(super) members: Vec<Terms>,
    /// The shape of each set that holds the identity, by the [rank](Self::rank) of its other elements.
    shape_of: Vec<u32>,
    /// `binomials[count - 1][top]` is the number of ways to take `count` numbers below `top`.
    binomials: Vec<Vec<usize>>,
}

impl Shapes {
    pub(super) fn new(table: &Table, term_count: usize) -> Self {
        let order = table.order();
        let next = |last: &Vec<usize>| Some((0..order).map(|top| last[..top].iter().sum()).collect());
        let binomials: Vec<Vec<usize>> =
            std::iter::successors(Some((0..order).collect()), next).take(term_count - 1).collect();
        let set_count = binomials.last().map_or(1, |ways| ways[order - 1]);
        let mut shapes = Self { members: Vec::new(), shape_of: vec![UNSEEN; set_count], binomials };

        let conjugators = distinct_conjugators(table);
        for terms in combinations(order, term_count).take_while(|terms| terms[0] == 0) {
            if shapes.shape_of[shapes.rank(&terms)] != UNSEEN {
                continue;
            }
            for (&origin, &by) in terms.iter().flat_map(|origin| conjugators.iter().map(move |by| (origin, by))) {
                let moved = |term: usize| table.conjugate(table.mul(term, table.inverse(origin)), by);
                let rank = shapes.rank(&image(&terms, moved));
                shapes.shape_of[rank] = shapes.members.len() as u32;
            }
            shapes.members.push(terms);
        }
        shapes
    }

    /// The shape that another becomes under a map of the elements that fixes the identity.
    pub(super) fn mapped(&self, shape: usize, map: &[usize]) -> usize {
        self.shape_of[self.rank(&image(&self.members[shape], |term| map[term]))] as usize
    }

    /// In the combinatorial number system.
    fn rank(&self, terms: &[usize]) -> usize {
        terms[1..].iter().zip(&self.binomials).map(|(term, ways)| ways[term - 1]).sum()
    }
}

fn image(terms: &[usize], map: impl Fn(usize) -> usize) -> Terms {
    let mut image: Terms = terms.iter().map(|&term| map(term)).collect();
    image.sort_unstable();
    image
}

/// One element for each inner automorphism.
fn distinct_conjugators(table: &Table) -> Vec<usize> {
    let centre: Vec<_> = (0..table.order()).filter(|&element| table.is_central(element)).collect();
    (0..table.order()).filter(|&element| centre.iter().all(|&central| table.mul(element, central) >= element)).collect()
}
