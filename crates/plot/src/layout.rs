//! Turns a chart into shapes.
//!
//! The charts of `plotters` are not used: they put the legend inside the plotting area, where it hides points, and have
//! no arrow for an upper bound.

use crate::axis::Axis;
use crate::picture::{Anchor, Colour, Font, Picture, Pixel, Shape, Text};
use crate::{Chart, Point, XAxis};

/// The corners of the plotting area. The legend stands to its right, where it hides no point.
const TOP_LEFT: Pixel = (80, 46);
const BOTTOM_RIGHT: Pixel = (620, 440);
pub(crate) const BOTTOM_MARGIN: i32 = 58;
pub(crate) const RIGHT_MARGIN: i32 = 14;
const LEGEND_SPACING: i32 = 22;
const DASH: f64 = 5.0;

pub(crate) const SMALL_TEXT: f32 = 12.0;
pub(crate) const AXIS_TEXT: f32 = 14.0;
pub(crate) const TITLE_TEXT: f32 = 15.0;

pub(crate) const BLACK: Colour = (0, 0, 0);
const WHITE: Colour = (255, 255, 255);
const GREY: Colour = (110, 110, 110);
pub(crate) const MAJOR_GRID: Colour = (214, 214, 214);
const MINOR_GRID: Colour = (242, 242, 242);
pub(crate) const COLOURS: [Colour; 7] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), BLACK, (204, 121, 167), (230, 159, 0), (86, 180, 233)];
/// Their number has no factor in common with that of the colours, so a pair recurs only after 42 series.
const MARKERS: [&[Pixel]; 6] = [
    &[(-2, -5), (2, -5), (5, -2), (5, 2), (2, 5), (-2, 5), (-5, 2), (-5, -2)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (6, 4), (-6, 4)],
    &[(0, -6), (6, 0), (0, 6), (-6, 0)],
    &[(0, -7), (2, -2), (7, 0), (2, 2), (0, 7), (-2, 2), (-7, 0), (-2, -2)],
    &[(-5, -5), (5, 5), (5, -5), (-5, 5)],
];

#[derive(Clone, Copy)]
struct Style {
    colour: Colour,
    marker: &'static [Pixel],
}

struct Layout {
    x: Axis,
    y: Axis,
    font: Font,
    shapes: Vec<Shape>,
    legend_entries: i32,
    /// Where the text that reaches furthest to the right ends.
    right: i32,
}

pub(crate) fn lay_out(chart: &Chart) -> Picture {
    let points = || chart.series.iter().flat_map(|(_, points)| points);
    let mut layout = Layout {
        x: Axis::new(&chart.x_axis, points().map(|point| point.x)),
        y: Axis::new(&XAxis::Log, points().flat_map(Point::extent)),
        font: Font::new(),
        shapes: Vec::new(),
        legend_entries: 0,
        right: BOTTOM_RIGHT.0,
    };
    layout.frame(chart);
    for (index, (label, points)) in chart.series.iter().enumerate() {
        let style = Style { colour: COLOURS[index % COLOURS.len()], marker: MARKERS[index % MARKERS.len()] };
        layout.series(style, points, !matches!(chart.x_axis, XAxis::Categories(_)));
        layout.legend_sample(label, style, points.iter().all(|point| point.is_extrapolated));
    }
    if points().any(|point| point.is_extrapolated) {
        layout.legend_sample("extrapolated", Style { colour: GREY, marker: MARKERS[0] }, true);
    }
    if points().any(|point| point.interval.is_none()) {
        let (x, y) = layout.legend_entry("upper bound");
        layout.arrow((x, y - 8), GREY);
    }
    chart.marks.iter().for_each(|(label, x)| layout.mark(label, *x));
    let bottom = (BOTTOM_RIGHT.1 + BOTTOM_MARGIN).max(TOP_LEFT.1 + LEGEND_SPACING * (layout.legend_entries + 1));
    Picture { size: ((layout.right + RIGHT_MARGIN) as u32, bottom as u32), shapes: layout.shapes }
}

impl Layout {
    fn column(&self, x: f64) -> i32 {
        TOP_LEFT.0 + (self.x.fraction(x) * f64::from(BOTTOM_RIGHT.0 - TOP_LEFT.0)).round() as i32
    }

    fn row(&self, y: f64) -> i32 {
        BOTTOM_RIGHT.1 - (self.y.fraction(y) * f64::from(BOTTOM_RIGHT.1 - TOP_LEFT.1)).round() as i32
    }

    fn pixel(&self, point: &Point) -> Pixel {
        (self.column(point.x), self.row(point.y))
    }

    fn line(&mut self, path: Vec<Pixel>, colour: Colour, width: u32) {
        self.shapes.push(Shape::Line { path, colour, width });
    }

