//! A chart of horizontal bars with their intervals.

use crate::axis::Axis;
use crate::frame::{self, Frame, RIGHT_MARGIN};
use crate::picture::{Anchor, Font, Picture};
use crate::style::{BLACK, GAP, LINE, SKY_BLUE, SMALL_TEXT, WIDTH};
use crate::{Error, XAxis};

const BAR_HEIGHT: i32 = 14;
const LONGEST_LABEL: i32 = WIDTH * 2 / 5;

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

    pub(crate) fn picture(&self) -> Result<Picture, Error> {
        if let Some((label, _)) = self.bars.iter().find(|(_, values)| !values.iter().all(|value| value.abs() < 1e200)) {
            return Err(Error::BadPoint(label.clone()));
        }
        let (font, mut picture) = (Font::new(), Picture::default());
        let labels: Vec<_> =
            self.bars.iter().map(|(label, _)| font.shorten(label, SMALL_TEXT, LONGEST_LABEL)).collect();
        let widest = labels.iter().map(|label| font.width(label, SMALL_TEXT)).max().ok_or(Error::Empty)?;
        let top = frame::write_title(&mut picture, &font, &self.title, WIDTH);
        let frame = Frame {
            left: widest + 3 * GAP,
            right: WIDTH - RIGHT_MARGIN,
            top,
            bottom: top + LINE * labels.len() as i32,
        };
        let mut axis = Axis::new(&XAxis::Linear, self.bars.iter().flat_map(|(_, values)| *values).chain([0.0]));
        let below = frame.numbers_below(&mut picture, &font, &mut axis);

        for ((row, label), (_, values)) in (0..).zip(&labels).zip(&self.bars) {
            let (y, [low, end, high]) = (top + LINE * row + LINE / 2, values.map(|value| frame.column(&axis, value)));
            picture.rectangle((frame.column(&axis, 0.0), y - BAR_HEIGHT / 2), (end, y + BAR_HEIGHT / 2), SKY_BLUE);
            picture.line(vec![(low, y - 4), (low, y + 4), (low, y), (high, y), (high, y - 4), (high, y + 4)], BLACK, 1);
            picture.text(label, (frame.left - GAP, y), SMALL_TEXT, Anchor::End);
        }
        frame.outline(&mut picture);
        let below = frame.label_below(&mut picture, &font, &self.x_label, below);
        Ok(Picture { size: (WIDTH as u32, (below + GAP) as u32), ..picture })
    }
}
