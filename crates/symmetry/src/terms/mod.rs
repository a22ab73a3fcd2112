//! Finds the two-block form of a code: H_X = \[A, B\] and H_Z = \[Bᵀ, Aᵀ\], with A = A₁ + A₂ + … and B = B₁ + B₂ + ….
//!
//! Call each one in a matrix a *gate*. In that form an X check and a Z check share their qubits in pairs, one of each
//! block. The four gates make a *square*, whose opposite sides are of the same term:
//!
//! ```text
//!   X check ── Aᵢ ── left qubit
//!      │                 │
//!      Bⱼ                Bⱼ
//!      │                 │
//! right qubit ── Aᵢ ── Z check
//! ```
//!
//! So gates are joined into [classes], of which no check and no qubit may have one twice:
//!
//! | Step | Joins | Classes of the gross code |
//! |---|---|---|
//! | The start | | 864 |
//! | Two checks share just two qubits | The opposite sides of that square | 18 |
//! | A symmetry allows it | Each gate and its image | 6 |
//! | Two checks share more qubits | The sides of squares that fit, by a guess if several do | 6 |
//! | [Colouring](colouring) | Whatever is left, into as few terms as a check has gates | 6 |
//!
//! The squares alone are what a schedule needs. Symmetries only make the terms those of the formula, with all checks
//! alike. A hypergraph or lifted product has such squares too, though its terms do not reach every check.

mod classes;
mod colouring;

use std::collections::BTreeMap;

use codes::{CssCode, Pauli};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use self::classes::{Classes, Gates};
use crate::Symmetry;

/// A wrong guess spoils an attempt. Every other one does without symmetries, of which a code may have too many.
const ATTEMPTS: usize = 16;
const SYMMETRIES_PER_ATTEMPT: usize = 200;
/// A code with more pairs of an X gate and a Z gate on one qubit is not looked at.
const MOST_CROSSINGS: usize = 2_000_000;
/// Two checks that share more qubits than this have too many ways to pair them.
const MOST_SHARED: usize = 16;

/// The X gate and the Z gate on a qubit that two checks share.
type Crossing = [usize; 2];

/// A term for each gate, such that any X check and Z check share their qubits in squares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terms {
    counts: [usize; 2],
    of_gates: [Vec<Vec<usize>>; 2],
}

impl Terms {
    /// `None` if the code has no such form, or in rare cases if every guess fails. The answer is the same on any machine.
    pub fn find(code: &CssCode, symmetry: Option<&Symmetry>) -> Option<Self> {
        let gates = Gates::new(code);
        let (squares, mut ambiguous): (Vec<_>, Vec<_>) =
            overlaps(&gates)?.into_iter().partition(|shared| shared.len() == 2);
        let mut forced = Classes::new(&gates);
        if !squares.iter().all(|square| forced.join_square(square[0], square[1])) {
            return None;
        }
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        (0..ATTEMPTS).find_map(|attempt| {
            let mut classes = forced.clone();
            if let Some(symmetry) = symmetry.filter(|_| attempt % 2 == 0) {
                join_images(&mut classes, symmetry, &mut random);
            }
            ambiguous.iter_mut().for_each(|shared| shared.shuffle(&mut random));
            pair_up(&mut classes, ambiguous.clone())?;
            classes.orient();
            let (counts, terms) = colouring::terms(&classes)?;
            Some(Self { counts, of_gates: [Pauli::X, Pauli::Z].map(|pauli| gates.by_check(pauli, &terms)) })
        })
    }

    /// How many terms A and B have.
    pub fn counts(&self) -> [usize; 2] {
        self.counts
    }

    /// For each check of a type, the term through which it meets each of its qubits. Those of A are numbered first.
    pub fn of_gates(&self, pauli: Pauli) -> &[Vec<usize>] {
        &self.of_gates[pauli as usize]
    }

    /// Whether both blocks have terms, and every check that is not empty has all of them.
    pub fn is_two_block(&self) -> bool {
        let is_whole = |terms: &Vec<usize>| terms.is_empty() || terms.len() == self.counts[0] + self.counts[1];
        !self.counts.contains(&0) && self.of_gates.iter().flatten().all(is_whole)
    }
}