    fn segment(&mut self, [from, to]: [Pixel; 2], colour: Colour, width: u32, is_dashed: bool) {
        let (across, down) = (f64::from(to.0 - from.0), f64::from(to.1 - from.1));
        // An odd number of pieces puts a dash at each end.
        let pieces = if is_dashed { (across.hypot(down) / DASH) as u32 | 1 } else { 1 };
        let end = |piece: u32| {
            let share = f64::from(piece) / f64::from(pieces);
            (from.0 + (across * share).round() as i32, from.1 + (down * share).round() as i32)
        };
        (0..pieces).step_by(2).for_each(|piece| self.line(vec![end(piece), end(piece + 1)], colour, width));
    }

    fn text(&mut self, text: &str, at: Pixel, size: f32, anchor: Anchor) {
        let text = Text::new(text, at, size, anchor);
        if anchor == Anchor::Start {
            self.right = self.right.max(at.0 + self.font.width(&text.text, size) as i32);
        }
        self.shapes.push(Shape::Text(text));
    }

    fn frame(&mut self, chart: &Chart) {
        let ((left, top), (right, bottom)) = (TOP_LEFT, BOTTOM_RIGHT);
        let grid = |label: &Option<String>| if label.is_some() { MAJOR_GRID } else { MINOR_GRID };
        for (x, label) in self.x.ticks.clone() {
            let column = self.column(x);
            self.line(vec![(column, top), (column, bottom)], grid(&label), 1);
            label.iter().for_each(|label| self.text(label, (column, bottom + 14), SMALL_TEXT, Anchor::Middle));
        }
        for (y, label) in self.y.ticks.clone() {
            let row = self.row(y);
            self.line(vec![(left, row), (right, row)], grid(&label), 1);
            label.iter().for_each(|label| self.text(label, (left - 7, row), SMALL_TEXT, Anchor::End));
        }
        self.line(vec![TOP_LEFT, (right, top), BOTTOM_RIGHT, (left, bottom), TOP_LEFT], BLACK, 1);
        self.text(&chart.title, (left, top - 22), TITLE_TEXT, Anchor::Start);
        self.text(&chart.x_label, ((left + right) / 2, bottom + 39), AXIS_TEXT, Anchor::Middle);
        self.text(&chart.y_label, (16, (top + bottom) / 2), AXIS_TEXT, Anchor::Upright);
    }

    fn series(&mut self, style: Style, points: &[Point], is_joined: bool) {
        let joined: Vec<_> = points.iter().filter(|point| is_joined && point.interval.is_some()).collect();
        for [from, to] in joined.array_windows() {
            self.segment(
                [self.pixel(from), self.pixel(to)],
                style.colour,
                2,
                from.is_extrapolated || to.is_extrapolated,
            );
        }
        for point in points {
            let Some((low, high)) = point.interval else {
                self.arrow(self.pixel(point), style.colour);
                continue;
            };
            let (x, ends) = (self.column(point.x), [self.row(low), self.row(high)]);
            self.segment(ends.map(|y| (x, y)), style.colour, 1, point.is_extrapolated);
            ends.into_iter().for_each(|y| self.line(vec![(x - 4, y), (x + 4, y)], style.colour, 1));
            self.marker(style, self.pixel(point), point.is_extrapolated);
        }
    }

    fn marker(&mut self, style: Style, (x, y): Pixel, is_hollow: bool) {
        let corners: Vec<_> = style.marker.iter().map(|(across, down)| (x + across, y + down)).collect();
        let outline = corners.iter().chain(corners.first()).copied().collect();
        self.shapes.push(Shape::Polygon { corners, colour: if is_hollow { WHITE } else { style.colour } });
        if is_hollow {
            self.line(outline, style.colour, 1);
        }
    }

    fn arrow(&mut self, (x, y): Pixel, colour: Colour) {
        self.line(vec![(x - 6, y), (x + 6, y), (x, y), (x, y + 11)], colour, 2);
        self.shapes.push(Shape::Polygon { corners: vec![(x - 4, y + 10), (x + 4, y + 10), (x, y + 17)], colour });
    }

    fn mark(&mut self, label: &str, x: f64) {
        if (0.0..=1.0).contains(&self.x.fraction(x)) {
            let column = self.column(x);
            self.segment([(column, TOP_LEFT.1), (column, BOTTOM_RIGHT.1)], GREY, 1, true);
        }
        let (x, y) = self.legend_entry(label);
        self.segment([(x, y - 8), (x, y + 8)], GREY, 1, true);
    }

    fn legend_sample(&mut self, label: &str, style: Style, is_extrapolated: bool) {
        let (x, y) = self.legend_entry(label);
        self.segment([(x - 14, y), (x + 14, y)], style.colour, 2, is_extrapolated);
        self.marker(style, (x, y), is_extrapolated);
    }

    /// Writes a label, and returns where its symbol goes.
    fn legend_entry(&mut self, label: &str) -> Pixel {
        let (x, y) = (BOTTOM_RIGHT.0 + 28, TOP_LEFT.1 + 10 + LEGEND_SPACING * self.legend_entries);
        self.legend_entries += 1;
        self.text(label, (x + 21, y), SMALL_TEXT, Anchor::Start);
        (x, y)
    }
}
