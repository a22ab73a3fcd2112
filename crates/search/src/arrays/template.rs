//! Where the terms of an array stand, and which of their products cancel.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use smallvec::SmallVec;

use super::congruences::Solutions;
use crate::Random;

/// The attempts to pair the products of two rows.
const PAIRINGS: usize = 100;
/// The sets of columns that a row chooses from.
const LAYOUTS: usize = 40;
/// Modulo so large a prime, two exponents agree only where the equations make them.
const LARGE_PRIME: usize = 1_000_003;

/// A monomial of A or B, whose exponent is still open.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) row: usize,
    /// Among those of its own half.
    pub(super) column: usize,
    pub(super) is_of_b: bool,
}

pub(super) struct Template {
    /// Row by row.
    pub(super) terms: Vec<Term>,
    /// The exponents of the terms for which the checks commute.
    pub(super) exponents: Solutions,
    pub(super) neighbours: Neighbours,
}

impl Template {
    /// A random one with so many rows, and one column more in each half. `modulus` is the greatest order of an element.
    pub(super) fn draw(rows: usize, weight: usize, modulus: usize, random: &mut Random) -> Option<Self> {
        let terms = layout(rows, weight, random)?;
        let mut equations = Vec::new();
        for second in 0..rows {
            let so_far = &terms[..(second + 1) * weight];
            equations.iter_mut().for_each(|equation: &mut Vec<i64>| equation.resize(so_far.len(), 0));
            for first in 0..second {
                let mut products = products(so_far, first, second);
                // Nearly all templates force a cycle of length 4, so each pair of rows is chosen until it does not.
                equations = (0..PAIRINGS).find_map(|_| {
                    products.shuffle(random);
                    let pairs = products.chunks(2).map(|pair| equation(pair[0], pair[1], so_far.len()));
                    let all: Vec<_> = equations.iter().cloned().chain(pairs).collect();
                    let generic = Solutions::new(&all, so_far.len(), LARGE_PRIME).draw(LARGE_PRIME, random);
                    let difference =
                        |own: usize, other: usize| (generic[own] + LARGE_PRIME - generic[other]) % LARGE_PRIME;
                    (!Neighbours::new(so_far).have_four_cycle(difference)).then_some(all)
                })?;
            }
        }
        equations.extend(
            gauge(&terms).into_iter().map(|fixed| (0..terms.len()).map(|term| i64::from(term == fixed)).collect()),
        );
        Some(Self {
            exponents: Solutions::new(&equations, terms.len(), modulus),
            neighbours: Neighbours::new(&terms),
            terms,
        })
    }
}

/// The places of each term of one row and each of another that it is multiplied by.
fn products(terms: &[Term], first: usize, second: usize) -> Vec<[usize; 2]> {
    let meet = |own: Term, other: Term| {
        (own.row, other.row, own.column) == (first, second, other.column) && own.is_of_b != other.is_of_b
    };
    all_pairs(terms.len()).filter(|&[own, other]| meet(terms[own], terms[other])).collect()
}

fn all_pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(move |own| (0..count).map(move |other| [own, other]))
}

/// It says that two products are equal.
fn equation(first: [usize; 2], second: [usize; 2], count: usize) -> Vec<i64> {
    let mut equation = vec![0; count];
    first.iter().for_each(|&term| equation[term] += 1);
    second.iter().for_each(|&term| equation[term] -= 1);
    equation
}

/// For any two rows, and for each row with itself, the places of the terms that stand in one column.
pub(super) struct Neighbours(Vec<Vec<[usize; 2]>>);

impl Neighbours {
    fn new(terms: &[Term]) -> Self {
        let mut by_rows: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for [own, other] in all_pairs(terms.len()) {
            let (first, second) = (terms[own], terms[other]);
            if own != other
                && first.row <= second.row
                && (first.column, first.is_of_b) == (second.column, second.is_of_b)
            {
                by_rows.entry((first.row, second.row)).or_default().push([own, other]);
            }
        }
        Self(by_rows.into_values().collect())
    }

    /// Whether two checks of a type share two qubits, or two terms cancel. Such codes seldom have a good distance.
    pub(super) fn have_four_cycle(&self, difference: impl Fn(usize, usize) -> usize) -> bool {
        self.0.iter().any(|pairs| {
            let differences: SmallVec<[usize; 16]> = pairs.iter().map(|&[own, other]| difference(own, other)).collect();
            (1..differences.len()).any(|place| differences[..place].contains(&differences[place]))
        })
    }
}

/// A and B have their terms in the same places, which gives any two rows an even number of products. Each row takes
/// columns that have few terms so far. It may not meet another row just once, as that one pair of products would force
/// a cycle of length 4.
fn layout(rows: usize, weight: usize, random: &mut Random) -> Option<Vec<Term>> {
    let mut terms: Vec<Term> = Vec::new();
    for row in 0..rows {
        let in_column = |column: usize| terms.iter().filter(move |term| term.column == column && !term.is_of_b);
        let draw = |_| {
            let mut columns: Vec<_> = (0..=rows).collect();
            columns.shuffle(random);
            columns.into_iter().cycle().take(weight / 2).collect::<Vec<_>>()
        };
        let met = |columns: &[usize]| {
            columns.iter().flat_map(|&column| in_column(column)).map(|term| term.row).collect::<Vec<_>>()
        };
        let fits =
            |columns: &Vec<usize>| (0..row).all(|other| met(columns).iter().filter(|&&own| own == other).count() != 1);
        let columns = (0..LAYOUTS).map(draw).filter(fits).min_by_key(|columns| met(columns).len())?;
        terms.extend(columns.into_iter().flat_map(|column| [false, true].map(|is_of_b| Term { row, column, is_of_b })));
    }
    Some(terms)
}

/// The places of terms that may as well be 1, since shifting the checks of a row or the qubits of a column only
/// renumbers the code. They are a spanning tree of the rows and columns of A, and one term of B.
fn gauge(terms: &[Term]) -> Vec<usize> {
    let (mut rows, mut columns) = (vec![0], Vec::new());
    let mut fixed = Vec::from_iter(terms.iter().position(|term| term.is_of_b));
    while let Some(place) =
        terms.iter().position(|term| !term.is_of_b && rows.contains(&term.row) != columns.contains(&term.column))
    {
        rows.push(terms[place].row);
        columns.push(terms[place].column);
        fixed.push(place);
    }
    fixed
}
