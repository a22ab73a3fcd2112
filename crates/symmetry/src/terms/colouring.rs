//! Gives each class a term, such that classes which meet on a check or a qubit differ.
//!
//! In a product code the classes of A are the edges of a bipartite graph, and so are those of B. By Kőnig's theorem the
//! greatest degree is then enough terms, and swapping two terms along a chain of classes always frees one.

use std::collections::{BTreeMap, BTreeSet};

use super::classes::Classes;

/// For each class, those that it meets.
type Conflicts = BTreeMap<usize, BTreeSet<usize>>;
type Colours = BTreeMap<usize, usize>;

/// The terms of A and of B, and the term of each gate. `None` if more would be needed than meet at any one place.
pub(super) fn terms(classes: &Classes) -> Option<([usize; 2], Vec<usize>)> {
    let gate_count = classes.gates.all.len();
    let mut conflicts = [Conflicts::new(), Conflicts::new()];
    let mut counts = [0; 2];
    for gate in 0..gate_count {
        let block = usize::from(classes.is_of_b(gate));
        let (of_check, on_qubit) = classes.gates.beside(gate);
        for beside in [of_check.collect(), on_qubit.to_vec()] {
            let rivals =
                beside.into_iter().filter(|&other| other != gate && classes.is_of_b(other) == classes.is_of_b(gate));
            counts[block] = counts[block].max(rivals.clone().count() + 1);
            conflicts[block]
                .entry(classes.class_of(gate))
                .or_default()
                .extend(rivals.map(|other| classes.class_of(other)));
        }
    }
    let (of_a, of_b) = (colour(&conflicts[0], counts[0])?, colour(&conflicts[1], counts[1])?);
    let term = |gate: usize| match classes.is_of_b(gate) {
        false => of_a[&classes.class_of(gate)],
        true => counts[0] + of_b[&classes.class_of(gate)],
    };
    Some((counts, (0..gate_count).map(term).collect()))
}

fn colour(conflicts: &Conflicts, count: usize) -> Option<Colours> {
    let mut colours = Colours::new();
    for (&class, rivals) in conflicts {
        // A pair of equal colours asks for one that is free as it is.
        let pairs = (0..count).flat_map(|step| (0..count).map(move |wanted| [wanted, (wanted + step) % count]));
        let ([wanted, other], chain) =
            pairs.into_iter().find_map(|pair| Some((pair, chain(conflicts, &colours, rivals, pair)?)))?;
        for member in chain {
            colours.entry(member).and_modify(|colour| *colour = wanted + other - *colour);
        }
        colours.insert(class, wanted);
    }
    Some(colours)
}

/// The classes that must swap two colours so that no rival has the first. `None` if that would give it to another
/// rival.
fn chain(
    conflicts: &Conflicts,
    colours: &Colours,
    rivals: &BTreeSet<usize>,
    [wanted, other]: [usize; 2],
) -> Option<BTreeSet<usize>> {
    let has = |class: &usize, colour: usize| colours.get(class) == Some(&colour);
    let mut pending: Vec<_> = rivals.iter().copied().filter(|rival| has(rival, wanted)).collect();
    let mut chain = BTreeSet::new();
    while let Some(class) = pending.pop() {
        if has(&class, other) && rivals.contains(&class) {
            return None;
        }
        if chain.insert(class) {
            pending.extend(conflicts[&class].iter().filter(|next| has(next, wanted) || has(next, other)));
        }
    }
    Some(chain)
}
