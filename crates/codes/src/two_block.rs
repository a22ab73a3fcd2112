use gf2::SparseMatrix;

use crate::{CssCode, Error, Group, MAX_TERMS};

/// A code with H_X = \[A, B\] and H_Z = \[Bᵀ, Aᵀ\], where A and B are sums of permutation matrices, its *terms*, and
/// each term of A commutes with each term of B. Bicycle codes and two-block group codes are such codes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TwoBlock {
    pub(crate) size: usize,
    pub(crate) terms: [Vec<Vec<usize>>; 2],
}

impl TwoBlock {
    /// The two-block group code of Lin and Pryadko (arXiv:2306.16400). `a` and `b` are
    /// [sums of words](Group::parse_sum); the first multiplies from the left, and the second from the right.
    pub fn over_group(group: &Group, a: &str, b: &str) -> Result<Self, Error> {
        let (a, b) = (group.parse_sum(a)?, group.parse_sum(b)?);
        if a.len().max(b.len()) > MAX_TERMS {
            return Err(Error::TooManyTerms(a.len().max(b.len())));
        }
        let size = group.order();
        let from_left = a.into_iter().map(|term| (0..size).map(|element| group.mul(term, element)).collect());
        let from_right = b.into_iter().map(|term| (0..size).map(|element| group.mul(element, term)).collect());
        Ok(Self { size, terms: [from_left.collect(), from_right.collect()] })
    }

    /// The number of qubits in each block, and of checks of each type.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The terms of A and of B. Each gives, for every row, the column of its one.
    pub fn terms(&self) -> &[Vec<Vec<usize>>; 2] {
        &self.terms
    }

    /// Builds the check matrices.
    pub fn code(&self) -> CssCode {
        let [a, b] = self.terms.each_ref().map(|terms| {
            let rows = (0..self.size).map(|row| terms.iter().map(move |term| term[row]));
            SparseMatrix::from_rows(self.size, rows).expect("a term permutes the block")
        });
        let [hx, hz] = [a.hstack(&b), b.transpose().hstack(&a.transpose())].map(|h| h.expect("the blocks are square"));
        CssCode::from_commuting(hx, hz)
    }
}
