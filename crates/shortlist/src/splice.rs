//! Splicing: a correction takes over a look's answer piece by piece, wherever that is the better of the two.
//!
//! A pruned trellis can lose the way in one corner of a window, and be right in the rest. The faults in which two answers
//! differ fall into *pieces* that share no check, so each piece can be taken or left by itself.
//!
//! ```text
//! piece    held        proposed    costs      so
//! 1        a b c       d e         15 → 11    it is taken
//! 2        f           g h          6 → 13    it is left
//! ```

use std::ops::Range;

use gf2::{sets, words};
use tanner::Partition;
use trellis::cost::Cost;

use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::doubts::Doubts;

/// What taking a piece would change.
#[derive(Clone, Debug, Default)]
struct Piece {
    faults: Vec<usize>,
    violated_checks: isize,
    cost: Cost,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Splice {
    /// If not, all of the difference is one piece.
    pub(crate) is_by_piece: bool,
}

impl Splice {
    /// `proposed` has other faults for those that the correction has in the window. A piece that changes the class may be
    /// dearer by as much as `trust`.
    pub(crate) fn run(
        self,
        beliefs: &Beliefs,
        window: &Range<usize>,
        proposed: &[usize],
        trust: Cost,
        correction: &mut Correction,
        doubts: &mut Doubts,
    ) {
        let held: Vec<_> = correction.faults_in(window).collect();
        let mut taken = Vec::new();
        for piece in self.pieces(beliefs, &held, proposed, correction.residual()) {
            let tag = beliefs.layout.tag_of(piece.faults.iter().copied());
            let allowance = if tag == 0 { 0 } else { trust };
            let is_taken = (piece.violated_checks, piece.cost) < (0, allowance);
            if is_taken {
                taken.extend(&piece.faults);
            }
            // The side that lost is a rival, if the trellis has not said so already.
            if tag != 0 && piece.violated_checks == 0 && !doubts.has_new_rival(tag, window) {
                let gap = if is_taken { -piece.cost } else { piece.cost };
                doubts.add_rival(beliefs, gap.max(0), piece.faults.into_iter());
            }
        }
        correction.flip(beliefs, taken);
    }

    fn pieces(self, beliefs: &Beliefs, held: &[usize], proposed: &[usize], residual: &[u64]) -> Vec<Piece> {
        let faults: Vec<_> = sets::odd_entries(&mut [held, proposed].concat()).collect();
        let checks_of = |index: usize| beliefs.problem.graph().checks_of(faults[index]).iter();
        let mut edges: Vec<_> =
            (0..faults.len()).flat_map(|index| checks_of(index).map(move |&check| (check, index))).collect();
        edges.sort_unstable();
        let by_check = || edges.chunk_by(|(first, _), (second, _)| first == second);
        let neighbours: Vec<_> =
            by_check().flat_map(|edges| edges.windows(2)).map(|pair| [pair[0].1, pair[1].1]).collect();
        let roots = if self.is_by_piece {
            Partition::connecting(faults.len(), neighbours.iter().map(|pair| &pair[..])).roots()
        } else {
            vec![0; faults.len()]
        };

        let mut proposed = proposed.to_vec();
        proposed.sort_unstable();
        let mut pieces = vec![Piece::default(); faults.len()];
        for (&fault, &root) in faults.iter().zip(&roots) {
            let sign = if proposed.binary_search(&fault).is_ok() { 1 } else { -1 };
            pieces[root].faults.push(fault);
            pieces[root].cost = pieces[root].cost.saturating_add(sign * beliefs.cost(fault));
        }
        for edges in by_check().filter(|edges| edges.len() % 2 == 1) {
            let (check, index) = edges[0];
            pieces[roots[index]].violated_checks += if words::get(residual, check) { -1 } else { 1 };
        }
        pieces.retain(|piece| !piece.faults.is_empty());
        pieces
    }
}

#[cfg(test)]
mod tests {
    use trellis::cost;

    use super::*;
    use crate::testing::{faults_of, problem, with_shot};

    /// Three violated checks with two faults each, of which 0, 2 and 4 are held. Taking 1 saves 4 nats, taking 3 costs 7,
    /// and taking 5 costs 2 and changes the class. Returns the faults and the confidence afterwards.
    fn spliced(is_by_piece: bool, proposed: &[usize], trust: f64) -> (Vec<usize>, f64) {
        let problem = problem(3, &[(&[0], 9.0), (&[0], 5.0), (&[1], 6.0), (&[1], 13.0), (&[2], 4.0), (&[2], 6.0)]);
        let mut result = Default::default();
        with_shot(&problem, &[0, 1, 2], |beliefs, correction| {
            let (mut doubts, window) = (Doubts::default(), 0..beliefs.layout.slice_count());
            correction.flip(beliefs, [0, 2, 4]);
            Splice { is_by_piece }.run(beliefs, &window, proposed, cost::from_nats(trust), correction, &mut doubts);
            assert!(correction.is_complete());
            result = (faults_of(correction), doubts.confidence().round());
        });
        result
    }

    #[test]
    fn only_the_cheaper_pieces_are_taken() {
        assert_eq!(spliced(true, &[1, 3, 4], 5.0), (vec![1, 2, 4], f64::INFINITY));
        assert_eq!(spliced(false, &[1, 3, 4], 5.0), (vec![0, 2, 4], f64::INFINITY));
    }

    #[test]
    fn another_class_is_trusted_only_so_far_and_the_loser_is_a_rival() {
        assert_eq!(spliced(true, &[0, 2, 5], 1.0), (vec![0, 2, 4], 2.0));
        assert_eq!(spliced(true, &[0, 2, 5], 5.0), (vec![0, 2, 5], 0.0));
    }

    #[test]
    fn a_piece_that_leaves_a_check_violated_is_left_however_cheap() {
        assert_eq!(spliced(true, &[1, 4], 5.0).0, [1, 2, 4]);
    }
}
