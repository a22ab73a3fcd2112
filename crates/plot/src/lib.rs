//! Error-rate charts as SVG and PNG, with a logarithmic axis, error bars and a legend.
//!
//! ```
//! use plot::{Chart, Point, XAxis};
//!
//! let mut chart = Chart::new("Gross code", "physical error rate", "logical error rate", XAxis::Linear);
//! chart.add("MBBP-LD", Point::new(0.04, 0.007, (0.006, 0.008)));
//! chart.add("MBBP-LD", Point::upper_bound(0.01, 4e-6));
//! assert!(chart.to_svg()?.contains("MBBP-LD"));
//! # Ok::<(), plot::Error>(())
//! ```
//!
//! A chart is made for one column of a paper: at 3.4 inches wide its smallest text has 7 points. Series differ in their markers,
//! so they can be told apart in grey, and in their colours, which are Okabe and Ito's for colour-blind readers.
#![forbid(unsafe_code)]

mod axis;
mod bars;
mod frame;
mod layout;
mod legend;
mod picture;
mod png;
mod style;
mod svg;

pub use bars::Bars;

/// A chart that cannot be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The chart has no points.
    #[error("there is nothing to plot")]
    Empty,
    /// A point of this series is not finite, or not positive on a logarithmic axis.
    #[error("a point of {0:?} does not fit on the axes")]
    BadPoint(String),
    /// The drawing library failed.
    #[error("cannot draw the chart: {0}")]
    Drawing(String),
}

/// The horizontal axis. The vertical one is always logarithmic.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum XAxis {
    /// Evenly spaced.
    Linear,
    /// Logarithmic.
    Log,
    /// Named places at x = 0, 1, 2 and so on.
    Categories(Vec<String>),
}

/// A rate, or what is known of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    x: f64,
    y: f64,
    /// `None` for an upper bound.
    interval: Option<(f64, f64)>,
    is_extrapolated: bool,
}

impl Point {
    /// A measured value with the ends of its error bar.
    pub fn new(x: f64, y: f64, interval: (f64, f64)) -> Self {
        Self { x, y, interval: Some(interval), is_extrapolated: false }
    }

    /// A value that rests on a fit. Its marker is hollow, and the lines to it are dashed.
    pub fn extrapolated(x: f64, y: f64, interval: (f64, f64)) -> Self {
        Self { is_extrapolated: true, ..Self::new(x, y, interval) }
    }

    /// A value known only to lie below `y`. It is drawn with an arrow, and not joined to the curve.
    pub fn upper_bound(x: f64, y: f64) -> Self {
        Self { x, y, interval: None, is_extrapolated: false }
    }

    fn extent(&self) -> [f64; 3] {
        let (low, high) = self.interval.unwrap_or((self.y / 2.0, self.y));
        [low, self.y, high]
    }
}

/// Labelled series of points. Labels may hold any text.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    title: String,
    x_label: String,
    y_label: String,
    x_axis: XAxis,
    series: Vec<Series>,
    marks: Vec<(String, f64)>,
    /// The interval of each mark.
    bands: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
struct Series {
    label: String,
    /// By rising x.
    points: Vec<Point>,
    curve: Vec<(f64, f64)>,
}

impl Chart {
    /// A chart without points.
    pub fn new(title: &str, x_label: &str, y_label: &str, x_axis: XAxis) -> Self {
        Self {
            title: title.into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            x_axis,
            series: Vec::new(),
            marks: Vec::new(),
            bands: Vec::new(),
        }
    }

    /// Adds a point to the series with this label, in any order. The points are joined, unless two have the same x.
    pub fn add(&mut self, label: &str, point: Point) {
        let points = &mut self.series_named(label).points;
        points.insert(points.partition_point(|other| other.x <= point.x), point);
    }

    /// Draws a line through these places, such as a fit, in place of the one that joins a series' points. What lies beyond the
    /// axes is left out.
    pub fn add_curve(&mut self, label: &str, curve: Vec<(f64, f64)>) {
        self.series_named(label).curve = curve;
    }

    fn series_named(&mut self, label: &str) -> &mut Series {
        let place = self.series.iter().position(|series| series.label == label).unwrap_or(self.series.len());
        if place == self.series.len() {
            self.series.push(Series { label: label.into(), points: Vec::new(), curve: Vec::new() });
        }
        &mut self.series[place]
    }

    /// Marks a place on the horizontal axis with a dashed line, which the legend explains.
    pub fn mark(&mut self, label: &str, x: f64) {
        self.mark_within(label, x, (x, x));
    }

    /// Like [`mark`](Self::mark), and shades the place's interval.
    pub fn mark_within(&mut self, label: &str, x: f64, interval: (f64, f64)) {
        self.marks.push((label.into(), x));
        self.bands.push(interval);
    }

