//! Draws a chart with the shapes and the text of `plotters`, but not with its charts.
//!
//! Those put the legend inside the plotting area, where it hides points, and have no arrow for an upper bound. Without
//! a font library, which would be a heavy dependency, they also have to guess the width of each label.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::axis::Axis;
use crate::{Chart, Point, XAxis};

type Pixel = (i32, i32);
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The corners of the plotting area. The legend stands to its right, where it hides no point.
const TOP_LEFT: Pixel = (80, 46);
const BOTTOM_RIGHT: Pixel = (620, 440);
const LEGEND_SPACING: i32 = 22;

const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
/// Their number has no factor in common with that of the colours, so a pair recurs only after 42 series.
const MARKERS: [&[Pixel]; 6] = [
    &[(-2, -5), (2, -5), (5, -2), (5, 2), (2, 5), (-2, 5), (-5, 2), (-5, -2)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (6, 4), (-6, 4)],
    &[(0, -6), (6, 0), (0, 6), (-6, 0)],
    &[(0, -7), (2, -2), (7, 0), (2, 2), (0, 7), (-2, 2), (-7, 0), (-2, -2)],
    &[(-5, -5), (5, 5), (5, -5), (-5, 5)],
];

struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    x: Axis,
    y: Axis,
}

pub(crate) fn svg(chart: &Chart) -> Result<String, DrawingAreaErrorKind<std::io::Error>> {
    let points = || chart.series.iter().flat_map(|(_, points)| points);
    let longest = chart.series.iter().map(|(label, _)| label.chars().count()).fold(12, usize::max).min(200) as i32;
    let legend_end = TOP_LEFT.1 + LEGEND_SPACING * (chart.series.len() as i32 + 2);
    let size = ((BOTTOM_RIGHT.0 + 64 + 7 * longest) as u32, (BOTTOM_RIGHT.1 + 58).max(legend_end) as u32);
    let mut svg = String::new();
    let canvas = Canvas {
        area: SVGBackend::with_string(&mut svg, size).into_drawing_area(),
        x: Axis::new(&chart.x_axis, points().map(|point| point.x)),
        y: Axis::new(&XAxis::Log, points().flat_map(Point::extent)),
    };
    canvas.frame(chart)?;
    for (index, (label, points)) in chart.series.iter().enumerate() {
        canvas.series(index, points, !matches!(chart.x_axis, XAxis::Categories(_)))?;
        let at = canvas.legend_entry(index, label)?;
        canvas.line(vec![(at.0 - 14, at.1), (at.0 + 14, at.1)], colour(index).stroke_width(2))?;
        canvas.marker(index, at)?;
    }
    if points().any(|point| point.interval.is_none()) {
        let at = canvas.legend_entry(chart.series.len(), "upper bound")?;
        canvas.arrow((at.0, at.1 - 8), RGBColor(110, 110, 110))?;
    }
    canvas.area.present()?;
    drop(canvas);
    Ok(svg)
}

fn colour(series: usize) -> RGBColor {
    COLOURS[series % COLOURS.len()]
}

impl Canvas<'_> {
    fn column(&self, x: f64) -> i32 {
        TOP_LEFT.0 + (self.x.fraction(x) * f64::from(BOTTOM_RIGHT.0 - TOP_LEFT.0)).round() as i32
    }

    fn row(&self, y: f64) -> i32 {
        BOTTOM_RIGHT.1 - (self.y.fraction(y) * f64::from(BOTTOM_RIGHT.1 - TOP_LEFT.1)).round() as i32
    }

    fn line(&self, path: Vec<Pixel>, style: ShapeStyle) -> Drawn {
        self.area.draw(&PathElement::new(path, style))
    }

    fn text(&self, text: &str, at: Pixel, font: impl IntoFont<'static>, anchor: HPos) -> Drawn {
        // XML has no way to write these characters at all.
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        self.area.draw_text(&text, &TextStyle::from(font.into_font()).pos(Pos::new(anchor, VPos::Center)), at)
    }

    fn frame(&self, chart: &Chart) -> Drawn {
        let ((left, top), (right, bottom)) = (TOP_LEFT, BOTTOM_RIGHT);
        let grid = |label: &Option<String>| BLACK.mix(if label.is_some() { 0.16 } else { 0.05 }).stroke_width(1);
        self.area.fill(&WHITE)?;
        for (x, label) in &self.x.ticks {
            let column = self.column(*x);
            self.line(vec![(column, top), (column, bottom)], grid(label))?;
            label
                .iter()
                .try_for_each(|label| self.text(label, (column, bottom + 14), ("sans-serif", 15), HPos::Center))?;
        }
        for (y, label) in &self.y.ticks {
            let row = self.row(*y);
            self.line(vec![(left, row), (right, row)], grid(label))?;
            label.iter().try_for_each(|label| self.text(label, (left - 7, row), ("sans-serif", 15), HPos::Right))?;
        }
        self.area.draw(&Rectangle::new([TOP_LEFT, BOTTOM_RIGHT], BLACK.stroke_width(1)))?;
        self.text(&chart.title, (left, top - 22), ("sans-serif", 19), HPos::Left)?;
        self.text(&chart.x_label, ((left + right) / 2, bottom + 39), ("sans-serif", 17), HPos::Center)?;
        let upright = ("sans-serif", 17).into_font().transform(FontTransform::Rotate270);
        self.text(&chart.y_label, (16, (top + bottom) / 2), upright, HPos::Center)
    }

    fn series(&self, index: usize, points: &[Point], is_joined: bool) -> Drawn {
        let pixel = |point: &Point| (self.column(point.x), self.row(point.y));
        if is_joined {
            self.line(
                points.iter().filter(|point| point.interval.is_some()).map(pixel).collect(),
                colour(index).stroke_width(2),
            )?;
        }
        for point in points {
            let Some((low, high)) = point.interval else {
                self.arrow(pixel(point), colour(index))?;
                continue;
            };
            let (x, low, high) = (self.column(point.x), self.row(low), self.row(high));
            let bar = vec![(x - 4, low), (x + 4, low), (x, low), (x, high), (x - 4, high), (x + 4, high)];
            self.line(bar, colour(index).stroke_width(1))?;
            self.marker(index, pixel(point))?;
        }
        Ok(())
    }

    fn marker(&self, series: usize, (x, y): Pixel) -> Drawn {
        let corners: Vec<_> = MARKERS[series % MARKERS.len()].iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        self.area.draw(&Polygon::new(corners, colour(series).filled()))
    }

    fn arrow(&self, (x, y): Pixel, colour: RGBColor) -> Drawn {
        self.line(vec![(x - 6, y), (x + 6, y), (x, y), (x, y + 11)], colour.stroke_width(2))?;
        self.area.draw(&Polygon::new(vec![(x - 4, y + 10), (x + 4, y + 10), (x, y + 17)], colour.filled()))
    }

    /// Writes a label, and returns where its symbol goes.
    fn legend_entry(&self, index: usize, label: &str) -> Result<Pixel, DrawingAreaErrorKind<std::io::Error>> {
        let (x, y) = (BOTTOM_RIGHT.0 + 28, TOP_LEFT.1 + 10 + LEGEND_SPACING * index as i32);
        self.text(label, (x + 21, y), ("sans-serif", 15), HPos::Left).map(|()| (x, y))
    }
}
