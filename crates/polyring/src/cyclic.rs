use gf2::SparseMatrix;

use crate::{BivariateRing, Error, Polynomial, text};

/// The ring F₂\[x\]/(xⁿ − 1). Its methods take any [`Polynomial`] and return one of degree below n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CyclicRing {
    size: usize,
}

impl CyclicRing {
    /// The ring with n = `size`.
    pub fn new(size: usize) -> Result<Self, Error> {
        BivariateRing::new(size, 1).map(|_| Self { size })
    }

    /// The n of xⁿ − 1.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The polynomial xⁿ − 1.
    pub fn modulus(&self) -> Polynomial {
        Polynomial::from_exponents([0, self.size])
    }

    /// The sum of the given powers of x. Exponents that meet modulo n cancel.
    pub fn element(&self, exponents: impl IntoIterator<Item = usize>) -> Polynomial {
        Polynomial::from_exponents(exponents.into_iter().map(|exponent| exponent % self.size))
    }

    /// Reads a polynomial such as `1 + x + x^6`. Exponents may be negative, and brackets, `x**6`, `x^{6}` and `x⁶` work too.
    pub fn parse(&self, text: &str) -> Result<Polynomial, Error> {
        Ok(self.element(text::parse(text, &[("x", [1])], [self.size])?.into_iter().flatten()))
    }

    /// The product modulo xⁿ − 1.
    pub fn mul(&self, left: &Polynomial, right: &Polynomial) -> Polynomial {
        self.element((left * right).exponents())
    }

    /// a(x^`multiplier`).
    pub fn substitute(&self, a: &Polynomial, multiplier: usize) -> Polynomial {
        let (size, multiplier) = (self.size as u64, (multiplier % self.size) as u64);
        self.element(a.exponents().map(|exponent| (exponent as u64 * multiplier % size) as usize))
    }

    /// a(x) raised to 2^`power`, which is a(x^(2^`power`)). For even n, terms can meet and cancel.
    pub fn frobenius(&self, a: &Polynomial, power: u32) -> Polynomial {
        let bits = (0..u32::BITS).rev().map(|bit| power >> bit & 1);
        let multiplier = bits.fold(1u64, |value, bit| ((value * value) << bit) % self.size as u64);
        self.substitute(a, multiplier as usize)
    }

    /// The matrix a(S), where the shift S has its ones at `(i, i + 1)`.
    pub fn circulant(&self, a: &Polynomial) -> SparseMatrix {
        let ring = BivariateRing::from(*self);
        ring.matrix(&ring.element(a.exponents().map(|exponent| [exponent, 0])))
    }

    /// The irreducible factors of xⁿ − 1 by ascending degree, each with its multiplicity.
    pub fn factors(&self) -> Vec<(Polynomial, usize)> {
        let multiplicity = 1 << self.size.trailing_zeros();
        let odd = Self { size: self.size / multiplicity };
        // The sum over a cyclotomic coset is idempotent, so it is 0 or 1 modulo each irreducible factor, and the
        // cosets together tell every two factors apart.
        let mut factors = vec![odd.modulus()];
        for coset in odd.cyclotomic_cosets() {
            let splitters = [&coset + &Polynomial::one(), coset];
            let parts = factors.iter().flat_map(|factor| splitters.iter().map(|splitter| factor.gcd(splitter)));
            factors = parts.filter(|part| part.degree() > Some(0)).collect();
        }
        factors.sort_by_key(|factor| (factor.degree(), factor.exponents().collect::<Vec<_>>()));
        factors.into_iter().map(|factor| (factor, multiplicity)).collect()
    }

    fn cyclotomic_cosets(self) -> impl Iterator<Item = Polynomial> {
        let mut seen = vec![false; self.size];
        (0..self.size).filter_map(move |start| {
            let doublings = std::iter::successors(Some(start), |exponent| Some(exponent * 2 % self.size));
            let coset = self.element(doublings.take_while(|&exponent| !std::mem::replace(&mut seen[exponent], true)));
            coset.degree().map(|_| coset)
        })
    }
}

impl From<CyclicRing> for BivariateRing {
    fn from(ring: CyclicRing) -> Self {
        Self { orders: [ring.size(), 1] }
    }
}
