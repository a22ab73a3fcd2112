//! Permutations of the faults that take logicals to logicals, found by colour refinement and then verified.
//!
//! Each detector gets a colour that hashes the colours around it, again and again, so that only detectors that look
//! alike share one. To map a to b, each is given the same new colour in a copy of its own, and both copies are refined.
//! Once all colours differ, equal colours say where every detector goes.

use std::collections::HashSet;

use gf2::{BitVector, Echelon};
use resources::Deadline;
use tanner::Partition;

use super::faults::{Faults, mix};
use super::fold::Fold;
use super::limits::Stopped;

/// The entries that refinement may visit in all, and the words that elimination may.
const MOST_VISITS: usize = 60_000_000;
const MOST_WORDS: usize = 500_000_000;
/// The most detectors that are singled out for one map.
const MOST_CHOICES: usize = 32;

#[derive(Default)]
pub(super) struct Symmetry {
    generators: Vec<Map>,
}

impl Symmetry {
    /// As much as bounded work finds.
    pub(super) fn find(faults: &Faults) -> Self {
        let row_count = faults.detector_count() + faults.observables_of.column_count();
        if row_count.saturating_pow(2).saturating_mul(faults.len() / 64 + 1) > MOST_WORDS {
            return Self::default();
        }
        let mut finder = Finder { faults, parities: None, visits: 0 };
        let colours = finder.refined(vec![0; faults.detector_count()]);
        let mut by_colour: Vec<_> = (0..faults.detector_count()).collect();
        by_colour.sort_by_key(|&detector| colours[detector]);

        let (mut generators, mut orbits) = (Vec::new(), Partition::new(faults.detector_count()));
        for alike in by_colour.chunk_by(|&a, &b| colours[a] == colours[b]) {
            for &other in &alike[1..] {
                if finder.visits > MOST_VISITS || orbits.root(other) == orbits.root(alike[0]) {
                    continue;
                }
                let (from, to) = (finder.singled_out(&colours, alike[0]), finder.singled_out(&colours, other));
                if let Some(map) = finder.complete(&from, &to, MOST_CHOICES) {
                    map.detectors.iter().enumerate().for_each(|(detector, &image)| _ = orbits.join(detector, image));
                    generators.push(map);
                }
            }
        }
        Self { generators }
    }

    pub(super) fn orbits(&self, fault_count: usize) -> Vec<Vec<usize>> {
        let mut orbits = Partition::new(fault_count);
        self.generators
            .iter()
            .flat_map(|map| map.faults.iter().enumerate())
            .for_each(|(fault, &image)| _ = orbits.join(fault, image));
        orbits.sets().0
    }

    /// These distinct, ascending sets and all their images, each once, or else `most` of them.
    pub(super) fn images(
        &self,
        mut sets: Vec<Vec<usize>>,
        most: usize,
        deadline: &Deadline,
    ) -> Result<Vec<Vec<usize>>, Stopped> {
        let mut seen: HashSet<_> = sets.iter().cloned().collect();
        let mut next = 0;
        while next < sets.len() && sets.len() < most {
            if next % 4096 == 4095 && deadline.has_passed() {
                return Err(Stopped);
            }
            let images: Vec<_> = self.generators.iter().map(|map| image_of(&sets[next], &map.faults)).collect();
            sets.extend(images.into_iter().filter(|image| seen.insert(image.clone())));
            next += 1;
        }
        Ok(sets)
    }

    /// Whether this symmetry of a fold is one of the faults too, when each detector keeps its place in its class.
    pub(super) fn holds_unfolded(&self, fold: &Fold, faults: &Faults) -> bool {
        let holds = |map: &Map| {
            let mut images = vec![0; faults.detector_count()];
            for (class, &image) in fold.classes.iter().zip(&map.detectors) {
                if class.len() != fold.classes[image].len() {
                    return false;
                }
                class.iter().zip(&fold.classes[image]).for_each(|(&detector, &image)| images[detector] = image);
            }
            faults.detectors_of.rows().all(|detectors| faults.find(&image_of(detectors, &images)).is_some())
        };
        self.generators.iter().all(holds)
    }
}

