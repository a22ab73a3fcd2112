//! The built-in groups of each order.
//!
//! A solvable group has a normal subgroup N of some prime index p, and so is a [cyclic extension](codes::Group) of it.
//! So the groups of an order come from those of smaller orders, with a sample of their automorphisms. Groups with a
//! short name are tried first, and of those with one [fingerprint](Table::fingerprint) the first is kept.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use codes::Group;
use rand::SeedableRng;
use rayon::prelude::*;
use resources::Deadline;

use super::automorphisms::Automorphism;
use super::{Table, is_prime};
use crate::Random;

/// For each normal subgroup. That finds nearly all groups, such as 255 of the 256 non-abelian ones of order 64.
const AUTOMORPHISM_DRAWS: usize = 150;
/// Those that are no metacyclic groups.
const PERMUTATION_GROUPS: [(&str, usize); 4] = [("A4", 12), ("S4", 24), ("A5", 60), ("S5", 120)];

/// The names of the non-abelian groups of one order. `None` if the deadline came first.
pub(crate) fn non_abelian(order: usize, deadline: Deadline) -> Option<Vec<String>> {
    let mut library = BTreeMap::new();
    for divisor in (1..=order).filter(|&divisor| order.is_multiple_of(divisor)) {
        let groups = of_order(divisor, &library, deadline);
        library.insert(divisor, groups);
    }
    let is_abelian = |member: &Member| member.generators.iter().all(|&generator| member.table.is_central(generator));
    let names = library.remove(&order)?.into_iter().filter(|member| !is_abelian(member)).map(|member| member.name);
    (!deadline.has_passed()).then(|| names.collect())
}

struct Member {
    name: String,
    table: Table,
    generators: Vec<usize>,
}

impl Member {
    /// `None` if it has too many generators for a formula.
    fn parse(name: String) -> Option<Self> {
        let group: Group = name.parse().ok()?;
        let table = Table::new(group.order(), |left, right| group.mul(left, right));
        Some(Self { name, table, generators: group.generators().to_vec() })
    }
}

/// `smaller` has the groups of each proper divisor.
fn of_order(order: usize, smaller: &BTreeMap<usize, Vec<Member>>, deadline: Deadline) -> Vec<Member> {
    let mut names = single_factors(order);
    for (&divisor, groups) in smaller.iter().filter(|&(&divisor, _)| divisor > 1 && order.is_multiple_of(divisor)) {
        let products = groups.iter().filter(|group| !group.name.contains('.'));
        let factors = single_factors(order / divisor);
        names.extend(products.flat_map(|group| factors.iter().map(move |factor| format!("{}x{factor}", group.name))));
    }
    names.sort_by_key(String::len);
    let in_time = |_: &_| !deadline.has_passed();
    let with_fingerprint = |name: String| Some((Member::parse(name.clone())?.table.fingerprint(), name));
    let mut candidates: Vec<_> = names.into_par_iter().filter(in_time).filter_map(with_fingerprint).collect();

    let normal = smaller
        .iter()
        .filter(|&(&divisor, _)| divisor > 1 && order.is_multiple_of(divisor) && is_prime(order / divisor));
    let normal: Vec<_> = normal.flat_map(|(_, groups)| groups).collect();
    let extended = normal.into_par_iter().filter(|_| !deadline.has_passed());
    let mut extended: Vec<_> =
        extended.flat_map_iter(|group| extensions(group, order / group.table.order(), deadline)).collect();
    extended.sort_by_key(|(_, name)| name.len());
    candidates.extend(extended);

    let mut seen = HashSet::new();
    candidates.retain(|(fingerprint, _)| seen.insert(*fingerprint));
    candidates.into_par_iter().filter(|_| !deadline.has_passed()).filter_map(|(_, name)| Member::parse(name)).collect()
}

