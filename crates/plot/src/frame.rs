//! What every picture has around its data: a title above, and a horizontal axis below.

use crate::axis::Axis;
use crate::picture::{Anchor, Font, Picture};
use crate::style::{BLACK, GAP, LARGE_TEXT, LINE, MAJOR_GRID, MINOR_GRID, SMALL_TEXT};

/// It leaves room for half of the last tick's label.
pub(crate) const RIGHT_MARGIN: i32 = 12;
/// Names that must stand upright under an axis are cut to this length.
const LONGEST_UPRIGHT: i32 = 260;
const MOST_LINES: usize = 4;

/// The area that holds the data.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) left: i32,
    pub(crate) right: i32,
    pub(crate) top: i32,
    pub(crate) bottom: i32,
}

/// Writes it at the top, and returns the row at which the frame can begin.
pub(crate) fn write_title(picture: &mut Picture, font: &Font, title: &str, width: i32) -> i32 {
    let lines = font.wrap(title, SMALL_TEXT, width - 2 * GAP);
    for (place, line) in (0..).zip(&lines) {
        picture.text(line, (width / 2, GAP + LINE * place + LINE / 2), SMALL_TEXT, Anchor::Middle);
    }
    2 * GAP + LINE * lines.len() as i32
}

/// An axis's label is written smaller, and at last shortened, to be at most `room` long.
pub(crate) fn fitted_label(font: &Font, label: &str, room: i32) -> (String, f32) {
    let size = if font.width(label, LARGE_TEXT) <= room { LARGE_TEXT } else { SMALL_TEXT };
    (font.shorten(label, size, room), size)
}

pub(crate) fn grid_colour(label: &Option<String>) -> crate::picture::Colour {
    if label.is_some() { MAJOR_GRID } else { MINOR_GRID }
}

impl Frame {
    pub(crate) fn column(&self, axis: &Axis, x: f64) -> i32 {
        self.left + (axis.fraction(x) * f64::from(self.right - self.left)).round() as i32
    }

    pub(crate) fn row(&self, axis: &Axis, y: f64) -> i32 {
        self.bottom - (axis.fraction(y) * f64::from(self.bottom - self.top)).round() as i32
    }

    pub(crate) fn outline(&self, picture: &mut Picture) {
        let Self { left, right, top, bottom } = *self;
        picture.line(vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], BLACK, 1);
    }

    /// Draws the grid lines and the numbers of the horizontal axis. Returns the first free row below them.
    pub(crate) fn numbers_below(&self, picture: &mut Picture, font: &Font, axis: &mut Axis) -> i32 {
        axis.thin(|label| f64::from(font.width(label, SMALL_TEXT) + GAP) / f64::from(self.right - self.left));
        for (x, label) in &axis.ticks {
            let column = self.column(axis, *x);
            picture.line(vec![(column, self.top), (column, self.bottom)], grid_colour(label), 1);
            let fits = |label: &&String| column + font.width(label, SMALL_TEXT) / 2 <= self.right + RIGHT_MARGIN;
            if let Some(label) = label.as_ref().filter(fits) {
                picture.text(label, (column, self.bottom + GAP + LINE / 2), SMALL_TEXT, Anchor::Middle);
            }
        }
        self.bottom + GAP + LINE
    }

    /// Likewise for the names of categories. They stand upright unless each fits its place in a few lines of whole words.
    pub(crate) fn names_below(&self, picture: &mut Picture, font: &Font, axis: &Axis) -> i32 {
        let room = (self.right - self.left) / axis.ticks.len().max(1) as i32 - GAP;
        let fits = |name: &str| {
            name.split(' ').all(|word| font.width(word, SMALL_TEXT) <= room)
                && font.wrap(name, SMALL_TEXT, room).len() <= MOST_LINES
        };
        let (are_level, top) = (axis.labels().all(fits), self.bottom + GAP);
        let mut below = top;
        for ((x, _), name) in axis.ticks.iter().zip(axis.labels()) {
            let column = self.column(axis, *x);
            picture.line(vec![(column, self.top), (column, self.bottom)], MINOR_GRID, 1);
            if are_level {
                for (place, line) in (0..).zip(font.wrap(name, SMALL_TEXT, room)) {
                    picture.text(&line, (column, top + LINE * place + LINE / 2), SMALL_TEXT, Anchor::Middle);
                    below = below.max(top + LINE * (place + 1));
                }
            } else {
                let name = font.shorten(name, SMALL_TEXT, LONGEST_UPRIGHT);
                let length = font.width(&name, SMALL_TEXT);
                picture.text(&name, (column, top + length / 2), SMALL_TEXT, Anchor::Upright);
                below = below.max(top + length);
            }
        }
        below
    }

    /// Writes the horizontal axis's label from the row `top`, and returns the first free row below it.
    pub(crate) fn label_below(&self, picture: &mut Picture, font: &Font, label: &str, top: i32) -> i32 {
        if label.is_empty() {
            return top;
        }
        let (label, size) = fitted_label(font, label, self.right - self.left);
        picture.text(&label, ((self.left + self.right) / 2, top + GAP / 2 + LINE / 2), size, Anchor::Middle);
        top + GAP / 2 + LINE
    }
}
