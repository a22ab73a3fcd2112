//! The two-block codes of one group, with few repeats.
//!
//! A code is a pair of [shapes]. It stays the same code under an automorphism of the group, when both blocks are
//! inverted, and when they change places. So A goes through one shape of each orbit, and each of those is a *row* of
//! the search. B goes through the shapes that no earlier row stands for, and that no symmetry of A maps to an earlier
//! one.

mod block;
mod pair;
mod sampled;
mod shapes;

use std::ops::ControlFlow;
use std::sync::OnceLock;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use resources::Deadline;

use self::block::{Block, Side};
use self::pair::Pair;
pub(crate) use self::sampled::SampledPairs;
use self::shapes::Shapes;
use crate::Random;
use crate::groups::{Name, NamedGroup};
use crate::hunt::{Judge, Space};

const AUTOMORPHISM_DRAWS: usize = 2000;
/// So many random automorphisms nearly always generate all. If they do not, some codes are only seen twice.
const GENERATORS: usize = 10;

pub(crate) struct Pairs {
    group: NamedGroup,
    /// Automorphisms, and each of those followed by inversion.
    symmetries: Vec<Vec<usize>>,
    shapes: [Shapes; 2],
    rows: Vec<Row>,
    /// The shapes of B, orbit by orbit, but for those that cannot give the least k. A block is built when it is first
    /// needed, so that a short search sees some codes.
    columns: Vec<(usize, OnceLock<Option<Block>>)>,
    /// For each shape of B, its place in the order of those.
    places: Vec<usize>,
    least_k: usize,
}

struct Row {
    shape: usize,
    /// Its first column.
    start: usize,
}

impl Pairs {
    /// `None` if the deadline came first.
    pub(crate) fn new(name: &Name, term_counts: [usize; 2], least_k: usize, deadline: Deadline) -> Option<Self> {
        let group = name.group();
        let table = &group.table;
        let mut random = Random::seed_from_u64(0);
        let automorphisms = table.automorphisms(AUTOMORPHISM_DRAWS, &mut random);
        let inverted = |map: &Vec<usize>| map.iter().map(|&image| table.inverse(image)).collect();
        let symmetries: Vec<Vec<usize>> = automorphisms.iter().flat_map(|map| [map.clone(), inverted(map)]).collect();
        let generators = &symmetries[..symmetries.len().min(2 * GENERATORS)];

        let shapes = term_counts.map(|count| Shapes::new(table, count));
        // The members of an orbit have annihilators of one size, so its first tells whether any is of use.
        let mut useful_orbits = |side: Side| {
            let members = &shapes[side as usize].members;
            let is_useful = |orbit: &Vec<usize>| {
                !deadline.has_passed() && Block::new(table, &members[orbit[0]], side, least_k).is_some()
            };
            let mut orbits: Vec<_> =
                orbits(&shapes[side as usize], generators).into_par_iter().filter(is_useful).collect();
            orbits.shuffle(&mut random);
            orbits
        };
        let can_swap = term_counts[0] == term_counts[1];
        let of_b = useful_orbits(Side::Right);
        let of_a = if can_swap { of_b.clone() } else { useful_orbits(Side::Left) };

        let mut places = vec![0; shapes[1].members.len()];
        of_b.iter().flatten().zip(0..).for_each(|(&shape, place)| places[shape] = place);
        let columns = of_b.iter().flatten().map(|&shape| (shape, OnceLock::new())).collect();
        let row = |orbit: &Vec<usize>| Row { shape: orbit[0], start: if can_swap { places[orbit[0]] } else { 0 } };
        let rows = of_a.iter().map(row).collect();
        (!deadline.has_passed()).then_some(Self { group, symmetries, shapes, rows, columns, places, least_k })
    }

    fn block(&self, side: Side, shape: usize) -> Option<Block> {
        Block::new(&self.group.table, &self.shapes[side as usize].members[shape], side, self.least_k)
    }
}

impl Space for Pairs {
    fn row_count(&self) -> usize {
        self.rows.len()
    }

    fn row_size(&self) -> usize {
        self.columns.len()
    }

    fn search_row(&self, row: usize, judge: &mut Judge) -> ControlFlow<()> {
        let Row { shape, start } = &self.rows[row];
        let [of_a, of_b] = &self.shapes;
        let Some(block) = self.block(Side::Left, *shape) else { return ControlFlow::Continue(()) };
        let keeping_a: Vec<_> = self.symmetries.iter().filter(|map| of_a.mapped(*shape, map) == *shape).collect();
        let mut scratch = Vec::new();
        for (other_shape, other) in &self.columns[*start..] {
            if other.get().is_none() {
                judge.check_the_time()?;
            }
            let Some(other) = other.get_or_init(|| self.block(Side::Right, *other_shape)) else { continue };
            let is_repeat =
                || keeping_a.iter().any(|map| self.places[of_b.mapped(*other_shape, map)] < self.places[*other_shape]);
            let k = block.k_with(other, self.least_k, &mut scratch);
            if k.is_some_and(|k| judge.wants(k)) && block.connects_with(other) && !is_repeat() {
                judge.consider(&Pair {
                    group: &self.group,
                    terms: [&of_a.members[*shape], &of_b.members[*other_shape]],
                })?;
            }
        }
        ControlFlow::Continue(())
    }
}

fn orbits(shapes: &Shapes, generators: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut is_seen = vec![false; shapes.members.len()];
    let mut orbits = Vec::new();
    for first in 0..is_seen.len() {
        let (mut orbit, mut pending) = (Vec::new(), vec![first]);
        while let Some(shape) = pending.pop() {
            if !std::mem::replace(&mut is_seen[shape], true) {
                orbit.push(shape);
                pending.extend(generators.iter().map(|map| shapes.mapped(shape, map)));
            }
        }
        orbits.extend((!orbit.is_empty()).then_some(orbit));
    }
    orbits
}
