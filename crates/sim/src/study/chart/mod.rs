//! Result rows as a chart: a curve for each decoder on each code or model.

mod axis;
mod overlays;
mod points;

use std::collections::HashMap;

use formats::results::Row;
use plot::Chart;

use self::axis::Axis;
use super::Filter;
use super::entry::{self, Entry};
use super::naming::joined;
use super::series::Grouping;
use crate::{Error, Per};

/// No reader could tell more curves apart, or read more names along an axis.
const MOST_SERIES: usize = 48;
const ID_DIGITS: usize = 6;

/// What a [`chart`] shows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChartOptions {
    /// The number in the metadata for the horizontal axis, or `time` or `discards`. The default is `p`, or else a place for each
    /// experiment.
    pub x: Option<String>,
    /// The default is what all rows have in common.
    pub title: Option<String>,
    /// What the rates are counted against.
    pub per: Per,
    /// The rows to draw.
    pub filters: Vec<Filter>,
    /// The keys that tell curves apart, beside the decoder. The default is every key that does not follow the axis.
    pub group: Vec<String>,
    /// Whether to draw the [fit](crate::fits) that goes with the axis: the threshold, Λ or the rate per round.
    pub fit: bool,
}

/// Draws rows that have been [merged](crate::merge). Where the two largest codes of a family cross, it marks the place.
pub fn chart(rows: &[Row], options: &ChartOptions) -> Result<Chart, Error> {
    chart_with_warnings(rows, options).map(|(chart, _)| chart)
}

/// Like [`chart`], with what the user should hear about it.
pub fn chart_with_warnings(rows: &[Row], options: &ChartOptions) -> Result<(Chart, Vec<String>), Error> {
    let mut entries = entry::entries(rows, &options.filters)?;
    let group = options.group.iter().map(|key| entry::require_key(&entries, key)).collect::<Result<Vec<_>, _>>()?;
    let axis = Axis::choose(&mut entries, options.x.as_deref())?;
    let grouping = Grouping::new(&entries, axis.key_along_series().as_slice(), &group);
    require_few(&grouping, axis.is_of_categories())?;

    let mut names = vec![String::new(); entries.len()];
    for members in &grouping.series {
        let name = grouping.name(&entries, members[0]);
        members.iter().for_each(|&entry| names[entry] = name.clone());
    }
    if group.is_empty() {
        tell_apart(&entries, &mut names, axis.key_along_series());
    }
    let overlays = overlays::find(&entries, &axis, options, &mut names)?;

    let title = options.title.clone().unwrap_or_else(|| grouping.title(&entries));
    let y_label = format!("logical error rate {}", unit(&entries, options.per)?);
    let order = grouping.series.concat();
    let (mut warnings, mut placed) = (overlays.warnings, Vec::new());
    for &place in &order {
        placed.push(points::place(&entries[place], &names[place], &axis, options.per)?);
    }
    warnings.extend(axis.doubt(&entries));
    let mut chart = points::draw(&placed, &axis, &title, &y_label);
    overlays.curves.into_iter().for_each(|(name, curve)| chart.add_curve(&name, curve));
    overlays.marks.iter().for_each(|(label, figure)| chart.mark_within(label, figure.value, (figure.low, figure.high)));
    Ok((chart, warnings))
}

fn require_few(grouping: &Grouping, is_of_categories: bool) -> Result<(), Error> {
    let decoders =
        grouping.columns.iter().find(|column| column.key == entry::DECODER).map_or(1, |column| column.distinct_count());
    let (count, what) = match is_of_categories {
        true => (grouping.series.len().div_ceil(decoders).max(decoders), "experiments side by side"),
        false => (grouping.series.len(), "curves"),
    };
    if count <= MOST_SERIES {
        return Ok(());
    }
    Err(Error::Options(format!(
        "{count} {what} are too many for one chart; keep at most {MOST_SERIES} with the filter --where KEY=VALUE, or choose \
         another axis. They differ in {}",
        grouping.describe_keys()
    )))
}

/// Entries that would be drawn on one spot get the start of their ids.
fn tell_apart(entries: &[Entry], names: &mut [String], key: Option<&str>) {
    let spot = |entry: &Entry, name: &String| (name.clone(), key.map(|key| entry.label(key).to_string()));
    let mut counts = HashMap::new();
    entries.iter().zip(&*names).for_each(|(entry, name)| *counts.entry(spot(entry, name)).or_insert(0) += 1);
    for (entry, name) in entries.iter().zip(names) {
        if counts[&spot(entry, name)] > 1 {
            *name = joined([name.clone(), format!("id {:.ID_DIGITS$}", entry.row.strong_id)]);
        }
    }
}

fn unit(entries: &[Entry], per: Per) -> Result<&'static str, Error> {
    let mut units = entries.iter().map(|entry| entry.extent().unit(per));
    let first = units.next().unwrap_or_default();
    match units.find(|&other| other != first) {
        Some(other) => Err(Error::Options(format!("one axis cannot show rates both {first} and {other}"))),
        None => Ok(first),
    }
}