/// For each type, check and qubit of that check, a number that the gate shares with its images under some symmetries.
/// Those are as many as leave no check and no qubit with one number twice, so a schedule may give all gates of a number
/// one time.
pub fn gate_orbits(code: &CssCode, symmetry: Option<&Symmetry>) -> [Vec<Vec<usize>>; 2] {
    let gates = Gates::new(code);
    let mut classes = Classes::new(&gates);
    if let Some(symmetry) = symmetry {
        join_images(&mut classes, symmetry, &mut Xoshiro256PlusPlus::seed_from_u64(0));
    }
    let orbits: Vec<_> = (0..gates.all.len()).map(|gate| classes.class_of(gate)).collect();
    [Pauli::X, Pauli::Z].map(|pauli| gates.by_check(pauli, &orbits))
}

/// What each X check and Z check share, if anything.
fn overlaps(gates: &Gates) -> Option<Vec<Vec<Crossing>>> {
    if gates.on_qubit.iter().map(|[x, z]| x.len() * z.len()).sum::<usize>() > MOST_CROSSINGS {
        return None;
    }
    let mut shared: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for [x_gates, z_gates] in &gates.on_qubit {
        for (&x, &z) in x_gates.iter().flat_map(|x| z_gates.iter().map(move |z| (x, z))) {
            shared.entry((gates.all[x].check, gates.all[z].check)).or_default().push([x, z]);
        }
    }
    shared.values().all(|crossings| crossings.len() <= MOST_SHARED).then(|| shared.into_values().collect())
}

/// The shifts of a formula move every check, and mostly have longer cycles than other symmetries. So such ones come
/// first.
fn join_images(classes: &mut Classes, symmetry: &Symmetry, random: &mut Xoshiro256PlusPlus) {
    let mut symmetries: Vec<_> = symmetry.random_walk(random).take(SYMMETRIES_PER_ATTEMPT).collect();
    symmetries.sort_by_cached_key(|symmetry| std::cmp::Reverse(shortest_cycle(&symmetry.checks[0])));
    for symmetry in symmetries {
        let gates = classes.gates;
        let mut apart = (0..gates.all.len()).map(|gate| (gate, gates.image(gate, &symmetry))).peekable();
        while apart.next_if(|&(gate, image)| classes.are_joined(gate, image)).is_some() {}
        if apart.peek().is_none() {
            continue;
        }
        let mut joined = classes.clone();
        if apart.all(|(gate, image)| joined.join(gate, image)) {
            *classes = joined;
        }
    }
}

fn shortest_cycle(permutation: &[usize]) -> usize {
    let mut is_seen = vec![false; permutation.len()];
    let length = |mut point: usize| {
        let mut length = 0;
        while !std::mem::replace(&mut is_seen[point], true) {
            point = permutation[point];
            length += 1;
        }
        length
    };
    (0..permutation.len()).map(length).filter(|&length| length > 0).min().unwrap_or(0)
}

/// Splits each overlap into squares. All that is certain is done before a guess, which is then one square.
fn pair_up(classes: &mut Classes, mut open: Vec<Vec<Crossing>>) -> Option<()> {
    let mut must_guess = false;
    while !open.is_empty() {
        let mut has_progressed = false;
        for shared in &mut open {
            while let Some((first, second)) = next_square(classes, shared, std::mem::take(&mut must_guess))? {
                classes.join_square(shared[first], shared[second]).then_some(())?;
                shared.swap_remove(first.max(second));
                shared.swap_remove(first.min(second));
                has_progressed = true;
            }
        }
        open.retain(|shared| !shared.is_empty());
        must_guess = !has_progressed;
    }
    Some(())
}

/// The places of two crossings that make a square, if that is certain or a guess is wanted. `None` if one has no
/// partner.
fn next_square(classes: &Classes, shared: &[Crossing], may_guess: bool) -> Option<Option<(usize, usize)>> {
    let mut guess = None;
    for (first, &[x, z]) in shared.iter().enumerate() {
        let others = (0..shared.len()).filter(|&second| second != first);
        // A check has each class once, so a side that is joined already settles the matter.
        let is_begun =
            |&second: &usize| classes.are_joined(x, shared[second][1]) || classes.are_joined(z, shared[second][0]);
        if let Some(second) = others.clone().find(is_begun) {
            return Some(Some((first, second)));
        }
        let fits = |&second: &usize| classes.can_join(x, shared[second][1]) && classes.can_join(z, shared[second][0]);
        match others.filter(fits).collect::<Vec<_>>()[..] {
            [] => return None,
            [only] => return Some(Some((first, only))),
            [second, ..] => guess = Some((first, second)),
        }
    }
    Some(guess.filter(|_| may_guess))
}
