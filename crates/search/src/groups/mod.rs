//! The groups that two-block codes are built on, as tables.

mod automorphisms;
mod library;
mod table;

use codes::Group;
pub(crate) use library::non_abelian;
use polyring::BivariateRing;
pub(crate) use table::Table;

/// A group as a formula names it.
#[derive(Clone, Debug)]
pub(crate) enum Name {
    /// That of the monomials of a ring.
    Abelian(BivariateRing),
    /// A text that parses as a [`Group`].
    Other(String),
}

/// A group with what it takes to write a formula. Its elements are numbered as the qubits of the formula's blocks are.
pub(crate) struct NamedGroup {
    /// See [`Name::prefix`].
    pub(crate) prefix: String,
    pub(crate) table: Table,
    /// For each element.
    pub(crate) texts: Vec<String>,
}

/// Each abelian group of this order with at most two generators, as Z_l × Z_m where m divides l. The cyclic one is the
/// first.
pub(crate) fn abelian(order: usize) -> impl Iterator<Item = BivariateRing> {
    let y_orders = (1..=order.isqrt()).filter(move |y_order| order.is_multiple_of(y_order * y_order));
    y_orders.filter_map(move |y_order| BivariateRing::new(order / y_order, y_order).ok())
}

/// For a number above 1.
pub(crate) fn is_prime(number: usize) -> bool {
    (2..number).all(|factor| !number.is_multiple_of(factor))
}

/// `L,M`, or `L` for a cyclic group.
pub(crate) fn size_text(ring: BivariateRing) -> String {
    match ring.orders() {
        [x_order, 1] => x_order.to_string(),
        [x_order, y_order] => format!("{x_order},{y_order}"),
    }
}

impl Name {
    /// What a two-block code's formula has before its polynomials, such as `bb:12,6`.
    pub(crate) fn prefix(&self) -> String {
        match self {
            Self::Abelian(ring) => format!("{}:{}", if ring.orders()[1] == 1 { "gb" } else { "bb" }, size_text(*ring)),
            Self::Other(name) => format!("2bga:{name}"),
        }
    }

    pub(crate) fn group(&self) -> NamedGroup {
        let (table, texts) = match self {
            Self::Abelian(ring) => {
                let [x_order, y_order] = ring.orders();
                let sum = |a: usize, b: usize| (a / y_order + b / y_order) % x_order * y_order + (a + b) % y_order;
                let texts = (0..ring.size()).map(|element| ring.element([[element / y_order, element]]).to_string());
                (Table::new(ring.size(), sum), texts.collect())
            }
            Self::Other(name) => {
                let group: Group = name.parse().expect("the library's names parse");
                let table = Table::new(group.order(), |left, right| group.mul(left, right));
                let words = table.words(group.generators());
                (table, words)
            }
        };
        NamedGroup { prefix: self.prefix(), table, texts }
    }
}
