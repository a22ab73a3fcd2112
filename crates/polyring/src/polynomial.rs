use std::ops::{Add, Mul};
use std::{fmt, mem};

use gf2::words;

use crate::text;

/// A polynomial in F₂\[x\]. A [`CyclicRing`](crate::CyclicRing) builds one from text or from exponents.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Polynomial {
    // The last word is never zero, so equal polynomials have equal words.
    coefficients: Vec<u64>,
}

impl Polynomial {
    /// The polynomial 0.
    pub fn zero() -> Self {
        Self::default()
    }

    /// The polynomial 1.
    pub fn one() -> Self {
        Self::from_exponents([0])
    }

    pub(crate) fn from_exponents(exponents: impl IntoIterator<Item = usize>) -> Self {
        let mut coefficients = Vec::new();
        for exponent in exponents {
            coefficients.resize(coefficients.len().max(words::count(exponent + 1)), 0);
            words::flip(&mut coefficients, exponent);
        }
        let mut polynomial = Self { coefficients };
        polynomial.trim();
        polynomial
    }

    /// The exponents of the terms, ascending.
    pub fn exponents(&self) -> impl Iterator<Item = usize> + '_ {
        words::support(&self.coefficients)
    }

    /// The highest exponent, or `None` for 0.
    pub fn degree(&self) -> Option<usize> {
        self.coefficients.last().map(|top| (self.coefficients.len() - 1) * 64 + top.ilog2() as usize)
    }

    /// The number of terms.
    pub fn weight(&self) -> usize {
        words::weight(&self.coefficients)
    }

    /// The quotient and the remainder, or `None` if `divisor` is 0.
    pub fn div_rem(&self, divisor: &Self) -> Option<(Self, Self)> {
        let divisor_degree = divisor.degree()?;
        let (mut quotient, mut remainder) = (Vec::new(), self.clone());
        while let Some(shift) = remainder.degree().and_then(|degree| degree.checked_sub(divisor_degree)) {
            remainder.add_shifted(divisor, shift);
            quotient.push(shift);
        }
        Some((Self::from_exponents(quotient), remainder))
    }

    /// The greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        let (mut larger, mut smaller) = (self.clone(), other.clone());
        while let Some((_, remainder)) = larger.div_rem(&smaller) {
            larger = mem::replace(&mut smaller, remainder);
        }
        larger
    }

    fn add_shifted(&mut self, other: &Self, shift: usize) {
        let offset = shift / 64;
        self.coefficients.resize(self.coefficients.len().max(offset + other.coefficients.len() + 1), 0);
        for (index, &word) in other.coefficients.iter().enumerate() {
            let wide = u128::from(word) << (shift % 64);
            self.coefficients[offset + index] ^= wide as u64;
            self.coefficients[offset + index + 1] ^= (wide >> 64) as u64;
        }
        self.trim();
    }

    fn trim(&mut self) {
        while self.coefficients.last() == Some(&0) {
            self.coefficients.pop();
        }
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let mut sum = self.clone();
        sum.add_shifted(other, 0);
        sum
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = Polynomial::zero();
        self.exponents().for_each(|shift| product.add_shifted(other, shift));
        product
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&text::print(["x"], self.exponents().map(|exponent| [exponent])))
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Polynomial({self})")
    }
}
