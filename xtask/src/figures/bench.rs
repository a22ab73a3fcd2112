//! Runs the points of a figure and writes its files.

use std::fs;
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::Result;
use codes::Bicycle;
use sim::{Experiment, Noise, Settings, Stream, Tally, Task};

const REPORTING_SEED: u64 = 2511;
const TUNING_SEED: u64 = 2951;
const TUNING_SHOTS_PER_FAILURE: u64 = 20;
const TUNING_GRID: &str = include_str!("../../../benches/peers/tuning.txt");

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) errors: u64,
    pub(super) shots: u64,
    /// For each proof of a distance.
    pub(super) seconds: f64,
}

pub(super) struct Bench {
    out: PathBuf,
    pub(super) budget: Budget,
}

pub(super) struct Measurement {
    pub(super) tally: Tally,
    csv: String,
}

impl Measurement {
    pub(super) fn micros(&self) -> f64 {
        self.tally.seconds * 1e6 / self.tally.shots as f64
    }
}

impl Bench {
    pub(super) fn new(out: PathBuf, budget: Budget) -> Result<Self> {
        fs::create_dir_all(&out)?;
        Ok(Self { out, budget })
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.out.join(name)
    }

    pub(super) fn write(&self, name: &str, text: &str) -> Result<()> {
        Ok(fs::write(self.path(name), text)?)
    }

    pub(super) fn write_csv<'a>(&self, name: &str, measurements: impl Iterator<Item = &'a Measurement>) -> Result<()> {
        let rows: String = measurements.map(|measurement| measurement.csv.as_str()).collect();
        self.write(name, &format!("{}\n{rows}", formats::results::HEADER))
    }

    pub(super) fn settings(&self) -> Settings {
        let limits = Settings::default().with_max_errors(self.budget.errors).with_max_shots(self.budget.shots);
        limits.with_stream(Stream::new(REPORTING_SEED))
    }

    /// BP-OSD with the sweep of order 10, and the BP settings that fail least at `p` on another seed.
    pub(super) fn tuned_bposd(&self, code: &str, p: f64) -> Result<String> {
        let shots = self.budget.errors * TUNING_SHOTS_PER_FAILURE;
        let settings = Settings::default().with_max_shots(shots).with_stream(Stream::new(TUNING_SEED));
        let experiment = bit_flips(code, p)?;
        let mut trials = Vec::new();
        for bp in TUNING_GRID.lines().filter(|line| !line.starts_with('#')) {
            let spec = format!("bposd:{bp},order=10");
            trials.push((measure(&experiment, &spec, &settings)?.tally.errors, spec));
        }
        Ok(trials.into_iter().min().unwrap_or_default().1)
    }
}

pub(super) fn bit_flips(code: &str, p: f64) -> Result<Experiment> {
    Ok(Experiment::code(code, &code.parse::<Bicycle>()?.code(), Noise::BitFlip, p)?)
}

pub(super) fn measure(experiment: &Experiment, spec: &str, settings: &Settings) -> Result<Measurement> {
    let task = Task::new(experiment.clone(), spec.parse()?);
    let tally = sim::run(&task, settings, Tally::default(), |_| ControlFlow::Continue(()))?;
    Ok(Measurement { tally, csv: task.row_from(settings.stream, 0, &tally).to_line() })
}

pub(super) fn table_head(columns: &[&str]) -> String {
    format!("| {} |\n|{}\n", columns.join(" | "), "---|".repeat(columns.len()))
}
