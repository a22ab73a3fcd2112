use std::collections::HashSet;
use std::fmt;

use gf2::SparseMatrix;

use crate::{Error, MAX_RING_SIZE, text};

/// The ring F₂\[x, y\]/(xˡ − 1, yᵐ − 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BivariateRing {
    pub(crate) orders: [usize; 2],
}

/// An element of a [`BivariateRing`]. It remembers the order in which its terms were written; equality ignores it.
#[derive(Clone, Debug, Eq)]
pub struct BivariatePolynomial {
    terms: Vec<[usize; 2]>,
}

impl BivariateRing {
    /// The ring in which x has order `x_order` and y has order `y_order`.
    pub fn new(x_order: usize, y_order: usize) -> Result<Self, Error> {
        match x_order.saturating_mul(y_order) {
            1..=MAX_RING_SIZE => Ok(Self { orders: [x_order, y_order] }),
            size => Err(Error::RingSize(size)),
        }
    }

    /// The orders of x and y.
    pub fn orders(&self) -> [usize; 2] {
        self.orders
    }

    /// The number of monomials.
    pub fn size(&self) -> usize {
        self.orders[0] * self.orders[1]
    }

    /// The sum of the monomials xⁱyʲ, given as `[i, j]`. Equal monomials cancel.
    pub fn element(&self, terms: impl IntoIterator<Item = [usize; 2]>) -> BivariatePolynomial {
        let mut terms: Vec<_> = terms.into_iter().map(|[i, j]| [i % self.orders[0], j % self.orders[1]]).collect();
        let mut odd = HashSet::new();
        for term in &terms {
            if !odd.remove(term) {
                odd.insert(*term);
            }
        }
        terms.retain(|term| odd.remove(term));
        BivariatePolynomial { terms }
    }

    /// Reads a polynomial such as `x^3 + y + x*y^2`. The symbol `pi` (or `π`) stands for xy.
    pub fn parse(&self, text: &str) -> Result<BivariatePolynomial, Error> {
        let symbols = [("x", [1, 0]), ("y", [0, 1]), ("pi", [1, 1])];
        Ok(self.element(text::parse(text, &symbols, self.orders)?))
    }

    /// The sum.
    pub fn add(&self, left: &BivariatePolynomial, right: &BivariatePolynomial) -> BivariatePolynomial {
        self.element(left.terms.iter().chain(&right.terms).copied())
    }

    /// The product.
    pub fn mul(&self, left: &BivariatePolynomial, right: &BivariatePolynomial) -> BivariatePolynomial {
        self.element(left.terms.iter().flat_map(|a| right.terms.iter().map(|b| [a[0] + b[0], a[1] + b[1]])))
    }

    /// The matrix of a polynomial, with x = Sₗ ⊗ Iₘ and y = Iₗ ⊗ Sₘ, where the shift S has its ones at `(i, i + 1)`.
    pub fn matrix(&self, polynomial: &BivariatePolynomial) -> SparseMatrix {
        let [x_order, y_order] = self.orders;
        let rows = (0..self.size()).map(|row| {
            let terms = polynomial.terms.iter();
            terms.map(move |[i, j]| (row / y_order + i) % x_order * y_order + (row + j) % y_order)
        });
        SparseMatrix::from_rows(self.size(), rows).expect("reduced exponents index a monomial")
    }
}

impl BivariatePolynomial {
    /// The exponents `[i, j]` of each term xⁱyʲ, in the order written.
    pub fn terms(&self) -> &[[usize; 2]] {
        &self.terms
    }
}

impl PartialEq for BivariatePolynomial {
    fn eq(&self, other: &Self) -> bool {
        self.terms.iter().collect::<HashSet<_>>() == other.terms.iter().collect()
    }
}

impl fmt::Display for BivariatePolynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&text::print(["x", "y"], self.terms.iter().copied()))
    }
}
