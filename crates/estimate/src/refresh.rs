//! Makes figures afresh from the rows of results files.

use std::collections::{BTreeMap, HashMap};

use formats::results::Row;
use serde_json::json;
use sim::{Stream, Tally};

use crate::evidence::Evidence;
use crate::faults::rate;
use crate::rows::{self, KEY};
use crate::{Figure, Method, Status, band};

/// Among [merged](sim::merge) rows, replaces the figures with one for each point, from all shots of all shards.
pub fn refresh(rows: &mut Vec<Row>) {
    // The rows that only name a point stay, and each stands in for a figure that a killed run never wrote.
    let is_figure = |row: &Row| names_a_point(row) && row.json_metadata[KEY]["part"] == "figure";
    let mut figures: Vec<_> = rows.iter().filter(|row| names_a_point(row) && !is_figure(row)).cloned().collect();
    figures.extend(rows.extract_if(.., |row| is_figure(row)));
    let spectra = spectra(rows);
    let mut places = HashMap::new();
    for mut row in figures {
        let details = &row.json_metadata[KEY];
        let point = format!("{} {}", details["spectrum"], details["mean"]);
        let evidence = details["spectrum"].as_str().and_then(|spectrum| spectra.get(spectrum));
        let mean = details["mean"].as_f64().filter(|mean| (0.0..1e8).contains(mean));
        if let (Some(evidence), Some(mean)) = (evidence, mean) {
            let method = details["asked"].as_str().and_then(|asked| asked.parse().ok()).unwrap_or_default();
            set_figure(&mut row, Figure::new(evidence, mean, method));
        }
        if !is_figure(&row) {
            continue;
        }
        match *places.entry(point).or_insert(rows.len()) {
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
        let own = || rows.iter().filter(|row| row.json_metadata[KEY]["spectrum"] == spectrum);
        let Some(example) = own().find(|row| row.shots > 0).filter(|_| !own().any(names_a_point)) else { continue };
        let figures = measured_figures(example, &evidence);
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

fn names_a_point(row: &Row) -> bool {
    matches!(row.json_metadata[KEY]["part"].as_str(), Some("figure" | "point")) && row.shots == 0
}

fn spectra(rows: &[Row]) -> BTreeMap<String, Evidence> {
    let mut spectra: BTreeMap<String, Evidence> = BTreeMap::new();
    for row in rows.iter().filter(|row| !names_a_point(row)) {
        if let Some(spectrum) = row.json_metadata[KEY]["spectrum"].as_str() {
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

fn set_figure(row: &mut Row, figure: Figure) {
    let details = &mut row.json_metadata[KEY];
    details["part"] = "figure".into();
    figure.to_json().as_object().into_iter().flatten().for_each(|(key, value)| details[key] = value.clone());
    rows::identify(row);
}

/// At each round p that the run may have had, if the label alone tells the mean there.
fn measured_figures(example: &Row, evidence: &Evidence) -> Vec<Row> {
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
        row.json_metadata[KEY] = json!({ "spectrum": label[KEY]["spectrum"], "mean": mean });
        set_figure(&mut row, figure);
        Some(row)
    };
    let round_values = (1..=6).rev().flat_map(|digits| [1.0, 2.0, 3.0, 5.0].map(|first| first / 10f64.powi(digits)));
    round_values.filter(|&p| p < 0.5).filter_map(figure_at).collect()
}
