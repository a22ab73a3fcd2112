use std::fmt;

use polyring::{BivariatePolynomial, BivariateRing, CyclicRing, Polynomial};

use crate::css::require_size;
use crate::twisted::TwistedTorus;
use crate::{CssCode, Error, MAX_TERMS, Pauli, TwoBlock};

/// A bicycle code: H_X = \[A, B\] and H_Z = \[Bᵀ, Aᵀ\] for two polynomials of one ring.
///
/// It parses from a [catalogue](crate::catalogue) name or from a formula, and prints as a formula. The number in a
/// formula is the ring size, and the code has twice as many qubits.
///
/// | Family | Formula | Example |
/// |---|---|---|
/// | univariate | `ub:SIZE:A:POWER` | `ub:63:1+x+x^6:3` |
/// | generalized | `gb:SIZE:A:B` | `gb:24:1+x^2+x^8+x^15:1+x^2+x^12+x^17` |
/// | bivariate | `bb:L,M:A:B` | `bb:12,6:x^3+y+y^2:y^3+x+x^2` |
/// | coprime | `coprime:L,M:A:B` | `coprime:7,9:1+pi+pi^58:pi^3+pi^16+pi^44` |
/// | twisted torus, with y^α = 1 and x^β·y^γ = 1 | `twisted:α,β,γ:A:B` | `twisted:10,6,4:1+x+x^-2*y:1+y+x*y^2` |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bicycle {
    ring: BivariateRing,
    polynomials: [BivariatePolynomial; 2],
    formula: String,
}

impl Bicycle {
    /// The generalized bicycle (GB) code of a(x) and b(x).
    pub fn generalized(ring: CyclicRing, a: &Polynomial, b: &Polynomial) -> Result<Self, Error> {
        Self::new(ring.into(), substitute(ring.into(), [a, b]), format!("gb:{}:{a}:{b}", ring.size()))
    }

    /// The univariate bicycle (UB) code of a(x) and b(x) = a(x)^(2^`power`).
    pub fn univariate(ring: CyclicRing, a: &Polynomial, power: u32) -> Result<Self, Error> {
        let polynomials = substitute(ring.into(), [a, &ring.frobenius(a, power)]);
        Self::new(ring.into(), polynomials, format!("ub:{}:{a}:{power}", ring.size()))
    }

    /// The bivariate bicycle (BB) code of a(x, y) and b(x, y).
    pub fn bivariate(ring: BivariateRing, a: &BivariatePolynomial, b: &BivariatePolynomial) -> Result<Self, Error> {
        let [l, m] = ring.orders();
        let polynomials = [a, b].map(|polynomial| ring.element(polynomial.terms().iter().copied()));
        Self::new(ring, polynomials, format!("bb:{l},{m}:{a}:{b}"))
    }

    /// The coprime BB code of a(π) and b(π), where π = xy and the orders of x and y are coprime.
    pub fn coprime(ring: BivariateRing, a: &Polynomial, b: &Polynomial) -> Result<Self, Error> {
        let [l, m] = ring.orders();
        if (2..=l).any(|factor| l % factor == 0 && m % factor == 0) {
            return Err(Error::NotCoprime(l, m));
        }
        Self::new(ring, substitute(ring, [a, b]), format!("coprime:{l},{m}:{a}:{b}").replace('x', "pi"))
    }

    /// The BB code of two polynomials on a twisted torus.
    pub(crate) fn twisted(torus: &TwistedTorus, a: &str, b: &str) -> Result<Self, Error> {
        let [(a, a_text), (b, b_text)] = [torus.parse(a)?, torus.parse(b)?];
        Self::new(torus.ring, [a, b], format!("twisted:{}:{a_text}:{b_text}", torus.size_text()))
    }

    /// The bicycle code with these very matrices, if there is one.
    pub fn recognise(code: &CssCode) -> Option<Self> {
        let (hx, size) = (code.checks(Pauli::X), code.n() / 2);
        let first_check = hx.rows().next().filter(|_| hx.row_count() == size)?;
        let (left, right) = first_check.split_at(first_check.partition_point(|&qubit| qubit < size));
        (1..=size).filter(|&y_order| size.is_multiple_of(y_order)).find_map(|y_order| {
            let ring = BivariateRing::new(size / y_order, y_order).ok()?;
            let [a, b] = [left, right].map(|qubits| ring.element(qubits.iter().map(|qubit| [qubit / y_order, *qubit])));
            Self::bivariate(ring, &a, &b).ok().filter(|bicycle| bicycle.code() == *code)
        })
    }

    fn new(ring: BivariateRing, polynomials: [BivariatePolynomial; 2], formula: String) -> Result<Self, Error> {
        require_size(2 * ring.size())?;
        match polynomials[0].terms().len().max(polynomials[1].terms().len()) {
            0..=MAX_TERMS => Ok(Self { ring, polynomials, formula }),
            terms => Err(Error::TooManyTerms(terms)),
        }
    }

    /// The ring of the polynomials. For GB and UB codes y has order 1. A twisted torus gets a ring of the same group
    /// without a twist, whose x and y are not those of its formula.
    pub fn ring(&self) -> BivariateRing {
        self.ring
    }

    /// The polynomials of A and B.
    pub fn polynomials(&self) -> &[BivariatePolynomial; 2] {
        &self.polynomials
    }

    /// Builds the check matrices.
    pub fn code(&self) -> CssCode {
        TwoBlock::from(self).code()
    }
}

impl From<&Bicycle> for TwoBlock {
    fn from(bicycle: &Bicycle) -> Self {
        let ring = bicycle.ring();
        let permutation = |&term: &[usize; 2]| ring.matrix(&ring.element([term])).rows().map(|row| row[0]).collect();
        let terms =
            bicycle.polynomials().each_ref().map(|polynomial| polynomial.terms().iter().map(permutation).collect());
        Self { size: ring.size(), terms }
    }
}

/// Replaces x with xy, which changes nothing where y has order 1.
fn substitute(ring: BivariateRing, polynomials: [&Polynomial; 2]) -> [BivariatePolynomial; 2] {
    polynomials.map(|polynomial| ring.element(polynomial.exponents().map(|exponent| [exponent, exponent])))
}

impl fmt::Display for Bicycle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.formula)
    }
}
