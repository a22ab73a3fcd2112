//! Sizes, colours and markers.

use crate::picture::{Colour, Pixel};

/// That of a picture, which is a column of a paper.
pub(crate) const WIDTH: i32 = 560;
/// What is kept free around a picture, and between its parts.
pub(crate) const GAP: i32 = 8;
pub(crate) const SMALL_TEXT: f32 = 16.0;
pub(crate) const LARGE_TEXT: f32 = 18.0;
/// From one line of text to the next.
pub(crate) const LINE: i32 = 22;

pub(crate) const BLACK: Colour = (0, 0, 0);
pub(crate) const WHITE: Colour = (255, 255, 255);
pub(crate) const GREY: Colour = (90, 90, 90);
pub(crate) const BAND: Colour = (234, 234, 234);
pub(crate) const MAJOR_GRID: Colour = (214, 214, 214);
pub(crate) const MINOR_GRID: Colour = (242, 242, 242);
pub(crate) const SKY_BLUE: Colour = (86, 180, 233);
const COLOURS: [Colour; 7] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), BLACK, (204, 121, 167), (230, 159, 0), SKY_BLUE];
/// Their number has no factor in common with that of the colours, so a pair recurs only after 84 series.
const MARKERS: [&[Pixel]; 12] = [
    &[(-2, -6), (2, -6), (6, -2), (6, 2), (2, 6), (-2, 6), (-6, 2), (-6, -2)],
    &[(0, -8), (7, 5), (-7, 5)],
    &[(-5, -5), (5, -5), (5, 5), (-5, 5)],
    &[(0, 8), (7, -5), (-7, -5)],
    &[(0, -8), (6, 0), (0, 8), (-6, 0)],
    &[(-6, -6), (6, 6), (6, -6), (-6, 6)],
    &[(0, -9), (2, -3), (8, -3), (3, 1), (5, 7), (0, 4), (-5, 7), (-3, 1), (-8, -3), (-2, -3)],
    &[(-8, 0), (5, -7), (5, 7)],
    &[(-2, -7), (2, -7), (2, -2), (7, -2), (7, 2), (2, 2), (2, 7), (-2, 7), (-2, 2), (-7, 2), (-7, -2), (-2, -2)],
    &[(8, 0), (-5, -7), (-5, 7)],
    &[(-6, -6), (6, 6), (-6, 6), (6, -6)],
    &[(-8, -3), (8, -3), (8, 3), (-8, 3)],
];

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub(crate) colour: Colour,
    pub(crate) marker: &'static [Pixel],
}

impl Style {
    /// For what the legend says of all series.
    pub(crate) const NEUTRAL: Self = Self { colour: GREY, marker: MARKERS[0] };

    pub(crate) fn of_series(place: usize) -> Self {
        Self { colour: COLOURS[place % COLOURS.len()], marker: MARKERS[place % MARKERS.len()] }
    }
}
