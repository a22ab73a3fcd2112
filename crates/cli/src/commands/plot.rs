use std::path::PathBuf;

use anyhow::Result;
use sim::{ChartOptions, Per};

use crate::arguments::Rows;
use crate::output::{self, print};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  mbbp plot results.csv --out results.png
  mbbp plot ours.csv sinters.csv --per round --out rounds.svg
  mbbp plot results.csv --where p=0.003 --x d --per round --fit --out lambda.svg

Bars are 95% intervals, and a point without failures is drawn as an upper bound.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    rows: Rows,
    /// The chart to write: .png or .svg
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Show the rate per shot, per round, or per logical qubit (and round, where there are rounds)
    #[arg(long, value_name = "shot|round|qubit", default_value = "shot")]
    per: Per,
    /// The number in json_metadata for the horizontal axis, the time a shot, or the share of the shots discarded [default: p, or
    /// else a place for each experiment]
    #[arg(long, value_name = "KEY|time|discards")]
    x: Option<String>,
    /// Draw the fit that goes with the axis: the threshold against p, Λ against d, or the rate per round against the rounds
    #[arg(long)]
    fit: bool,
    /// The title [default: what all results have in common]
    #[arg(long)]
    title: Option<String>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        output::check(&self.rows.files, &[&self.out])?;
        let mut options = ChartOptions::default();
        options.x = self.x;
        options.title = self.title;
        options.per = self.per;
        options.filters = self.rows.filters;
        options.group = self.rows.group;
        options.fit = self.fit;
        let marks = jobs::draw(&self.rows.files, &self.out, &options, |warning| terminal::say("warning", warning))?;
        if self.out == *"-" {
            return Ok(());
        }
        marks.iter().try_for_each(|label| print(&(terminal::printable(label) + "\n")))
    }
}
