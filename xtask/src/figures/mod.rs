//! `reproduce-figures`: each part writes its CSV, its chart or table, and its section of the report.

mod bench;
mod curves;
mod figure_2;
mod figure_3;
mod scaling;
mod section;
mod table_1;
mod table_2;
mod verdict;

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use self::bench::{Bench, Budget};
use self::verdict::Claim;
use crate::shell::target;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    #[value(alias = "2a", alias = "figure-2a")]
    Fig2a,
    #[value(alias = "2b", alias = "figure-2b")]
    Fig2b,
    #[value(alias = "3", alias = "figure-3")]
    Fig3,
    #[value(alias = "table-1")]
    Table1,
    #[value(alias = "table-2")]
    Table2,
    Scaling,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// Stop at the paper's 100 failures a point, and draw rarer failures as bounds
    #[arg(long)]
    quick: bool,
    /// Where everything goes [default: target/figures]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    #[arg(skip)]
    is_tiny: bool,
}

impl Arguments {
    /// Just enough shots to run every line.
    pub(crate) fn tiny(out: PathBuf) -> Self {
        Self { parts: Vec::new(), quick: false, out: Some(out), is_tiny: true }
    }

    pub(crate) fn run(self) -> Result<()> {
        let budget = match (self.is_tiny, self.quick) {
            (true, _) => Budget { errors: 10, shots: 300, seconds: 0.05 },
            (_, true) => Budget { errors: 100, shots: 100_000, seconds: 2.0 },
            _ => Budget { errors: 3000, shots: 8_000_000, seconds: 30.0 },
        };
        let bench = Bench::new(self.out.unwrap_or_else(|| target().join("figures")), budget)?;
        let (mut claims, mut text) = (String::new(), String::new());
        for part in Part::value_variants().iter().filter(|part| self.parts.is_empty() || self.parts.contains(part)) {
            let section = match part {
                Part::Fig2a => figure_2::gross(&bench),
                Part::Fig2b => figure_2::two_gross(&bench),
                Part::Fig3 => figure_3::run(&bench),
                Part::Table1 => table_1::run(&bench),
                Part::Table2 => table_2::run(&bench),
                Part::Scaling => scaling::run(&bench),
            }?;
            claims.extend(section.claims.iter().map(Claim::row));
            text += &format!("\n{}", section.text);
        }
        let report = format!(
            "# Reproducing the paper\n\n\
             `cargo xtask reproduce-figures` wrote this report on arXiv:2511.02951.\n\n\
             Each point stops at {} failures or {} shots, and all decoders see the same shots. A point with fewer than the \
             paper's 100 failures is drawn as an upper bound. Intervals are at 95% and treat two decoders as independent, which \
             errs on the wide side. A claim *holds* or *fails* only where the intervals decide it, and *a tie* is a \
             ratio within 10% of 1 at every p. The paper's plots were not \
             available as data, so its side of each comparison is what its text and tables state. Times are from the \
             `{}` back end.\n\n\
             ## Verdicts\n\nA comparison gives the least and the greatest ratio of rates, and at how many values of p \
             the intervals put it below or above 1.\n\n| The paper | Measured | Verdict |\n|---|---|---|\n{claims}{text}",
            budget.errors,
            budget.shots,
            mbbp::bp::Backend::detect()?
        );
        let path = bench.path("reproduction.md");
        fs::write(&path, report)?;
        println!("| The paper | Measured | Verdict |\n|---|---|---|\n{claims}\nThe report is {}", path.display());
        Ok(())
    }
}
