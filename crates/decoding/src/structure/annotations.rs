//! What a circuit or a model says of its detectors, and what that is taken to mean.
//!
//! Stim gives coordinates no meaning, so these are the field's habits. Time is the coordinate that the loops shift, or
//! else the third. The side is a coordinate with two values, or a fourth one that is 0 to 2 for X and 3 to 5 for Z, as
//! Chromobius has it.

use std::ops::Range;

use smallvec::SmallVec;

use super::grouping::{Grouping, Source};

const USUAL_TIME_AXIS: usize = 2;
const BASIS_AND_COLOUR_AXIS: usize = 3;
const COLOURS: f64 = 3.0;

/// What a circuit or a model says of its checks, beside their faults. None of it changes a decoder's answer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    /// For each check up to the last with coordinates, its share of `values`.
    places: Vec<Range<usize>>,
    values: Vec<f64>,
    time_axis: Option<usize>,
    /// The checks with which a pass of a loop begins, or what follows a loop, ascending.
    round_starts: Vec<usize>,
}

impl Annotations {
    /// Only this many coordinates of a check are looked at for its side, and only so many are read from a model.
    pub const MOST_AXES: usize = 16;

    /// Gives a check its coordinates.
    pub fn set_coordinates(&mut self, check: usize, coordinates: &[f64]) {
        if self.places.len() <= check {
            self.places.resize(check + 1, 0..0);
        }
        self.places[check] = self.values.len()..self.values.len() + coordinates.len();
        self.values.extend_from_slice(coordinates);
    }

    /// Says which coordinate is the time, counting from 0.
    pub fn set_time_axis(&mut self, axis: usize) {
        self.time_axis = Some(axis);
    }

    /// Says that a round begins with each of these checks. That counts only where the coordinates tell no time.
    pub fn set_round_starts(&mut self, mut checks: Vec<usize>) {
        checks.sort_unstable();
        checks.dedup();
        self.round_starts = checks;
    }

    /// The coordinates of a check. They are empty if it was given none.
    pub fn coordinates(&self, check: usize) -> &[f64] {
        self.places.get(check).map_or(&[], |place| &self.values[place.clone()])
    }

    pub(super) fn rounds(&self, check_count: usize) -> Option<Grouping> {
        if let Some(axis) = self.time_axis(check_count) {
            let time = |check| ordered(self.coordinates(check)[axis]);
            return Some(Grouping::by_key(check_count, time, Source::Coordinates));
        }
        let starts = &self.round_starts;
        let passes = |check| starts.partition_point(|&start| start <= check);
        (!starts.is_empty()).then(|| Grouping::by_key(check_count, passes, Source::Loops))
    }

    /// The checks that differ only in their time. `None` if two do not differ at all, and so are two stabilisers.
    pub(super) fn tracks(&self, check_count: usize) -> Option<Grouping> {
        let time_axis = self.time_axis(check_count)?;
        let group_without = |left_out: Option<usize>| {
            let key = |check| {
                let kept = self.coordinates(check).iter().enumerate().filter(|&(axis, _)| Some(axis) != left_out);
                kept.map(|(_, &value)| ordered(value)).collect::<SmallVec<[_; 4]>>()
            };
            Grouping::by_key(check_count, key, Source::Coordinates)
        };
        (group_without(None).count() == check_count).then(|| group_without(Some(time_axis)))
    }

    /// Each way in which a coordinate divides the checks in two. The matrix must tell which of them are sides.
    pub(super) fn possible_sides(&self, check_count: usize) -> impl Iterator<Item = Grouping> {
        let by_axis = move |axis: usize| {
            let divisor = if axis == BASIS_AND_COLOUR_AXIS { &[COLOURS, 1.0][..] } else { &[1.0] };
            divisor.iter().map(move |divisor| {
                let key = |check| ordered((self.coordinates(check)[axis] / divisor).floor());
                Grouping::by_key(check_count, key, Source::Coordinates)
            })
        };
        (0..self.shared_axes(check_count).min(Self::MOST_AXES)).flat_map(by_axis).filter(|sides| sides.count() == 2)
    }

    /// `None` unless every check has that coordinate.
    fn time_axis(&self, check_count: usize) -> Option<usize> {
        Some(self.time_axis.unwrap_or(USUAL_TIME_AXIS)).filter(|&axis| axis < self.shared_axes(check_count))
    }

    /// How many coordinates every check has.
    fn shared_axes(&self, check_count: usize) -> usize {
        (0..check_count).map(|check| self.coordinates(check).len()).min().unwrap_or(0)
    }
}

/// A key that sorts as the number does. Coordinates that were shifted in different steps may differ by rounding, so it
/// keeps only six decimal places.
fn ordered(value: f64) -> i64 {
    const STEPS_PER_UNIT: f64 = 1e6;
    (value * STEPS_PER_UNIT).round() as i64
}