fn image_of(set: &[usize], map: &[usize]) -> Vec<usize> {
    let mut image: Vec<_> = set.iter().map(|&member| map[member]).collect();
    image.sort_unstable();
    image
}

/// The image of every detector and of every fault.
struct Map {
    detectors: Vec<usize>,
    faults: Vec<usize>,
}

struct Finder<'a> {
    faults: &'a Faults,
    /// The span of the detectors and the observables, once it is needed.
    parities: Option<Echelon>,
    visits: usize,
}

impl Finder<'_> {
    fn refined(&mut self, mut colours: Vec<u64>) -> Vec<u64> {
        let blend = |members: &[usize], colours: &[u64]| {
            mix(members.iter().fold(0, |sum: u64, &one| sum.wrapping_add(colours[one])))
        };
        let mut known = 0;
        while self.visits <= MOST_VISITS {
            colours.iter_mut().for_each(|colour| *colour = mix(*colour));
            let of_faults: Vec<_> =
                self.faults.detectors_of.rows().map(|detectors| blend(detectors, &colours)).collect();
            colours
                .iter_mut()
                .zip(self.faults.faults_of.rows())
                .for_each(|(colour, faults)| *colour ^= blend(faults, &of_faults));
            self.visits += 2 * self.faults.faults_of.entry_count() + 16 * colours.len();
            let distinct = sorted(&colours).chunk_by(|a, b| a == b).count();
            if std::mem::replace(&mut known, distinct) >= distinct {
                break;
            }
        }
        colours
    }

    fn singled_out(&mut self, colours: &[u64], detector: usize) -> Vec<u64> {
        let mut colours = colours.to_vec();
        colours[detector] = !colours[detector];
        self.refined(colours)
    }

    /// A symmetry that takes each detector of `from` to one of its colour in `to`.
    fn complete(&mut self, from: &[u64], to: &[u64], choices: usize) -> Option<Map> {
        let palette = sorted(from);
        if self.visits > MOST_VISITS || palette != sorted(to) {
            return None;
        }
        let Some(&[shared, _]) = palette.array_windows().find(|[a, b]| a == b) else {
            let mut by_colour: Vec<_> = (0..to.len()).collect();
            by_colour.sort_unstable_by_key(|&detector| to[detector]);
            return self.verified(
                from.iter().map(|colour| by_colour[palette.partition_point(|other| other < colour)]).collect(),
            );
        };
        let choices = choices.checked_sub(1)?;
        let from = self.singled_out(from, from.iter().position(|&colour| colour == shared)?);
        (0..to.len()).filter(|&detector| to[detector] == shared).find_map(|detector| {
            let to = (self.visits <= MOST_VISITS).then(|| self.singled_out(to, detector))?;
            self.complete(&from, &to, choices)
        })
    }

    /// Every fault must go to a fault, and every observable to a sum of observables and detectors.
    fn verified(&mut self, detectors: Vec<usize>) -> Option<Map> {
        let images = self.faults.detectors_of.rows().map(|row| self.faults.find(&image_of(row, &detectors)));
        let faults: Vec<_> = images.collect::<Option<_>>()?;
        let observables = self.faults.observables_of.transpose();
        let both = self.faults.faults_of.vstack(&observables).ok()?;
        let parities = self.parities.get_or_insert_with(|| both.to_dense().echelon());
        self.visits += both.entry_count() + observables.row_count() * both.row_count() * (faults.len() / 64 + 1);
        let stays_in_span = |row: &[usize]| {
            BitVector::from_support(faults.len(), image_of(row, &faults))
                .is_ok_and(|image| parities.contains(&image) == Ok(true))
        };
        let is_symmetry = observables.rows().all(stays_in_span);
        is_symmetry.then_some(Map { detectors, faults })
    }
}

fn sorted(colours: &[u64]) -> Vec<u64> {
    let mut sorted = colours.to_vec();
    sorted.sort_unstable();
    sorted
}