/// The cyclic, dihedral, metacyclic, alternating and symmetric groups of this order.
fn single_factors(order: usize) -> Vec<String> {
    let mut names = vec![format!("C{order}")];
    names.extend((order.is_multiple_of(2) && order >= 6).then(|| format!("D{}", order / 2)));
    names.extend(PERMUTATION_GROUPS.iter().filter(|group| group.1 == order).map(|group| group.0.to_owned()));
    for m in (3..order).filter(|&m| order.is_multiple_of(m)) {
        let n = order / m;
        let fits = |&r: &usize| (0..n).fold(1, |power, _| power * r % m) == 1;
        names.extend((2..m).filter(fits).map(|r| format!("M{m},{n},{r}")));
    }
    names
}

/// The fingerprints and names of extensions of a prime index.
fn extensions(Member { name, table, generators }: &Member, index: usize, deadline: Deadline) -> Vec<(u64, String)> {
    let (order, words) = (table.order(), table.words(generators));
    let mut random = Random::seed_from_u64(0);
    let identity: Automorphism = (0..order).collect();
    let sample = table.automorphisms(AUTOMORPHISM_DRAWS, &mut random);
    let images = |action: &Automorphism| generators.iter().map(|&generator| action[generator]).collect::<Vec<_>>();
    let inner: Vec<Vec<_>> =
        (0..order).map(|by| generators.iter().map(|&element| table.conjugate(element, by)).collect()).collect();

    let mut tried = BTreeSet::new();
    let mut found = Vec::new();
    for drawn in [identity].into_iter().chain(sample).take_while(|_| !deadline.has_passed()) {
        // Few automorphisms are inner after `index` steps, but each has a power that is.
        let powers = std::iter::successors(Some(drawn.clone()), |power| Some(compose(power, &drawn)));
        let mut with_repeats =
            powers.map(|action| ((1..index).fold(action.clone(), |power, _| compose(&power, &action)), action));
        let (repeated, action) =
            with_repeats.find(|(repeated, _)| inner.contains(&images(repeated))).expect("a power is the identity");
        // An inner automorphism on top gives the same groups again.
        let variants = (0..order)
            .map(|by| images(&action).into_iter().map(|image| table.conjugate(image, by)).collect::<Vec<_>>());
        if !tried.insert(variants.min()) {
            continue;
        }
        for power in (0..order).filter(|&power| action[power] == power && inner[power] == images(&repeated)) {
            let text = images(&action).into_iter().map(|image| &*words[image]).collect::<Vec<_>>().join(",");
            let ending = if power == 0 { String::new() } else { format!(";{}", words[power]) };
            found.push((extend(table, index, &action, power).fingerprint(), format!("{name}.{index}({text}{ending})")));
        }
    }
    found
}

fn compose(first: &Automorphism, second: &Automorphism) -> Automorphism {
    first.iter().map(|&element| second[element]).collect()
}

/// The table of the elements g·tⁱ, where t acts as `action` and t to the `index` is `power`.
fn extend(table: &Table, index: usize, action: &Automorphism, power: usize) -> Table {
    let order = table.order();
    let actions: Vec<_> =
        std::iter::successors(Some((0..order).collect()), |last| Some(compose(last, action))).take(index).collect();
    let parts: Vec<_> = (0..index).flat_map(|exponent| (0..order).map(move |element| (element, exponent))).collect();
    Table::new(index * order, |left, right| {
        let ((left, i), (right, j)) = (parts[left], parts[right]);
        let product = table.mul(left, actions[i][right]);
        if i + j < index { (i + j) * order + product } else { (i + j - index) * order + table.mul(product, power) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_of_groups_are_the_known_ones() {
        // OEIS A060689.
        for (order, count) in
            [(6, 1), (8, 2), (15, 0), (16, 9), (24, 12), (27, 2), (32, 44), (36, 10), (48, 47), (60, 11), (84, 13)]
        {
            assert_eq!(non_abelian(order, Deadline::default()).map(|names| names.len()), Some(count), "{order}");
        }
    }
}
