//! Where each entry is drawn.

use fit::Unit;
use plot::{Chart, Point, XAxis};
use results::estimate::{self, Part, Status};
use results::{Detail, Details};

use super::axis::Axis;
use crate::study::entry::{Entry, kept_and_failed};
use crate::tally::wilson;
use crate::{Error, Per};

/// Other numbers than error rates get a logarithmic axis if they span this factor.
const LOG_SPAN: f64 = 10.0;

/// A rate per shot, at a place on the axis.
#[derive(Clone, Copy)]
struct Rate {
    x: f64,
    value: f64,
    interval: (f64, f64),
    status: Status,
}

/// All that is drawn of one entry.
pub(super) struct Placed {
    series: String,
    /// Where the axis has a place for each experiment, the name of its own.
    category: String,
    rates: Vec<Rate>,
    unit: Unit,
}

pub(super) fn place(entry: &Entry, name: &str, axis: &Axis, per: Per) -> Result<Placed, Error> {
    let row = entry.row;
    let rates = match axis {
        Axis::Key(key) => Vec::from_iter(entry.number(key).map(|x| rate(entry, x))),
        Axis::Time(_) => vec![rate(entry, row.seconds * 1e6 / row.exact_counts()[0] as f64)],
        Axis::Discards => against_discards(entry),
        Axis::Categories => vec![rate(entry, 0.0)],
    };
    let experiment = name.strip_prefix(&row.decoder).unwrap_or(name).trim_start_matches(", ");
    let (series, category) = if axis.is_of_categories() { (row.decoder.as_str(), experiment) } else { (name, "") };
    Ok(Placed { series: series.into(), category: category.into(), rates, unit: entry.unit(per)? })
}

fn rate(entry: &Entry, x: f64) -> Rate {
    match estimate::Entry::of(entry.row).map(|entry| entry.part) {
        Some(Part::Figure(_, figure)) => {
            Rate { x, value: figure.rate, interval: (figure.low, figure.high), status: figure.status }
        }
        _ => counted(x, kept_and_failed(entry.row)),
    }
}

fn counted(x: f64, (kept, errors): (f64, f64)) -> Rate {
    Rate { x, value: errors / kept.max(1.0), interval: wilson(kept, errors), status: Status::Measured }
}

/// The rate that is left as the least confident shots are discarded, band by band, until no failure is.
fn against_discards(entry: &Entry) -> Vec<Rate> {
    let (details, [shots, _, discards]) = (Details::of(entry.row), entry.row.exact_counts().map(|count| count as f64));
    let counts =
        |band: f64| [Detail::ShotsFrom(band), Detail::ErrorsFrom(band)].map(|detail| details.get(detail) as f64);
    let bands: Vec<_> = details.confidences().into_iter().map(counts).collect();
    if bands.is_empty() {
        return vec![rate(entry, discards / shots)];
    }
    let total = |bands: &[[f64; 2]]| {
        bands.iter().fold((0.0, 0.0), |(kept, failed), [shots, errors]| (kept + shots, failed + errors))
    };
    let (decoded, passing) = (total(&bands).0, 1.0 - details.get(Detail::Postselected) as f64 / shots);
    let mut rates = Vec::new();
    for (kept, errors) in (0..bands.len()).map(|first| total(&bands[first..])) {
        rates.push(counted(1.0 - passing * kept / decoded, (kept, errors)));
        if errors == 0.0 {
            break;
        }
    }
    rates
}

pub(super) fn draw(all: &[Placed], axis: &Axis, title: &str, y_label: &str) -> Chart {
    let mut categories: Vec<String> = Vec::new();
    for placed in all.iter().filter(|_| axis.is_of_categories()) {
        categories.extend((!categories.contains(&placed.category)).then(|| placed.category.clone()));
    }
    let places = all.iter().flat_map(|placed| &placed.rates).map(|rate| rate.x);
    let (least, most) = places.fold((f64::MAX, f64::MIN), |(least, most), x| (least.min(x), most.max(x)));
    let log_span = if axis.is_of_error_rates() || matches!(axis, Axis::Time(_)) { 1.0 } else { LOG_SPAN };
    let scale = match axis {
        Axis::Categories => XAxis::Categories(categories.clone()),
        _ if least > 0.0 && most >= log_span * least => XAxis::Log,
        _ => XAxis::Linear,
    };
    let mut chart = Chart::new(title, &axis.label(), y_label, scale);
    for placed in all {
        let category = categories.iter().position(|name| *name == placed.category).map(|place| place as f64);
        for rate in &placed.rates {
            chart.add(&placed.series, point(Rate { x: category.unwrap_or(rate.x), ..*rate }, placed.unit));
        }
    }
    chart
}

fn point(Rate { x, value, interval: (low, high), status }: Rate, unit: Unit) -> Point {
    let (y, interval) = (unit.of_shot(value), (unit.of_shot(low), unit.of_shot(high)));
    match status {
        _ if low == 0.0 || status == Status::Bounded => Point::upper_bound(x, interval.1),
        Status::Extrapolated => Point::extrapolated(x, y, interval),
        _ => Point::new(x, y, interval),
    }
}
