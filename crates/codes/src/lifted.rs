//! Codes from matrices of polynomials. Their lifted product is the hypergraph product of two.

use gf2::SparseMatrix;
use polyring::{BivariatePolynomial, BivariateRing};

use crate::css::require_size;
use crate::{CssCode, Error, MAX_TERMS};

type Rows = [Vec<BivariatePolynomial>];

impl CssCode {
    /// The lifted product of A and B, each given by its rows: H_X = \[A ⊗ I, I ⊗ Bᵀ\] and H_Z = \[I ⊗ B, Aᵀ ⊗ I\],
    /// with each polynomial replaced by its matrix. Over the ring of size 1 it is the
    /// [hypergraph product](Self::hypergraph_product).
    pub fn lifted_product(ring: BivariateRing, first: &Rows, second: &Rows) -> Result<Self, Error> {
        let [(m1, n1), (m2, n2)] = [shape(first)?, shape(second)?];
        require_size(m1.max(n1).saturating_mul(m2.max(n2)).saturating_mul(ring.size()))?;
        let lift = |rows: &Rows, before: usize, after: usize| lift(ring, rows, before, after);
        let hx = lift(first, 1, n2).hstack(&lift(second, m1, 1).transpose());
        let hz = lift(second, n1, 1).hstack(&lift(first, 1, m2).transpose());
        Self::new(hx.expect("both blocks have m1·n2 rows"), hz.expect("both blocks have n1·m2 rows"))
    }
}

/// The code whose H_X and H_Z are these, with each polynomial replaced by its matrix.
pub(crate) fn quasi_cyclic(ring: BivariateRing, hx: &Rows, hz: &Rows) -> Result<CssCode, Error> {
    let [(m1, n1), (m2, n2)] = [shape(hx)?, shape(hz)?];
    require_size(m1.max(n1).max(m2).max(n2).saturating_mul(ring.size()))?;
    CssCode::new(lift(ring, hx, 1, 1), lift(ring, hz, 1, 1))
}

/// The matrix of polynomials whose binary form is the transpose of this one's.
pub(crate) fn transposed(ring: BivariateRing, rows: &Rows) -> Result<Vec<Vec<BivariatePolynomial>>, Error> {
    let ([x_order, y_order], (_, width)) = (ring.orders(), shape(rows)?);
    let inverse = |&[i, j]: &[usize; 2]| [x_order - i, y_order - j];
    let column = |column: usize| rows.iter().map(|row| ring.element(row[column].terms().iter().map(inverse))).collect();
    Ok((0..width).map(column).collect())
}

fn shape(rows: &Rows) -> Result<(usize, usize), Error> {
    let width = rows.first().map_or(0, Vec::len);
    if rows.iter().any(|row| row.len() != width) {
        return Err(Error::RaggedMatrix);
    }
    match rows.iter().flatten().map(|polynomial| polynomial.terms().len()).find(|&terms| terms > MAX_TERMS) {
        Some(terms) => Err(Error::TooManyTerms(terms)),
        None => Ok((rows.len(), width)),
    }
}

/// The binary form of I ⊗ M ⊗ I, with identities of these two sizes.
fn lift(ring: BivariateRing, rows: &Rows, before: usize, after: usize) -> SparseMatrix {
    let (height, width) = (rows.len(), rows.first().map_or(0, Vec::len));
    let stride = after * ring.size();
    let mut entries = Vec::new();
    for (row, polynomials) in rows.iter().enumerate() {
        for (column, polynomial) in polynomials.iter().enumerate() {
            let block = SparseMatrix::identity(after).kron(&ring.matrix(polynomial));
            for (inner_row, inner_columns) in block.rows().enumerate() {
                entries.extend(inner_columns.iter().map(|inner| (row * stride + inner_row, column * stride + inner)));
            }
        }
    }
    let lifted = SparseMatrix::from_entries(height * stride, width * stride, entries).expect("the blocks fit");
    SparseMatrix::identity(before).kron(&lifted)
}
