//! Turns a chart into shapes.
//!
//! The charts of `plotters` are not used: they put the legend inside the plotting area, where it hides points, and have
//! no arrow for an upper bound.

use crate::axis::Axis;
use crate::frame::{self, Frame, RIGHT_MARGIN};
use crate::legend::{self, Symbol};
use crate::picture::{Anchor, Font, Picture, Pixel};
use crate::style::{BAND, GAP, LINE, SMALL_TEXT, Style, WIDTH};
use crate::{Chart, Point, Series, XAxis};

const FRAME_HEIGHT: i32 = 370;
const ARROW_LENGTH: i32 = 24;
/// The series stand side by side in this share of a category's place, so that none hides another.
const SPREAD: f64 = 0.5;

struct Layout {
    frame: Frame,
    x: Axis,
    y: Axis,
    picture: Picture,
}

pub(crate) fn lay_out(chart: &Chart) -> Picture {
    let points = || chart.series.iter().flat_map(|series| &series.points);
    let (font, mut picture) = (Font::new(), Picture::default());
    let category_count = if let XAxis::Categories(names) = &chart.x_axis { Some(names.len()) } else { None };
    let places = points().map(|point| point.x).chain((0..category_count.unwrap_or(0)).map(|place| place as f64));
    let (x, mut y) = (Axis::new(&chart.x_axis, places), Axis::new(&XAxis::Log, points().flat_map(Point::extent)));
    y.thin(|_| f64::from(LINE) / f64::from(FRAME_HEIGHT));

    let left = LINE + 2 * GAP + y.labels().map(|label| font.width(label, SMALL_TEXT)).max().unwrap_or(0);
    let width = WIDTH.max(left + LINE * category_count.unwrap_or(0) as i32 + RIGHT_MARGIN);
    let top = frame::write_title(&mut picture, &font, &chart.title, width);
    let frame = Frame { left, right: width - RIGHT_MARGIN, top, bottom: top + FRAME_HEIGHT };
    let mut layout = Layout { frame, x, y, picture };

    chart.bands.iter().for_each(|&band| layout.band(band));
    let below = layout.axes(chart, &font);
    chart.marks.iter().enumerate().for_each(|(place, &(_, x))| layout.mark(place, x));
    for (place, series) in chart.series.iter().enumerate() {
        let shift = category_count.map(|_| SPREAD * ((place as f64 + 0.5) / chart.series.len() as f64 - 0.5));
        layout.series(Style::of_series(place), series, shift);
    }

    let mut picture = layout.picture;
    let below =
        legends(chart).iter().fold(below + GAP, |top, entries| legend::write(&mut picture, &font, entries, top, width));
    Picture { size: (width as u32, (below + GAP) as u32), ..picture }
}

/// The series, the kinds of point and the marks. Each has columns of its own, as their labels differ much in length.
fn legends(chart: &Chart) -> [Vec<(&str, Symbol)>; 3] {
    let points = || chart.series.iter().flat_map(|series| &series.points);
    let series = chart.series.iter().enumerate().map(|(place, series)| {
        let is_extrapolated = series.points.iter().all(|point| point.is_extrapolated);
        (series.label.as_str(), Symbol::Series { style: Style::of_series(place), is_extrapolated })
    });
    let extrapolated = ("extrapolated", Symbol::Series { style: Style::NEUTRAL, is_extrapolated: true });
    let kinds = [
        points().any(|point| point.is_extrapolated).then_some(extrapolated),
        points().any(|point| point.interval.is_none()).then_some(("upper bound", Symbol::UpperBound)),
    ];
    let marks = chart.marks.iter().enumerate().map(|(place, (label, _))| (label.as_str(), Symbol::Mark(place)));
    [series.collect(), kinds.into_iter().flatten().collect(), marks.collect()]
}

impl Layout {
    fn pixel(&self, x: f64, y: f64) -> Pixel {
        (self.frame.column(&self.x, x), self.frame.row(&self.y, y))
    }

    /// Returns the first free row below them.
    fn axes(&mut self, chart: &Chart, font: &Font) -> i32 {
        let Self { frame, x, y, picture } = self;
        let below = match chart.x_axis {
            XAxis::Categories(_) => frame.names_below(picture, font, x),
            _ => frame.numbers_below(picture, font, x),
        };
        for (value, label) in &y.ticks {
            let row = frame.row(y, *value);
            picture.line(vec![(frame.left, row), (frame.right, row)], frame::grid_colour(label), 1);
            label.iter().for_each(|label| picture.text(label, (frame.left - GAP, row), SMALL_TEXT, Anchor::End));
        }
        frame.outline(picture);
        let (label, size) = frame::fitted_label(font, &chart.y_label, FRAME_HEIGHT + 2 * GAP);
        picture.text(&label, (LINE / 2 + 2, (frame.top + frame.bottom) / 2), size, Anchor::Upright);
        frame.label_below(picture, font, &chart.x_label, below)
    }

    /// `shift` is for a series among categories, whose points are not joined.
    fn series(&mut self, style: Style, series: &Series, shift: Option<f64>) {
        let inside = |&(x, y): &(f64, f64)| self.x.holds(x) && self.y.holds(y);
        let stretches = series.curve.split(|place| !inside(place)).filter(|stretch| stretch.len() > 1);
        let paths: Vec<Vec<_>> =
            stretches.map(|stretch| stretch.iter().map(|&(x, y)| self.pixel(x, y)).collect()).collect();
        paths.into_iter().for_each(|path| self.picture.line(path, style.colour, 2));

        let measured: Vec<_> = series.points.iter().filter(|point| point.interval.is_some()).collect();
        let is_function = measured.array_windows().all(|[left, right]| left.x < right.x);
        if shift.is_none() && series.curve.is_empty() && is_function {
            for [from, to] in measured.array_windows() {
                let ends = [from, to].map(|point| self.pixel(point.x, point.y));
                self.picture.segment(ends, style.colour, 2, from.is_extrapolated || to.is_extrapolated);
            }
        }
        for point in &series.points {
            let (x, y) = self.pixel(point.x + shift.unwrap_or(0.0), point.y);
            match point.interval {
                None => self.picture.arrow((x, y), ARROW_LENGTH, style.colour),
                Some((low, high)) => {
                    let ends = [low, high].map(|end| self.frame.row(&self.y, end));
                    self.picture.segment(ends.map(|y| (x, y)), style.colour, 1, point.is_extrapolated);
                    ends.into_iter().for_each(|y| self.picture.line(vec![(x - 4, y), (x + 4, y)], style.colour, 1));
                }
            }
            self.picture.marker(style, (x, y), point.is_extrapolated);
        }
    }

    fn band(&mut self, (low, high): (f64, f64)) {
        let Frame { left, right, top, bottom } = self.frame;
        let column = |x: f64, outside: i32| if self.x.holds(x) { self.frame.column(&self.x, x) } else { outside };
        if self.x.holds(low) || self.x.holds(high) {
            self.picture.rectangle((column(low, left), top), (column(high, right), bottom), BAND);
        }
    }

    fn mark(&mut self, place: usize, x: f64) {
        if self.x.holds(x) {
            let column = self.frame.column(&self.x, x);
            self.picture.mark([(column, self.frame.top), (column, self.frame.bottom)], place);
        }
    }
}
