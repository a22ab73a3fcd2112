//! Builds vectors from any lanes of an array of vectors, in a pattern that is fixed beforehand.
//!
//! A gather instruction takes a cycle or more for each lane. But in most codes the lanes of one target come from two or
//! three vectors, so a masked permutation of each of those is much faster. With four lanes:
//!
//! ```text
//! places 5 6 0 3     step 1: from vector 1, the lanes 1 2 · ·
//!                    step 2: from vector 0, the lanes · · 0 3
//! ```

use std::ops::Range;

use super::Simd;
use crate::Lanes;

pub(crate) struct Routes<S: Simd> {
    targets: Vec<Target<S>>,
    /// With permutations: a source vector, and the lanes that it fills.
    steps: Vec<(u32, S::Mask)>,
    /// Without: a place, and the lane that it fills.
    moves: Vec<(u32, u32)>,
}

struct Target<S: Simd> {
    /// For each lane, its lane in its source vector, as a [permutation](Simd::permutation).
    lanes: S::Vector,
    /// Its steps or its moves.
    steps: Range<usize>,
}

/// How one target is built with permutations.
pub(crate) struct Route<'a, S: Simd> {
    lanes: S::Vector,
    steps: &'a [(u32, S::Mask)],
}

impl<S: Simd> Routes<S> {
    /// `places` has a place for each lane of each target in turn. Places count lanes from the start of the array.
    pub(crate) fn new(simd: S, places: &[Option<usize>]) -> Self {
        let mut routes = Self { targets: Vec::new(), steps: Vec::new(), moves: Vec::new() };
        let mut sources = Vec::<(u32, u32)>::new();
        for places in places.chunks(S::LANES) {
            let first = routes.len();
            let mut lanes = [0; Lanes::MAX];
            for (lane, place) in places.iter().enumerate().filter_map(|(lane, &place)| Some((lane, place?))) {
                lanes[lane] = (place % S::LANES) as i16;
                let source = (place / S::LANES) as u32;
                if !S::PERMUTES {
                    routes.moves.push((place as u32, lane as u32));
                } else if let Some((_, filled)) = sources.iter_mut().find(|(known, _)| *known == source) {
                    *filled |= 1 << lane;
                } else {
                    sources.push((source, 1 << lane));
                }
            }
            routes.steps.extend(sources.drain(..).map(|(source, filled)| (source, simd.mask(filled))));
            routes.targets.push(Target { lanes: simd.permutation(&lanes), steps: first..routes.len() });
        }
        routes
    }

    fn len(&self) -> usize {
        if S::PERMUTES { self.steps.len() } else { self.moves.len() }
    }

    /// Only for a back end that [permutes](Simd::PERMUTES).
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = Route<'_, S>> + ExactSizeIterator {
        self.targets.iter().map(|target| Route { lanes: target.lanes, steps: &self.steps[target.steps.clone()] })
    }

    /// Writes each target. A lane without a place gets `filler`.
    #[inline(always)]
    pub(crate) fn gather(&self, s: S, sources: &[S::Vector], filler: i16, vectors: &mut [S::Vector]) {
        if S::PERMUTES {
            for (route, vector) in self.iter().zip(vectors) {
                *vector = route.gather(s, sources, s.splat(filler));
            }
            return;
        }
        let values: &[i16] = bytemuck::cast_slice(sources);
        for (target, vector) in self.targets.iter().zip(vectors) {
            *vector = s.splat(filler);
            for &(place, lane) in &self.moves[target.steps.clone()] {
                S::set_lane(vector, lane as usize % S::LANES, values[place as usize]);
            }
        }
    }
}

impl<S: Simd> Route<'_, S> {
    /// The target. A lane without a place is that of `filler`.
    #[inline(always)]
    pub(crate) fn gather(&self, s: S, sources: &[S::Vector], filler: S::Vector) -> S::Vector {
        let mut gathered = filler;
        for &(source, filled) in self.steps {
            gathered = s.select(filled, s.permute(sources[source as usize], self.lanes), gathered);
        }
        gathered
    }
}
