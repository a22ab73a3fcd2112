//! Makes figures afresh from the rows of results files.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use formats::results::Row;
use results::estimate::{Entry, Part, Point, Status, spectrum_of};
use sim::{Stream, Sum, Tally};

use crate::evidence::Evidence;
use crate::faults::rate;
use crate::rows::{self, HIGHEST_MEAN};
use crate::{Figure, Method, band};

/// The sum of some results files, with one figure for each point of their estimates, ready to be drawn.
pub fn sum_of_files(paths: &[PathBuf]) -> Result<Sum, sim::Error> {
    let mut sum = Sum::of_files(paths)?;
    sum.warnings.extend(refresh_for_chart(&mut sum.rows));
    Ok(sum)
}

/// Writes the sum of some results files to `out`, with one figure for each point of their estimates. It returns the warnings.
pub fn merge_files(paths: &[PathBuf], out: &Path) -> Result<Vec<String>, sim::Error> {
    sim::merge_files(paths, out, refresh)
}

/// Among [merged](sim::merge) rows, replaces the figures with one for each point, from all shots of all shards.
pub fn refresh(rows: &mut Vec<Row>) {
    // The rows that only name a point stay, and each stands in for a figure that a killed run never wrote.
    let mut figures: Vec<_> = rows.iter().filter(|row| names_a_point(row) && !is_figure(row)).cloned().collect();
    figures.extend(rows.extract_if(.., |row| is_figure(row)));
    let spectra = spectra(rows);
    let mut places = HashMap::new();
    for mut row in figures {
        let Some((spectrum, point)) = point_of(&row) else { continue };
        let key = (spectrum.clone(), point.mean.to_bits());
        if let Some(evidence) = spectra.get(&spectrum).filter(|_| (0.0..HIGHEST_MEAN).contains(&point.mean)) {
            let figure = Figure::new(evidence, point.mean, point.asked.parse().unwrap_or_default());
            rows::label(&mut row, &Entry { spectrum, part: Part::Figure(point, figure.into()) });
        }
        if !is_figure(&row) {
            continue;
        }
        match *places.entry(key).or_insert(rows.len()) {
            place if place < rows.len() => rows[place] = row,
            _ => rows.push(row),
        }
    }
}

/// Like [`refresh`], and it makes what it can of a spectrum whose points are not named. Version 0.2 named them only at the
/// end of a run, so a run that was killed left none. It returns what the user should hear of that.
#[doc(hidden)]
pub fn refresh_for_chart(rows: &mut Vec<Row>) -> Vec<String> {
    refresh(rows);
    let mut warnings = Vec::new();
    for (spectrum, evidence) in spectra(rows) {
        let own = || rows.iter().filter(|row| spectrum_of(row) == Some(&spectrum));
        let Some(example) = own().find(|row| row.shots > 0).filter(|_| !own().any(names_a_point)) else { continue };
        let figures = measured_figures(example, &spectrum, &evidence);
        let outcome = match figures.len() {
            0 => "so it is not drawn",
            _ => "so it is drawn at round values of p that its counts measure, with the decoder's priors as they were",
        };
        warnings.push(format!(
            "a run of {} ended before it named its points, {outcome}; the same command with --timeout 0 adds its own figures",
            example.decoder
        ));
        rows.extend(figures);
    }
    warnings
}

/// With its spectrum.
fn point_of(row: &Row) -> Option<(String, Point)> {
    let Entry { spectrum, part } = Entry::of(row).filter(|_| row.shots == 0)?;
    Some((spectrum, part.point()?.clone()))
}

fn names_a_point(row: &Row) -> bool {
    point_of(row).is_some()
}

fn is_figure(row: &Row) -> bool {
    row.shots == 0 && Entry::of(row).is_some_and(|entry| matches!(entry.part, Part::Figure(..)))
}

fn spectra(rows: &[Row]) -> BTreeMap<String, Evidence> {
    let mut spectra: BTreeMap<String, Evidence> = BTreeMap::new();
    for row in rows.iter().filter(|row| !names_a_point(row)) {
        if let Some(spectrum) = spectrum_of(row) {
            let streams = row.custom_counts.iter().filter(|(key, _)| key.starts_with(Stream::PREFIX));
            let longest_stream = streams.map(|(_, &shots)| shots).max().unwrap_or(0);
            rows::add(
                spectra.entry(spectrum.into()).or_default(),
                row,
                Tally::new(row.shots, row.errors),
                longest_stream,
            );
        }
    }
    spectra
}

/// At each round p that the run may have had, if the label alone tells the mean there.
fn measured_figures(example: &Row, spectrum: &str, evidence: &Evidence) -> Vec<Row> {
    let label = &example.json_metadata;
    let mean_at = |p: f64| match label["noise"].as_str()? {
        "bit-flip" => Some(label["n"].as_f64()? * rate(p)),
        "depolarizing" => Some(label["n"].as_f64()? * 1.5 * rate(2.0 * p / 3.0)),
        _ => None,
    };
    // The pilot starts at half the lowest mean.
    let first_weight = evidence.strata().next().map_or(0, |(weight, _)| weight) as f64;
    let means = 2.0 * first_weight..=band::WIDEST * 2.0 * (first_weight + 1.0);
    let figure_at = |p: f64| {
        let mean = mean_at(p).filter(|mean| means.contains(mean))?;
        let figure =
            Some(Figure::new(evidence, mean, Method::Strata)).filter(|figure| figure.status == Status::Measured)?;
        let mut row = Row::default();
        (row.decoder, row.json_metadata) = (example.decoder.clone(), label.clone());
        row.json_metadata["p"] = p.into();
        let point = Point { mean, asked: Method::Strata.to_string() };
        rows::label(&mut row, &Entry { spectrum: spectrum.into(), part: Part::Figure(point, figure.into()) });
        Some(row)
    };
    let round_values = (1..=6).rev().flat_map(|digits| [1.0, 2.0, 3.0, 5.0].map(|first| first / 10f64.powi(digits)));
    round_values.filter(|&p| p < 0.5).filter_map(figure_at).collect()
}
