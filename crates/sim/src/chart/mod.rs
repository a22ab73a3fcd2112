//! Result rows as a chart: a curve for each decoder on each code or model.

mod crossing;
mod labels;

use formats::results::Row;
use plot::{Chart, Point, XAxis};
use results::estimate::{Entry, Part, Status};

use self::crossing::Curve;
use self::labels::Label;
use crate::tally::wilson;
use crate::{Error, Extent, Per};

/// What a [`chart`] shows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChartOptions {
    /// The number in the metadata for the horizontal axis. The default is `p`, or else a place for each experiment.
    pub x: Option<String>,
    /// The default is what all rows have in common.
    pub title: Option<String>,
    /// What the rates are counted against.
    pub per: Per,
}

/// Draws rows that have been [merged](crate::merge). Where the two largest codes of a family cross, it marks the place.
pub fn chart(rows: &[Row], options: &ChartOptions) -> Result<Chart, Error> {
    let rows: Vec<_> = rows.iter().filter(|row| is_drawn(row)).collect();
    let key = options.x.as_deref().unwrap_or("p");
    let numbers: Option<Vec<f64>> = rows.iter().map(|row| row.json_metadata[key].as_f64()).collect();
    if numbers.is_none() && options.x.is_some() {
        return Err(Error::Options(format!("not every result has a number {key:?} in its json_metadata")));
    }
    let (common, labels) = labels::of(&rows, numbers.as_ref().map(|_| key));
    let (axis, places, x_label) = match numbers {
        Some(numbers) if key == "p" => (numeric_axis(&numbers, 1.0), numbers, "physical error rate p"),
        Some(numbers) => (numeric_axis(&numbers, 10.0), numbers, key),
        None => {
            let (axis, places) = categories(&labels);
            (axis, places, "")
        }
    };
    let has_curves = !matches!(axis, XAxis::Categories(_));
    let y_label = format!("logical error rate {}", unit(&rows, options.per)?);
    let mut chart = Chart::new(options.title.as_ref().unwrap_or(&common), x_label, &y_label, axis);

    let mut curves: Vec<Curve> = Vec::new();
    for ((row, label), x) in rows.iter().zip(&labels).zip(places) {
        let name = if has_curves { label.series() } else { row.decoder.clone() };
        let (point, measured) = point(row, x, options.per)?;
        chart.add(&name, point);
        if let Some(y) = measured.filter(|_| has_curves && key == "p") {
            Curve::add(&mut curves, &name, label, (x, y));
        }
    }
    for (family, p) in crossing::crossings(&curves) {
        chart.mark(&format!("{family} at p ≈ {p:.*}", crossing::decimals(p)), p);
    }
    Ok(chart)
}

/// Of an estimate's rows, only the figures are drawn. The others hold what those rest on.
fn is_drawn(row: &Row) -> bool {
    match Entry::of(row).map(|entry| entry.part) {
        None => kept_and_failed(row).0 > 0.0,
        Some(Part::Figure(_, figure)) => figure.high > 0.0,
        Some(_) => false,
    }
}

fn kept_and_failed(row: &Row) -> (f64, f64) {
    let [shots, errors, discards] = row.exact_counts();
    (shots.saturating_sub(discards) as f64, errors as f64)
}

fn unit(rows: &[&Row], per: Per) -> Result<&'static str, Error> {
    let mut units = rows.iter().map(|row| Extent::of(&row.json_metadata).unit(per));
    let first = units.next().unwrap_or_default();
    match units.find(|&other| other != first) {
        Some(other) => Err(Error::Options(format!("one axis cannot show rates both {first} and {other}"))),
        None => Ok(first),
    }
}

/// The point, and its height if it was measured.
fn point(row: &Row, x: f64, per: Per) -> Result<(Point, Option<f64>), Error> {
    let convert = |rate: f64| {
        Extent::of(&row.json_metadata).convert(rate, per).ok_or_else(|| {
            let key = if per == Per::Round { "rounds" } else { "k" };
            Error::Options(format!("a rate per {per} needs {key} in the metadata, which {} lacks", row.json_metadata))
        })
    };
    let (rate, (low, high), status) = match Entry::of(row).map(|entry| entry.part) {
        Some(Part::Figure(_, figure)) => (figure.rate, (figure.low, figure.high), figure.status),
        _ => {
            let (kept, errors) = kept_and_failed(row);
            (errors / kept.max(1.0), wilson(kept, errors), Status::Measured)
        }
    };
    if low == 0.0 || status == Status::Bounded {
        return Ok((Point::upper_bound(x, convert(high)?), None));
    }
    let (y, interval) = (convert(rate)?, (convert(low)?, convert(high)?));
    Ok(if status == Status::Extrapolated {
        (Point::extrapolated(x, y, interval), None)
    } else {
        (Point::new(x, y, interval), Some(y))
    })
}

/// Logarithmic if the numbers are positive and span this factor.
fn numeric_axis(numbers: &[f64], span: f64) -> XAxis {
    let (least, most) = numbers.iter().fold((f64::MAX, f64::MIN), |(least, most), &x| (least.min(x), most.max(x)));
    if least > 0.0 && most >= span * least { XAxis::Log } else { XAxis::Linear }
}

/// An axis with a place for each experiment, and the place of each row.
fn categories(labels: &[Label]) -> (XAxis, Vec<f64>) {
    let mut names: Vec<_> = labels.iter().map(|label| label.experiment.clone()).collect();
    names.sort();
    names.dedup();
    let places = labels.iter().map(|label| names.partition_point(|name| *name < label.experiment) as f64).collect();
    (XAxis::Categories(names), places)
}
