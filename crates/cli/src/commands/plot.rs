use std::path::PathBuf;

use anyhow::{Result, ensure};
use inputs::files::has_extension;
use sim::{ChartOptions, Per};

use crate::output::{self, print};
use crate::results;

const EXAMPLES: &str = "\
Examples:
  mbbp plot results.csv --out results.png
  mbbp plot ours.csv sinters.csv --per round --out rounds.svg

Bars are 95% intervals, and a point without failures is drawn as an upper bound.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Result files in sinter's CSV
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The chart to write: .png or .svg
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Show the rate per shot, per round, or per logical qubit (and round, where there are rounds)
    #[arg(long, value_name = "shot|round|qubit", default_value = "shot")]
    per: Per,
    /// The number in json_metadata for the horizontal axis [default: p, or else a place for each experiment]
    #[arg(long, value_name = "KEY")]
    x: Option<String>,
    /// The title [default: what all results have in common]
    #[arg(long)]
    title: Option<String>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let is_other_image = ["pdf", "jpg", "jpeg", "csv"].iter().any(|extension| has_extension(&self.out, extension));
        ensure!(!is_other_image, "{}: charts are written as .png or .svg", self.out.display());
        output::check(&self.files, &[&self.out])?;
        let is_png = has_extension(&self.out, "png");
        let output = output::create(&self.out, if is_png { "png" } else { "svg" })?;
        let mut options = ChartOptions::default();
        options.x = self.x;
        options.title = self.title;
        options.per = self.per;
        let chart = sim::chart(&results::to_draw(&self.files)?, &options)?;
        let image = if is_png { chart.to_png()? } else { chart.to_svg()?.into_bytes() };
        output::save(output, &image)?;
        if self.out == *"-" {
            return Ok(());
        }
        chart.marks().iter().try_for_each(|(label, _)| print(&(crate::terminal::printable(label) + "\n")))
    }
}
