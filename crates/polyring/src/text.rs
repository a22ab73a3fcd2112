//! Polynomials as text: sums of products of powers, such as `1 + x^3*y + xy^{12}`.

use crate::Error;

/// The exponents of each term, reduced modulo `orders`. Each name in `symbols` stands for the given monomial.
pub(crate) fn parse<const N: usize>(
    text: &str,
    symbols: &[(&str, [usize; N])],
    orders: [usize; N],
) -> Result<Vec<[usize; N]>, Error> {
    let terms = text.split('+').map(str::trim).filter(|&term| term != "0");
    terms
        .map(|term| parse_term(term, symbols, orders).map_err(|reason| Error::Syntax { text: text.into(), reason }))
        .collect()
}

fn parse_term<const N: usize>(
    term: &str,
    symbols: &[(&str, [usize; N])],
    orders: [usize; N],
) -> Result<[usize; N], String> {
    let mut exponents = [0; N];
    if term == "1" {
        return Ok(exponents);
    }
    let mut rest = term;
    loop {
        let Some((name, monomial)) = symbols.iter().find(|(name, _)| rest.starts_with(name)) else {
            let names: Vec<_> = symbols.iter().map(|symbol| symbol.0).collect();
            let found = if rest.is_empty() { "nothing".into() } else { format!("{rest:?}") };
            return Err(format!("expected 1 or a power of {}, found {found}", names.join(" or ")));
        };
        let power;
        (power, rest) = parse_power(rest[name.len()..].trim_start())?;
        for axis in 0..N {
            let reduced = power.rem_euclid(orders[axis] as i64) as usize;
            exponents[axis] = (exponents[axis] + monomial[axis] * reduced) % orders[axis];
        }
        if rest.is_empty() {
            return Ok(exponents);
        }
        rest = rest.strip_prefix('*').unwrap_or(rest).trim_start();
    }
}

fn parse_power(text: &str) -> Result<(i64, &str), String> {
    let Some(text) = text.strip_prefix('^').or_else(|| text.strip_prefix("**")).map(str::trim_start) else {
        return Ok((1, text));
    };
    let (number, rest) = match text.strip_prefix('{') {
        Some(inner) => inner.split_once('}').ok_or("a { is never closed")?,
        None => text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '-').unwrap_or(text.len())),
    };
    let power = number.trim().parse().map_err(|_| format!("the exponent {number:?} is not an integer below 2^63"))?;
    Ok((power, rest.trim_start()))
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
