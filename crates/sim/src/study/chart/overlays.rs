//! What is drawn over the points: fitted curves, thresholds and crossings.

use std::collections::BTreeMap;

use fit::Figure;

use super::ChartOptions;
use super::axis::Axis;
use crate::study::entry::{self, Entry, SIZE_KEYS, last_part};
use crate::study::fits::{self, Fit, FitOptions, Quantity};
use crate::study::naming::with_interval;
use crate::study::series::Grouping;
use crate::{Error, Per};

/// The straight pieces between two points. Their ends are rounded to pixels, so more would make a curve wobble.
const PIECES: u32 = 3;

#[derive(Default)]
pub(super) struct Overlays {
    /// By the name of their series.
    pub(super) curves: BTreeMap<String, Vec<(f64, f64)>>,
    pub(super) marks: Vec<(String, Figure)>,
    pub(super) warnings: Vec<String>,
}

/// `names` has that of each entry's series. A series with a fit of its own gets the figure added to its name.
pub(super) fn find(
    entries: &[Entry],
    axis: &Axis,
    options: &ChartOptions,
    names: &mut [String],
) -> Result<Overlays, Error> {
    let key = if let Axis::Key(key) = axis { key.as_str() } else { "" };
    if !options.fit {
        let marks = if axis.is_of_error_rates() { crossings(entries, key, options.per)? } else { Vec::new() };
        return Ok(Overlays { marks, ..Overlays::default() });
    }
    let quantities = [Quantity::Threshold, Quantity::Lambda, Quantity::PerRound];
    let quantity = quantities.into_iter().find(|quantity| quantity.keys().contains(&last_part(key)));
    let quantity =
        quantity.ok_or_else(|| Error::Options("a fit is drawn against p, the distance d or the rounds".into()))?;
    let is_threshold = quantity == Quantity::Threshold;
    let fit_options = FitOptions {
        x: Some(key.into()),
        per: is_threshold.then_some(options.per),
        group: if is_threshold { Vec::new() } else { options.group.clone() },
        ..FitOptions::default()
    };
    let found = fits::of_entries(entries, quantity, &fit_options)?;

    let mut overlays = Overlays { warnings: found.warnings, ..Overlays::default() };
    for fit in &found.fits {
        let mut series: BTreeMap<String, Vec<&Entry>> = BTreeMap::new();
        for (entry, name) in entries.iter().zip(&mut *names).filter(|(entry, _)| fit.has_used(entry)) {
            if !is_threshold {
                *name = format!("{name}: {}", fit.summary());
            }
            series.entry(name.clone()).or_default().push(entry);
        }
        overlays.curves.extend(series.into_iter().map(|(name, members)| (name, curve(fit, members, key, options.per))));
        overlays.marks.extend(is_threshold.then(|| (format!("{}: {}", fit.name, fit.summary()), fit.figure)));
    }
    Ok(overlays)
}

fn curve(fit: &Fit, members: Vec<&Entry>, key: &str, per: Per) -> Vec<(f64, f64)> {
    let mut stops: Vec<_> = members.into_iter().filter_map(|entry| Some((entry.number(key)?, entry))).collect();
    stops.sort_by(|one, other| one.0.total_cmp(&other.0));
    let at = |x: f64, entry: &Entry| Some((x, entry.unit(per).ok()?.of_shot(fit.failing(entry, x)?)));
    let mut curve = Vec::new();
    for (place, &(x, entry)) in stops.iter().enumerate() {
        curve.extend(at(x, entry));
        // Between two points, the rounds of an experiment are known only if both have the same.
        let is_known = |next: &Entry| {
            next.extent() == entry.extent() || (fit.quantity() == Quantity::PerRound && per == Per::Shot)
        };
        if let Some(&(end, _)) = stops.get(place + 1).filter(|(_, next)| is_known(next)) {
            curve.extend(
                (1..PIECES).filter_map(|piece| at(x + (end - x) * f64::from(piece) / f64::from(PIECES), entry)),
            );
        }
    }
    curve
}

/// Where the two largest codes of each family fail equally often: below that error rate, growing the code helps.
fn crossings(entries: &[Entry], key: &str, per: Per) -> Result<Vec<(String, Figure)>, Error> {
    let is_sized = |entry: &&Entry| entry.labels.keys().any(|key| SIZE_KEYS.contains(&last_part(key)));
    let entries: Vec<_> = entries.iter().filter(|entry| !entry.is_estimate()).filter(is_sized).cloned().collect();
    let Some(size) = entry::shared_number(&entries, fits::size_keys(&entries)) else { return Ok(Vec::new()) };
    let families = Grouping::new(&entries, &[key, &size], &[]);
    let mut marks = Vec::new();
    for members in &families.series {
        let point = |&place: &usize| {
            let [p, size] = [key, &size].map(|key| entries[place].number(key).unwrap_or(f64::NAN));
            Ok((size, entries[place].point(p, per)?))
        };
        let points = members.iter().map(point).collect::<Result<Vec<_>, Error>>()?;
        if let [.., smaller, larger] = &fits::curves(points.into_iter())[..]
            && let Some(p) = fit::crossing(&smaller.points, &larger.points)
        {
            marks.push((format!("{}: crossing at p ≈ {}", families.name(&entries, members[0]), with_interval(p)), p));
        }
    }
    Ok(marks)
}
