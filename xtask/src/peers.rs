use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf, absolute};

use anyhow::Result;
use plot::{Chart, XAxis};
use sim::Tally;

use crate::shell::{self, Python, cargo, target};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run only what has this text in its name, such as bb144, gross, baselines, calls, command, large or stream
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// Multiply every number of shots by this
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// Run this Stim memory circuit, split and joint, in place of the usual problems
    #[arg(long, value_name = "FILE")]
    circuit: Option<PathBuf>,
    /// Run each Stim circuit in this folder against Tesseract and PyMatching, in place of the usual problems
    #[arg(long, value_name = "FOLDER", conflicts_with = "circuit")]
    suite: Option<PathBuf>,
    /// With --suite, chart failures against time over the range of auto's effort
    #[arg(long, requires = "suite")]
    efforts: bool,
    /// Time this other build of the mbbp command too, in the part called command
    #[arg(long, value_name = "BINARY")]
    against: Option<PathBuf>,
    /// Where the CSV and the charts go [default: target/peers]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let out = absolute(self.out.unwrap_or_else(|| target().join("peers")))?;
        fs::create_dir_all(&out)?;
        let python = Python::with_wheel("python-peers", "benches/peers/requirements.txt", "release")?;
        shell::run(&mut cargo("build --release --bin mbbp"))?;
        let mut compare = python.command("-u benches/peers/compare.py");
        compare.arg("--csv").arg(out.join("peers.csv")).args([
            "--only",
            &self.only,
            "--scale",
            &self.scale.to_string(),
        ]);
        compare.arg("--binary").arg(target().join("release/mbbp"));
        if let Some(binary) = self.against {
            compare.arg("--against").arg(absolute(binary)?);
        }
        if let Some(circuit) = self.circuit {
            compare.arg("--circuit").arg(absolute(circuit)?);
        }
        if let Some(folder) = &self.suite {
            compare.arg("--suite").arg(absolute(folder)?).args(self.efforts.then_some("--efforts"));
        }
        shell::run(
            compare.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"].map(|name| (name, "1"))),
        )?;
        if self.suite.is_some() && !self.efforts { Ok(()) } else { draw(&out) }
    }
}

/// Failure rate against time, a chart for each problem.
fn draw(out: &Path) -> Result<()> {
    let mut charts = BTreeMap::new();
    for row in csv::Reader::from_path(out.join("peers.csv"))?.deserialize() {
        let (problem, decoder, shots, errors, micros): (String, String, u64, u64, f64) = row?;
        let chart = Chart::new(&problem, "µs a shot on one core", "failure rate", XAxis::Log);
        charts.entry(problem).or_insert(chart).add(&decoder, Tally::new(shots, errors).point(micros, 1));
    }
    for (problem, chart) in charts {
        let name = problem.replace(',', "").replace(' ', "-");
        fs::write(out.join(name + ".svg"), chart.to_svg()?)?;
    }
    draw_reaction(out)?;
    eprintln!("The CSV and the charts are in {}", out.display());
    Ok(())
}

/// The share of the answers that come later than each time, if that was measured.
fn draw_reaction(out: &Path) -> Result<()> {
    let Ok(file) = fs::File::open(out.join("reaction.csv")) else { return Ok(()) };
    let title = "Gross code, joint circuit at 0.001";
    let mut chart = Chart::new(title, "µs after the last detector", "share of answers still to come", XAxis::Log);
    for row in csv::Reader::from_reader(file).deserialize() {
        let (decoder, micros, answers, later): (String, f64, u64, u64) = row?;
        chart.add(&decoder, Tally::new(answers, later).point(micros, 1));
    }
    fs::write(out.join("reaction.png"), chart.to_png()?)?;
    Ok(fs::write(out.join("reaction.svg"), chart.to_svg()?)?)
}
