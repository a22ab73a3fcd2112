//! Arrays of circulants, which have a higher rate than two blocks can give.
//!
//! A and B are arrays of polynomials with J rows and J + 1 columns, and Ā has every exponent negated. Then H_X = \[A,
//! B\] and H_Z = \[B̄, Ā\] leave at least one qubit in J + 1 to be logical. X row i commutes with Z row j if the
//! products Aᵢ·Bⱼ and Bᵢ·Aⱼ cancel, over all columns. For i = j they do by themselves. For the other pairs a [template]
//! chooses which product cancels which, as in the pair partitions of Okada and Kasai (arXiv:2607.14091). Each choice is
//! a linear equation in four exponents, and about five exponents stay free.
//!
//! A row of the search is a random template with random solutions. There is no end to those.

mod congruences;
mod template;

use std::ops::ControlFlow;

use gf2::SparseMatrix;
use polyring::BivariateRing;
use rand::SeedableRng;

use self::template::{Template, Term};
use crate::Random;
use crate::groups::{Name, NamedGroup, Table, size_text};
use crate::hunt::{Candidate, Judge, Space};

const DRAWS_PER_TEMPLATE: usize = 10_000;

pub(crate) struct Arrays {
    ring: BivariateRing,
    rows: usize,
    weight: usize,
    table: Table,
    /// The text of each element.
    texts: Vec<String>,
}

impl Arrays {
    pub(crate) fn new(ring: BivariateRing, rows: usize, weight: usize) -> Self {
        let NamedGroup { table, texts, .. } = Name::Abelian(ring).group();
        Self { ring, rows, weight, table, texts }
    }
}

impl Space for Arrays {
    fn row_count(&self) -> usize {
        usize::MAX
    }

    fn row_size(&self) -> usize {
        DRAWS_PER_TEMPLATE
    }

    fn search_row(&self, row: usize, judge: &mut Judge) -> ControlFlow<()> {
        let mut random = Random::seed_from_u64(row as u64);
        let [x_order, y_order] = self.ring.orders();
        let Some(template) = Template::draw(self.rows, self.weight, x_order, &mut random) else {
            return ControlFlow::Continue(());
        };
        for _ in 0..DRAWS_PER_TEMPLATE {
            let [of_x, of_y] = [x_order, y_order].map(|order| template.exponents.draw(order, &mut random));
            let elements: Vec<_> = of_x.iter().zip(of_y).map(|(i, j)| i * y_order + j).collect();
            if !template
                .neighbours
                .have_four_cycle(|own, other| self.table.mul(elements[own], self.table.inverse(elements[other])))
            {
                let array = Array { arrays: self, terms: &template.terms, elements };
                judge.consider(&array)?;
            }
        }
        ControlFlow::Continue(())
    }
}

struct Array<'a> {
    arrays: &'a Arrays,
    terms: &'a [Term],
    /// For each term.
    elements: Vec<usize>,
}

impl Array<'_> {
    /// The row, the column and the element of each term of H_X, or of H_Z.
    fn entries(&self, is_z: bool) -> impl Iterator<Item = (usize, usize, usize)> {
        self.terms.iter().zip(&self.elements).map(move |(term, &element)| {
            let half = usize::from(term.is_of_b != is_z);
            let element = if is_z { self.arrays.table.inverse(element) } else { element };
            (term.row, half * (self.arrays.rows + 1) + term.column, element)
        })
    }
}

impl Candidate for Array<'_> {
    fn checks(&self) -> [SparseMatrix; 2] {
        let Arrays { table, rows, weight, .. } = self.arrays;
        let size = table.order();
        [false, true].map(|is_z| {
            let entries: Vec<_> = self.entries(is_z).collect();
            let checks = entries.chunks(*weight).flat_map(|row| {
                (0..size).map(move |shift| {
                    row.iter().map(move |&(_, column, element)| column * size + table.mul(element, shift))
                })
            });
            SparseMatrix::from_rows(2 * (rows + 1) * size, checks).expect("the columns are elements")
        })
    }

    fn formula(&self) -> String {
        let Arrays { ring, rows, texts, .. } = self.arrays;
        let [hx, hz] = [false, true].map(|is_z| {
            let mut cells = vec![vec![Vec::new(); 2 * (rows + 1)]; *rows];
            self.entries(is_z).for_each(|(row, column, element)| cells[row][column].push(&*texts[element]));
            let cell = |terms: &Vec<&str>| if terms.is_empty() { "0".to_owned() } else { terms.join("+") };
            cells.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(",")).collect::<Vec<_>>().join("/")
        });
        format!("qc:{}:{hx}:{hz}", size_text(*ring))
    }
}
