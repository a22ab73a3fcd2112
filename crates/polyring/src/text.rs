//! Polynomials as text: sums of products of powers, such as `1 + x^3*y + xy^{12}`.

use crate::{Error, sums};

/// The exponents of each term, reduced modulo `orders`. Each name in `symbols` stands for the given monomial.
pub(crate) fn parse<const N: usize>(
    text: &str,
    symbols: &[(&'static str, [usize; N])],
    orders: [usize; N],
) -> Result<Vec<[usize; N]>, Error> {
    sums::parse(text, &Monomials { symbols, orders }).map_err(|reason| Error::Syntax { text: text.into(), reason })
}

struct Monomials<'a, const N: usize> {
    symbols: &'a [(&'static str, [usize; N])],
    orders: [usize; N],
}

impl<const N: usize> sums::Terms for Monomials<'_, N> {
    type Element = [usize; N];

    fn symbols(&self) -> Vec<(&'static str, [usize; N])> {
        // In a ring of order 1, even x is 1.
        self.symbols.iter().map(|&(name, monomial)| (name, self.power(monomial, 1))).collect()
    }

    fn one(&self) -> [usize; N] {
        [0; N]
    }

    fn product(&self, left: [usize; N], right: [usize; N]) -> [usize; N] {
        std::array::from_fn(|axis| (left[axis] + right[axis]) % self.orders[axis])
    }

    fn power(&self, monomial: [usize; N], exponent: i64) -> [usize; N] {
        let reduced = |axis: usize| exponent.rem_euclid(self.orders[axis] as i64) as usize;
        std::array::from_fn(|axis| monomial[axis] * reduced(axis) % self.orders[axis])
    }
}

pub(crate) fn print<const N: usize>(names: [&str; N], terms: impl Iterator<Item = [usize; N]>) -> String {
    let print_term = |exponents: [usize; N]| {
        let powers = names.iter().zip(exponents).filter(|&(_, exponent)| exponent > 0);
        let powers =
            powers.map(|(name, exponent)| if exponent == 1 { name.to_string() } else { format!("{name}^{exponent}") });
        join_or(powers, "*", "1")
    };
    join_or(terms.map(print_term), "+", "0")
}

fn join_or(parts: impl Iterator<Item = String>, separator: &str, empty: &str) -> String {
    parts.reduce(|joined, part| joined + separator + &part).unwrap_or_else(|| empty.into())
}
