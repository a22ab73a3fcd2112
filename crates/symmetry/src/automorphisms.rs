//! The automorphisms of a code's Tanner graph, by `canonaut`. Its vertices are the qubits, the X checks and the Z
//! checks, in that order and in three colours.

use std::collections::HashSet;

use canonaut::structs::{SparseCanonautManager, SparseGraph};
use codes::{CssCode, Pauli};
use gf2::SparseMatrix;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use tanner::Partition;

use crate::Order;

/// The library cannot be interrupted. Up to these sizes it takes about a second at worst.
const MOST_VERTICES: usize = 8_000;
const MOST_EDGES: usize = 100_000;
/// Its time grows steeply with the parts that can be swapped freely.
const MOST_REPEATS: usize = 24;
/// A random symmetry is the last one times up to this many generators.
const MOST_STEPS: usize = 16;

/// The permutations of a code's qubits that map its X checks to X checks, and its Z checks to Z checks.
#[derive(Clone, Debug)]
pub struct Symmetry {
    code: CssCode,
    /// Each permutes all vertices.
    generators: Vec<Vec<u32>>,
    order: Option<u128>,
    /// For each qubit, the first of its orbit.
    first_in_orbit: Vec<usize>,
    canonical_order: Order,
}

impl Symmetry {
    /// `None` if the code has over 8,000 qubits and checks in all, or over 100,000 ones in its matrices, or over 24 separate
    /// parts and repeated rows and columns.
    pub fn of(code: &CssCode) -> Option<Self> {
        let checks = code.checks(Pauli::X).vstack(code.checks(Pauli::Z)).expect("both have n columns");
        let vertex_count = code.n() + checks.row_count();
        if !(1..=MOST_VERTICES).contains(&vertex_count)
            || checks.entry_count() > MOST_EDGES
            || repeats(code, &checks) > MOST_REPEATS
        {
            return None;
        }
        let rows = checks.rows().zip(code.n()..);
        let edges: Vec<_> = rows.flat_map(|(qubits, check)| qubits.iter().map(move |&qubit| (qubit, check))).collect();
        let counts = [code.n(), code.checks(Pauli::X).row_count(), code.checks(Pauli::Z).row_count()];
        let colours: Vec<u32> = (0..).zip(counts).flat_map(|(colour, count)| vec![colour; count]).collect();

        let mut manager = SparseCanonautManager::new(vertex_count).with_canonization();
        let mut generators = Vec::new();
        let graph = SparseGraph::from_edges(vertex_count, &edges);
        manager.canonize_graph_with_generators(&graph, Some(&colours), |generator| generators.push(generator.to_vec()));
        Some(Self {
            code: code.clone(),
            generators,
            order: manager.group_order(),
            first_in_orbit: manager.orbits()[..code.n()].iter().map(|&first| first as usize).collect(),
            canonical_order: Order::of_vertices(manager.labeling(), code),
        })
    }

    /// How many symmetries there are, if that fits. Two equal checks may be swapped, and that counts too.
    pub fn order(&self) -> Option<u128> {
        self.order
    }

    /// The orbits of the qubits, the largest first.
    pub fn orbits(&self) -> Vec<Vec<usize>> {
        let mut orbits = vec![Vec::new(); self.code.n()];
        self.first_in_orbit.iter().enumerate().for_each(|(qubit, &first)| orbits[first].push(qubit));
        orbits.retain(|orbit| !orbit.is_empty());
        orbits.sort_by_key(|orbit| std::cmp::Reverse(orbit.len()));
        orbits
    }

    /// The order that gives the [canonical code](Self::canonical_code).
    pub fn canonical_order(&self) -> &Order {
        &self.canonical_order
    }

    /// Two codes have the same one exactly if they differ only in the order of their qubits and checks.
    pub fn canonical_code(&self) -> CssCode {
        self.canonical_order.apply(&self.code)
    }

    /// The order that turns this code into another, if there is one.
    pub fn order_into(&self, other: &Self) -> Option<Order> {
        let is_same = self.canonical_code() == other.canonical_code();
        is_same.then(|| self.canonical_order.then(&other.canonical_order.inverse()))
    }

    /// Whether some permutation of the qubits exchanges the X checks and the Z checks.
    pub fn swaps_x_and_z(&self) -> bool {
        let [hx, hz] = [Pauli::X, Pauli::Z].map(|pauli| self.code.checks(pauli));
        let exchanged = || Self::of(&CssCode::new(hz.clone(), hx.clone()).ok()?);
        (hx.row_count(), hx.entry_count()) == (hz.row_count(), hz.entry_count())
            && exchanged().is_some_and(|other| self.order_into(&other).is_some())
    }

    /// Endless random symmetries, or none if the only one is the identity.
    pub(crate) fn random_walk(&self, random: &mut impl Rng) -> impl Iterator<Item = Order> {
        let mut current: Vec<u32> = (0..self.generators.first().map_or(0, Vec::len) as u32).collect();
        std::iter::from_fn(move || {
            for _ in 0..random.random_range(1..=MOST_STEPS) {
                let generator = self.generators.choose(random)?;
                current.iter_mut().for_each(|vertex| *vertex = generator[*vertex as usize]);
            }
            Some(Order::of_vertices(&current, &self.code))
        })
    }
}

/// The separate parts of the code, and the qubits and checks that are copies of another. `checks` has both types.
fn repeats(code: &CssCode, checks: &SparseMatrix) -> usize {
    let copies = |matrix: &SparseMatrix| matrix.row_count() - matrix.rows().collect::<HashSet<_>>().len();
    part_count(checks) + copies(&checks.transpose()) + copies(code.checks(Pauli::X)) + copies(code.checks(Pauli::Z))
}

/// Into how many sets the qubits fall that no check joins. Above 1, the code is a direct sum.
pub fn part_count(checks: &SparseMatrix) -> usize {
    Partition::connecting(checks.column_count(), checks.rows()).sets().0.len()
}
