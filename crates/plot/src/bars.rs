//! A chart of horizontal bars with their intervals.

use crate::axis::Axis;
use crate::layout::{AXIS_TEXT, BLACK, BOTTOM_MARGIN, COLOURS, MAJOR_GRID, RIGHT_MARGIN, SMALL_TEXT, TITLE_TEXT};
use crate::picture::{Anchor, Font, Picture, Shape, Text};
use crate::{Error, XAxis};

const TOP: i32 = 46;
const WIDTH: i32 = 480;
const ROW_HEIGHT: i32 = 22;
const BAR_HEIGHT: i32 = 14;

/// Named values, one to a row, in the order in which they are added.
#[derive(Clone, Debug, PartialEq)]
pub struct Bars {
    title: String,
    x_label: String,
    bars: Vec<(String, [f64; 3])>,
}

impl Bars {
    /// A chart without bars.
    pub fn new(title: &str, x_label: &str) -> Self {
        Self { title: title.into(), x_label: x_label.into(), bars: Vec::new() }
    }

    /// Adds a bar, with the ends of its interval.
    pub fn add(&mut self, label: &str, value: f64, (low, high): (f64, f64)) {
        self.bars.push((label.into(), [low, value, high]));
    }

    /// Draws the chart as SVG.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.picture()?.to_svg()
    }

    /// Draws the chart as PNG, at twice the size of the SVG.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        self.picture()?.to_png()
    }

    fn picture(&self) -> Result<Picture, Error> {
        if let Some((label, _)) = self.bars.iter().find(|(_, values)| !values.iter().all(|value| value.abs() < 1e200)) {
            return Err(Error::BadPoint(label.clone()));
        }
        let font = Font::new();
        let width_of = |text: &Text| font.width(&text.text, text.size) as i32;
        let label_widths =
            self.bars.iter().map(|(label, _)| width_of(&Text::new(label, (0, 0), SMALL_TEXT, Anchor::End)));
        let left = 2 * RIGHT_MARGIN + label_widths.max().ok_or(Error::Empty)?;
        let (right, bottom) = (left + WIDTH, TOP + ROW_HEIGHT * self.bars.len() as i32);
        let axis = Axis::new(&XAxis::Linear, self.bars.iter().flat_map(|(_, values)| *values).chain([0.0]));
        let column = |value: f64| left + (axis.fraction(value) * f64::from(WIDTH)).round() as i32;
        let line = |path, colour| Shape::Line { path, colour, width: 1 };

        let mut shapes = Vec::new();
        for (value, label) in &axis.ticks {
            let x = column(*value);
            shapes.push(line(vec![(x, TOP), (x, bottom)], MAJOR_GRID));
            shapes.extend(
                label.iter().map(|label| Shape::Text(Text::new(label, (x, bottom + 14), SMALL_TEXT, Anchor::Middle))),
            );
        }
        for (row, (label, values)) in (0..).zip(&self.bars) {
            let (y, zero, [low, end, high]) =
                (TOP + ROW_HEIGHT * row + ROW_HEIGHT / 2, column(0.0), values.map(column));
            let (above, below) = (y - BAR_HEIGHT / 2, y + BAR_HEIGHT / 2);
            let corners = vec![(zero, above), (end, above), (end, below), (zero, below)];
            shapes.push(Shape::Polygon { corners, colour: COLOURS[COLOURS.len() - 1] });
            shapes
                .push(line(vec![(low, y - 4), (low, y + 4), (low, y), (high, y), (high, y - 4), (high, y + 4)], BLACK));
            shapes.push(Shape::Text(Text::new(label, (left - 7, y), SMALL_TEXT, Anchor::End)));
        }
        shapes.push(line(vec![(left, TOP), (right, TOP), (right, bottom), (left, bottom), (left, TOP)], BLACK));
        shapes.push(Shape::Text(Text::new(
            &self.x_label,
            ((left + right) / 2, bottom + 39),
            AXIS_TEXT,
            Anchor::Middle,
        )));
        let title = Text::new(&self.title, (left, TOP - 22), TITLE_TEXT, Anchor::Start);
        let size = ((left + WIDTH.max(width_of(&title)) + RIGHT_MARGIN) as u32, (bottom + BOTTOM_MARGIN) as u32);
        shapes.push(Shape::Text(title));
        Ok(Picture { size, shapes })
    }
}
