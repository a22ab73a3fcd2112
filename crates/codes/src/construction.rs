//! Reads the name or the formula of a code of any family.

use std::ops::RangeInclusive;
use std::str::FromStr;

use polyring::{BivariatePolynomial, BivariateRing};

use crate::{Bicycle, CssCode, Error, Lattice, TwoBlock, catalogue, lifted};

/// A code, with what its name or formula says about it.
///
/// | Family | Formula | Example |
/// |---|---|---|
/// | [`Bicycle`] | see there | `bb144`, `ub:63:1+x+x^6:3` |
/// | [`Lattice`] | `surface:D`, `toric:D`, `colour:D` | `surface:5` |
/// | [lifted product](CssCode::lifted_product) | `lp:SIZE:A[:B]`, with `/` between rows | `lp:5:1,x,x^2/1,x^2,x^4` |
/// | the same with B not transposed: H_X = \[A ⊗ I, I ⊗ B\] | `ghp:SIZE:A:B` | `ghp:5:1+x^4:x+x^2` |
/// | quasi-cyclic, as the two arrays of polynomials | `qc:SIZE:HX:HZ` | `qc:5:1+x^4,x+x^2:x^3+x^4,1+x` |
/// | [two-block group code](TwoBlock::over_group) | `2bga:GROUP:A:B` | `2bga:D6:1+a^4:1+a+ba^2` |
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Construction {
    /// The checks.
    pub css: CssCode,
    /// The text, with a catalogue name replaced by its formula.
    pub formula: String,
    /// The polynomials of a bicycle code.
    pub bicycle: Option<Bicycle>,
    /// The terms of a bicycle code or a two-block group code.
    pub two_block: Option<TwoBlock>,
    /// The bounds on the distance, where the family or the catalogue gives any.
    pub distance: Option<RangeInclusive<usize>>,
}

impl Construction {
    /// The words that a formula may start with, but for `ghp`, `twisted` and `qc`.
    pub const FAMILIES: [&str; 10] = ["ub", "gb", "bb", "coprime", "surface", "toric", "colour", "color", "lp", "2bga"];

    /// The other words that a formula may start with.
    #[doc(hidden)]
    pub const FURTHER_FAMILIES: [&str; 3] = ["ghp", "twisted", "qc"];

    fn plain(text: &str, css: CssCode) -> Self {
        let distance = catalogue::all().find(|entry| entry.formula() == text).map(|entry| entry.distance());
        Self { css, formula: text.into(), bicycle: None, two_block: None, distance }
    }

    fn of_bicycle(bicycle: Bicycle) -> Self {
        let plain = Self::plain(&bicycle.to_string(), bicycle.code());
        Self { two_block: Some(TwoBlock::from(&bicycle)), bicycle: Some(bicycle), ..plain }
    }
}

impl FromStr for Construction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = catalogue::expand(text);
        let fields: Vec<_> = text.split(':').map(str::trim).collect();
        let malformed = |expected| Error::Formula { text: text.into(), expected };
        let on_lattice = |lattice: Lattice, expected| {
            let [_, distance] = fields[..] else { return Err(malformed(expected)) };
            let distance = distance.parse().map_err(|_| malformed(expected))?;
            Ok(Self { distance: Some(distance..=distance), ..Self::plain(text, lattice.code(distance)?) })
        };
        match fields[..] {
            ["surface", ..] => on_lattice(Lattice::Surface, "surface:D, such as surface:5"),
            ["toric", ..] => on_lattice(Lattice::Toric, "toric:D, such as toric:4"),
            ["colour" | "color", ..] => on_lattice(Lattice::Colour, "colour:D, such as colour:5"),
            ["lp", ..] => {
                let malformed = || malformed("lp:SIZE:A or lp:SIZE:A:B, such as lp:5:1,x,x^2/1,x^2,x^4");
                let ([_, size, a @ b] | [_, size, a, b]) = fields[..] else { return Err(malformed()) };
                let ring = ring(size).ok_or_else(malformed)??;
                Ok(Self::plain(text, CssCode::lifted_product(ring, &rows(ring, a)?, &rows(ring, b)?)?))
            }
            ["ghp", ..] => {
                let malformed = || malformed("ghp:SIZE:A:B, such as ghp:5:1+x^4:x+x^2");
                let [_, size, a, b] = fields[..] else { return Err(malformed()) };
                let ring = ring(size).ok_or_else(malformed)??;
                // The lifted product transposes B, which this undoes.
                let b = lifted::transposed(ring, &rows(ring, b)?)?;
                Ok(Self::plain(text, CssCode::lifted_product(ring, &rows(ring, a)?, &b)?))
            }
            ["qc", ..] => {
                let malformed = || malformed("qc:SIZE:HX:HZ, such as qc:5:1+x^4,x+x^2:x^3+x^4,1+x");
                let [_, size, hx, hz] = fields[..] else { return Err(malformed()) };
                let ring = ring(size).ok_or_else(malformed)??;
                Ok(Self::plain(text, lifted::quasi_cyclic(ring, &rows(ring, hx)?, &rows(ring, hz)?)?))
            }
            ["2bga", group, a, b] => {
                let two_block = TwoBlock::over_group(&group.parse()?, a, b)?;
                let plain = Self::plain(text, two_block.code());
                Ok(Self { two_block: Some(two_block), ..plain })
            }
            ["2bga", ..] => Err(malformed("2bga:GROUP:A:B, such as 2bga:D6:1+a^4:1+a+ba^2")),
            _ => text.parse().map(Self::of_bicycle),
        }
    }
}

/// From `L` or `L,M`. `None` if the text is neither.
fn ring(size: &str) -> Option<Result<BivariateRing, polyring::Error>> {
    let (x_order, y_order) = size.split_once(',').unwrap_or((size, "1"));
    Some(BivariateRing::new(x_order.trim().parse().ok()?, y_order.trim().parse().ok()?))
}

fn rows(ring: BivariateRing, text: &str) -> Result<Vec<Vec<BivariatePolynomial>>, polyring::Error> {
    text.split(['/', ';']).map(|row| row.split(',').map(|entry| ring.parse(entry)).collect()).collect()
}
