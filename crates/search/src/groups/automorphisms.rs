//! Random automorphisms. The generators get images of their own colour one by one, and a choice is taken back as soon
//! as the subgroup that they span so far is not mapped one to one.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;

use super::Table;
use crate::Random;

/// The image of each element.
pub(crate) type Automorphism = Vec<usize>;

const UNMAPPED: usize = usize::MAX;
/// Once each has been drawn this often on average, a small group of automorphisms is taken to be complete.
const REPEATS: usize = 8;

impl Table {
    /// The distinct ones among so many draws.
    pub(crate) fn automorphisms(&self, draws: usize, random: &mut Random) -> Vec<Automorphism> {
        let search = Search { table: self, generators: self.few_generators(), colours: self.colours() };
        let mut seen = BTreeSet::new();
        let mut found = Vec::new();
        for drawn in 0..draws {
            if drawn > REPEATS * (found.len() + 1) {
                break;
            }
            let automorphism = search.complete(&mut Vec::new(), random).expect("the identity is one");
            if seen.insert(automorphism.clone()) {
                found.push(automorphism);
            }
        }
        found
    }

    /// Each is the one that adds most.
    fn few_generators(&self) -> Vec<usize> {
        let mut generators = Vec::new();
        while self.span(&generators).weight() < self.order() {
            let size_with = |&element: &usize| self.span(&[&generators[..], &[element]].concat()).weight();
            generators.extend((0..self.order()).max_by_key(size_with));
        }
        generators
    }
}

struct Search<'a> {
    table: &'a Table,
    generators: Vec<usize>,
    colours: Vec<u64>,
}

impl Search<'_> {
    fn complete(&self, images: &mut Vec<usize>, random: &mut Random) -> Option<Automorphism> {
        let partial = self.extend(images)?;
        let Some(&next) = self.generators.get(images.len()) else { return Some(partial) };
        let mut choices: Vec<_> =
            (0..self.table.order()).filter(|&image| self.colours[image] == self.colours[next]).collect();
        choices.shuffle(random);
        choices.into_iter().find_map(|image| {
            images.push(image);
            let found = self.complete(images, random);
            images.pop();
            found
        })
    }

    /// The map on the subgroup of the first generators, if their images make one that keeps products and colours.
    fn extend(&self, images: &[usize]) -> Option<Vec<usize>> {
        let mut map = vec![UNMAPPED; self.table.order()];
        map[0] = 0;
        let mut pending = vec![0];
        while let Some(element) = pending.pop() {
            for (&generator, &image) in self.generators.iter().zip(images) {
                let (product, wanted) = (self.table.mul(element, generator), self.table.mul(map[element], image));
                if map[product] == UNMAPPED && self.colours[product] == self.colours[wanted] {
                    map[product] = wanted;
                    pending.push(product);
                } else if map[product] != wanted {
                    return None;
                }
            }
        }
        Some(map)
    }
}
