//! Builds vectors from any lanes of an array of vectors, in a pattern that is fixed beforehand.
//!
//! A gather instruction takes a cycle or more for each lane. But in most codes the lanes of one target come from two or
//! three vectors, so a masked permutation of each of those is much faster. With four lanes:
//!
//! ```text
//! places 5 6 0 3     step 1: from vector 1, the lanes 1 2 · ·
//!                    step 2: from vector 0, the lanes · · 0 3
//! ```

use super::simd::Simd;
use crate::lane_set::MAX_LANES;

/// A route for each target.
pub(crate) struct Routes<S: Simd>(Vec<Route<S>>);

pub(crate) struct Route<S: Simd> {
    /// For each lane, its lane in its source vector, as a [permutation](Simd::permutation).
    lanes: S::Vector,
    /// With permutations: a source vector, and the lanes that it fills.
    steps: Box<[(u32, S::Mask)]>,
    /// Without: a place, and the lane that it fills.
    moves: Box<[(u32, u32)]>,
}

impl<S: Simd> Routes<S> {
    /// `places` has a place for each lane of each target in turn. Places count lanes from the start of the array.
    pub(crate) fn new(simd: S, places: &[Option<usize>]) -> Self {
        Self(places.chunks(S::LANES).map(|places| Route::new(simd, places)).collect())
    }

    #[inline(always)]
    pub(crate) fn each(&self) -> &[Route<S>] {
        &self.0
    }

    /// Writes each target. A lane without a place gets `filler`.
    #[inline(always)]
    pub(crate) fn gather(&self, s: S, sources: &[S::Vector], filler: i16, vectors: &mut [S::Vector]) {
        for (route, vector) in self.0.iter().zip(vectors) {
            *vector = s.splat(filler);
            route.gather(s, sources, vector);
        }
    }
}

impl<S: Simd> Route<S> {
    fn new(simd: S, places: &[Option<usize>]) -> Self {
        let mut lanes = [0; MAX_LANES];
        let (mut steps, mut moves) = (Vec::<(u32, u32)>::new(), Vec::new());
        for (lane, place) in places.iter().enumerate().filter_map(|(lane, &place)| Some((lane, place?))) {
            lanes[lane] = (place % S::LANES) as i16;
            let source = (place / S::LANES) as u32;
            if !S::PERMUTES {
                moves.push((place as u32, lane as u32));
            } else if let Some((_, filled)) = steps.iter_mut().find(|(known, _)| *known == source) {
                *filled |= 1 << lane;
            } else {
                steps.push((source, 1 << lane));
            }
        }
        let steps = steps.into_iter().map(|(source, filled)| (source, simd.mask(filled))).collect();
        Self { lanes: simd.permutation(&lanes), steps, moves: moves.into() }
    }

    /// Writes the lanes of `target` that have a place.
    #[inline(always)]
    pub(crate) fn gather(&self, s: S, sources: &[S::Vector], target: &mut S::Vector) {
        if S::PERMUTES {
            let mut gathered = *target;
            for &(source, filled) in &self.steps {
                gathered = s.select(filled, s.permute(sources[source as usize], self.lanes), gathered);
            }
            *target = gathered;
        } else {
            let values: &[i16] = bytemuck::cast_slice(sources);
            for &(place, lane) in &self.moves {
                S::set_lane(target, lane as usize % S::LANES, values[place as usize]);
            }
        }
    }
}