    /// The same chart without any [mark](Self::mark).
    pub fn without_marks(self) -> Self {
        Self { marks: Vec::new(), bands: Vec::new(), ..self }
    }

    /// The label and the place of each [mark](Self::mark).
    pub fn marks(&self) -> &[(String, f64)] {
        &self.marks
    }

    /// Draws the chart as SVG.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.picture()?.to_svg()
    }

    /// Draws the chart as PNG, at twice the size of the SVG.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        self.picture()?.to_png()
    }

    fn picture(&self) -> Result<picture::Picture, Error> {
        let is_positive = |value: f64| (1e-200..1e200).contains(&value);
        let fits = |point: &Point| {
            let x_fits = if self.x_axis == XAxis::Log { is_positive(point.x) } else { point.x.abs() < 1e200 };
            x_fits && point.extent().into_iter().all(is_positive)
        };
        match self.series.iter().find(|series| !series.points.iter().all(fits)) {
            Some(series) => Err(Error::BadPoint(series.label.clone())),
            None if self.series.iter().all(|series| series.points.is_empty()) => Err(Error::Empty),
            None => Ok(layout::lay_out(self)),
        }
    }
}

impl picture::Picture {
    fn to_svg(&self) -> Result<String, Error> {
        svg::render(self).map_err(|error| Error::Drawing(error.to_string()))
    }

    fn to_png(&self) -> Result<Vec<u8>, Error> {
        png::render(self).map_err(Error::Drawing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text() {
        let mut chart = Chart::new("a & b", "p", "rate", XAxis::Categories(vec!["<i>".into()]));
        chart.add("<script>\u{1}", Point::new(0.0, 0.5, (0.4, 0.6)));
        let svg = chart.to_svg().unwrap();
        assert!(svg.contains("&lt;script&gt;") && svg.contains("a &amp; b"));
        assert!(!svg.contains("<script") && !svg.contains("<i>") && !svg.contains('\u{1}'));
    }

    #[test]
    fn a_png_shows_the_series_and_an_extrapolation_differs_from_a_measurement() {
        let blue_pixels = |point| {
            let mut chart = Chart::new("title", "p", "rate", XAxis::Log);
            chart.add("series", Point::new(0.1, 0.1, (0.09, 0.11)));
            chart.add("series", point);
            let image = tiny_skia::Pixmap::decode_png(&chart.to_png().unwrap()).unwrap();
            image.pixels().iter().filter(|pixel| (pixel.red(), pixel.green(), pixel.blue()) == (0, 114, 178)).count()
        };
        let [solid, dashed] =
            [Point::new, Point::extrapolated].map(|point| blue_pixels(point(0.01, 1e-4, (5e-5, 2e-4))));
        assert!(1000 < dashed && dashed < solid * 4 / 5, "{dashed} and {solid}");
    }

    #[test]
    fn no_text_overlaps_another_or_leaves_the_picture() {
        let names = |count: usize, name: &str| (0..count).map(|place| format!("{name}{place}")).collect::<Vec<_>>();
        let long = "a_name_without_any_space_".repeat(5);
        let axes = [
            XAxis::Linear,
            XAxis::Log,
            XAxis::Categories(names(3, "bb72 [[72,12,6]], id ")),
            XAxis::Categories(names(40, &long)),
        ];
        for (axis, (series, label)) in
            axes.iter().flat_map(|axis| [(1, "a"), (30, "auto, d="), (4, &long)].map(|one| (axis, one)))
        {
            for (least, most) in [(0.001_23, 0.001_29), (1e-9, 2.0), (3.0, 1e6)] {
                let y_label = "logical error rate per round and logical qubit";
                let mut chart = Chart::new(&"a long title, ".repeat(12), label, y_label, axis.clone());
                for name in names(series, label) {
                    let [left, right] = if matches!(axis, XAxis::Categories(_)) { [0.0, 2.0] } else { [least, most] };
                    chart.add(&name, Point::new(left, least * 1e-7, (least * 9e-8, least * 2e-7)));
                    chart.add(&name, Point::upper_bound(right, most * 1e-7));
                }
                chart.mark_within(&long, least, (0.0, most));
                chart.picture().unwrap().assert_texts_are_apart();
            }
        }
        let mut bars = Bars::new(&long, "share of the logical errors");
        names(25, &long).iter().for_each(|name| bars.add(name, 0.001_25, (-0.000_5, 0.002)));
        bars.picture().unwrap().assert_texts_are_apart();
    }

    #[test]
    fn points_off_the_axes_are_refused() {
        let mut chart = Chart::new("", "", "", XAxis::Log);
        assert_eq!(chart.to_svg(), Err(Error::Empty));
        chart.add("zero", Point::upper_bound(0.0, 0.1));
        assert_eq!(chart.to_svg(), Err(Error::BadPoint("zero".into())));
    }
}
