use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use inputs::files;
use plot::{Chart, XAxis};
use serde_json::Value;
use sim::Tally;

use crate::output::Output;
use crate::results;

#[derive(clap::Args)]
#[command(after_help = "Bars are 95% intervals, and a point without failures is drawn as an upper bound.")]
pub(crate) struct Arguments {
    /// Result files in sinter's CSV
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The chart to write
    #[arg(long, value_name = "FILE.svg")]
    out: PathBuf,
    /// The number in json_metadata for the horizontal axis [default: p, or else a place for each experiment]
    #[arg(long, value_name = "KEY")]
    x: Option<String>,
    /// The title [default: what all results have in common]
    #[arg(long)]
    title: Option<String>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let is_other_image =
            ["png", "pdf", "jpg", "csv"].iter().any(|extension| files::has_extension(&self.out, extension));
        ensure!(!is_other_image, "{}: charts are written as .svg", self.out.display());
        let mut rows = results::sum(&self.files)?;
        rows.retain(|row| row.shots > row.discards);
        let key = self.x.as_deref().unwrap_or("p");
        let numbers: Option<Vec<f64>> = rows.iter().map(|row| row.json_metadata[key].as_f64()).collect();
        ensure!(numbers.is_some() || self.x.is_none(), "not every result has a number {key:?} in its json_metadata");

        let on_axis = numbers.as_ref().map(|_| key);
        let facts: Vec<_> = rows.iter().map(|row| facts(&row.json_metadata, on_axis)).collect();
        let is_common = |fact: &String| facts.iter().all(|others| others.contains(fact));
        let select = |facts: &[String], common| {
            facts.iter().filter(|fact| is_common(fact) == common).cloned().collect::<Vec<_>>().join(", ")
        };
        let title = self.title.clone().or_else(|| Some(select(facts.first()?, true))).unwrap_or_default();
        let mut names: Vec<_> = facts.iter().map(|facts| select(facts, false)).collect();

        let (axis, places, x_label) = match numbers {
            Some(numbers) => (numeric_axis(&numbers), numbers, if key == "p" { "physical error rate p" } else { key }),
            None => {
                let mut categories = names.clone();
                categories.sort();
                categories.dedup();
                let places = names
                    .iter_mut()
                    .map(std::mem::take)
                    .map(|name| categories.partition_point(|other| *other < name) as f64)
                    .collect();
                (XAxis::Categories(categories), places, "")
            }
        };
        let mut chart = Chart::new(&title, x_label, "logical error rate per shot", axis);
        for ((row, name), x) in rows.iter().zip(names).zip(places) {
            chart.add(
                &if name.is_empty() { row.decoder.clone() } else { format!("{}, {name}", row.decoder) },
                Tally::new(row.shots - row.discards, row.errors).point(x, 1),
            );
        }
        let svg = chart.to_svg()?;
        Output::save(&self.out, |file| file.write_all(svg.as_bytes()))
    }
}

/// The metadata as `key=value`, without the key on the axis and without what a code's name implies.
fn facts(metadata: &Value, on_axis: Option<&str>) -> Vec<String> {
    let Some(entries) = metadata.as_object() else {
        return Vec::from_iter((!metadata.is_null()).then(|| metadata.to_string()));
    };
    let is_shown = |key: &str| Some(key) != on_axis && !(entries.contains_key("code") && matches!(key, "n" | "k"));
    let fact = |(key, value): (&String, &Value)| match value.as_str() {
        Some(text) if matches!(key.as_str(), "code" | "dem" | "noise") => text.into(),
        Some(text) => format!("{key}={text}"),
        None => format!("{key}={value}"),
    };
    entries.iter().filter(|(key, _)| is_shown(key)).map(fact).collect()
}

fn numeric_axis(numbers: &[f64]) -> XAxis {
    let (least, most) = numbers.iter().fold((f64::MAX, f64::MIN), |(least, most), &x| (least.min(x), most.max(x)));
    if least > 0.0 && most >= 10.0 * least { XAxis::Log } else { XAxis::Linear }
}
