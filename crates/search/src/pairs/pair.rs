//! One two-block code, as a candidate.

use gf2::SparseMatrix;

use super::block::Side;
use crate::groups::NamedGroup;
use crate::hunt::Candidate;

pub(super) struct Pair<'a> {
    pub(super) group: &'a NamedGroup,
    /// Of A and of B.
    pub(super) terms: [&'a [usize]; 2],
}

impl Candidate for Pair<'_> {
    fn checks(&self) -> [SparseMatrix; 2] {
        let (table, [a, b]) = (&self.group.table, self.terms);
        let size = table.order();
        let in_a = |term: usize, row: usize| Side::Left.column(table, term, row);
        let in_b = |term: usize, row: usize| Side::Right.column(table, term, row);
        let x_row =
            |row| a.iter().map(move |&term| in_a(term, row)).chain(b.iter().map(move |&term| size + in_b(term, row)));
        // A transposed term is that of the inverse.
        let z_row = |row| {
            let left = b.iter().map(move |&term| in_b(table.inverse(term), row));
            left.chain(a.iter().map(move |&term| size + in_a(table.inverse(term), row)))
        };
        let checks = [
            SparseMatrix::from_rows(2 * size, (0..size).map(x_row)),
            SparseMatrix::from_rows(2 * size, (0..size).map(z_row)),
        ];
        checks.map(|checks| checks.expect("the columns are elements"))
    }

    fn formula(&self) -> String {
        let [a, b] =
            self.terms.map(|terms| terms.iter().map(|&term| &*self.group.texts[term]).collect::<Vec<_>>().join("+"));
        format!("{}:{a}:{b}", self.group.prefix)
    }
}
