//! The group of a twisted torus (arXiv:2503.03827), in which y^α = 1 and x^β·y^γ = 1.
//!
//! It is a product of two cyclic groups under other names for x and y, which Euclid's algorithm on the two relations
//! finds. With α, β, γ = 10, 6, 4 it is Z₂ × Z₃₀.

use polyring::{BivariatePolynomial, BivariateRing, sums};

use crate::Error;

/// The exponents of x and y.
type Monomial = [usize; 2];

pub(crate) struct TwistedTorus {
    alpha: usize,
    beta: usize,
    gamma: usize,
    /// The ring of the same group without a twist.
    pub(crate) ring: BivariateRing,
    /// What x and y are in that ring.
    images: [Monomial; 2],
}

impl TwistedTorus {
    pub(crate) fn new(alpha: usize, beta: usize, gamma: i64) -> Result<Self, Error> {
        // This refuses a size of 0, and bounds all the numbers below.
        BivariateRing::new(beta, alpha)?;
        let gamma = gamma.rem_euclid(alpha as i64);
        let (orders, images) = untwist([[beta as i64, gamma], [0, alpha as i64]]);
        let reduce = |image: [i64; 2]| [0, 1].map(|axis| image[axis].rem_euclid(orders[axis] as i64) as usize);
        let ring = BivariateRing::new(orders[0], orders[1])?;
        Ok(Self { alpha, beta, gamma: gamma as usize, ring, images: images.map(reduce) })
    }

    /// A polynomial in the [ring](Self::ring), and its text with every exponent of x below β and of y below α.
    pub(crate) fn parse(&self, text: &str) -> Result<(BivariatePolynomial, String), Error> {
        let terms = sums::parse(text, self).map_err(|reason| polyring::Error::Syntax { text: text.into(), reason })?;
        let reduced = BivariateRing::new(self.beta, self.alpha)?.element(terms);
        let [x, y] = self.images;
        let image = |&[i, j]: &Monomial| [0, 1].map(|axis| i * x[axis] + j * y[axis]);
        Ok((self.ring.element(reduced.terms().iter().map(image)), reduced.to_string()))
    }

    /// `α,β,γ`.
    pub(crate) fn size_text(&self) -> String {
        format!("{},{},{}", self.alpha, self.beta, self.gamma)
    }

    fn reduce(&self, [i, j]: [i64; 2]) -> Monomial {
        let (alpha, beta) = (self.alpha as i64, self.beta as i64);
        let turns = i.div_euclid(beta);
        [i.rem_euclid(beta) as usize, (j - turns * self.gamma as i64).rem_euclid(alpha) as usize]
    }
}

impl sums::Terms for TwistedTorus {
    type Element = Monomial;

    fn symbols(&self) -> Vec<(&'static str, Monomial)> {
        vec![("x", self.reduce([1, 0])), ("y", self.reduce([0, 1]))]
    }

    fn one(&self) -> Monomial {
        [0, 0]
    }

    fn product(&self, left: Monomial, right: Monomial) -> Monomial {
        self.reduce([0, 1].map(|axis| (left[axis] + right[axis]) as i64))
    }

    fn power(&self, monomial: Monomial, exponent: i64) -> Monomial {
        let exponent = exponent.rem_euclid(self.ring.size() as i64);
        self.reduce(monomial.map(|own| own as i64 * exponent))
    }
}

/// Makes the relations diagonal. Returns the orders of the new generators, and x and y in those.
fn untwist(mut relations: [[i64; 2]; 2]) -> ([usize; 2], [[i64; 2]; 2]) {
    let mut images = [[1, 0], [0, 1]];
    while relations[0][1] != 0 || relations[1][0] != 0 {
        // A step on the columns chooses other generators.
        while relations[0][1] != 0 {
            let quotient = relations[0][1] / relations[0][0];
            let divides = relations[0][1] % relations[0][0] == 0;
            for row in relations.iter_mut().chain(&mut images) {
                let rest = row[1] - quotient * row[0];
                *row = if divides { [row[0], rest] } else { [rest, row[0]] };
            }
        }
        // A step on the rows only rewrites the relations.
        while relations[1][0] != 0 {
            let [first, second] = relations;
            let quotient = second[0] / first[0];
            let rest = [0, 1].map(|axis| second[axis] - quotient * first[axis]);
            relations = if rest[0] == 0 { [first, rest] } else { [rest, first] };
        }
    }
    ([0, 1].map(|axis| relations[axis][axis].unsigned_abs() as usize), images)
}
