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
    /// With permutations: a source vector, and the lanes that it fills. Without: a place, and the lane that it fills.
    steps: Vec<(u32, u32)>,
}

struct Target<S: Simd> {
    /// For each lane, its lane in its source vector.
    lanes: S::Vector,
    steps: Range<usize>,
}

impl<S: Simd> Routes<S> {
    /// `places` has a place for each lane of each target in turn. Places count lanes from the start of the array.
    pub(crate) fn new(simd: S, places: &[Option<usize>]) -> Self {
        let mut routes = Self { targets: Vec::new(), steps: Vec::new() };
        for places in places.chunks(S::LANES) {
            let first = routes.steps.len();
            let mut lanes = [0; Lanes::MAX];
            for (lane, place) in places.iter().enumerate().filter_map(|(lane, &place)| Some((lane, place?))) {
                lanes[lane] = (place % S::LANES) as i16;
                let source = (place / S::LANES) as u32;
                if !S::PERMUTES {
                    routes.steps.push((place as u32, lane as u32));
                } else if let Some((_, filled)) = routes.steps[first..].iter_mut().find(|(known, _)| *known == source) {
                    *filled |= 1 << lane;
                } else {
                    routes.steps.push((source, 1 << lane));
                }
            }
            routes.targets.push(Target { lanes: simd.load(&lanes), steps: first..routes.steps.len() });
        }
        routes
    }

    /// Writes each target. A lane without a place gets `filler`.
    #[inline(always)]
    pub(crate) fn gather(&self, s: S, sources: &[S::Vector], filler: i16, vectors: &mut [S::Vector]) {
        for (target, vector) in self.targets.iter().zip(vectors) {
            let steps = &self.steps[target.steps.clone()];
            if S::PERMUTES {
                let mut gathered = s.splat(filler);
                for &(source, filled) in steps {
                    gathered = s.select(s.mask(filled), s.permute(sources[source as usize], target.lanes), gathered);
                }
                *vector = gathered;
            } else {
                let values: &[i16] = bytemuck::cast_slice(sources);
                *vector = s.splat(filler);
                for &(place, lane) in steps {
                    S::set_lane(vector, lane as usize % S::LANES, values[place as usize]);
                }
            }
        }
    }
}
