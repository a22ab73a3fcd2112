//! Runs the points of a figure and writes its files.

use std::fs;
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::Result;
use codes::Bicycle;
use sim::{Experiment, Noise, Settings, Stream, Tally, Task};

const REPORTING_SEED: u64 = 2511;
const TUNING_SEED: u64 = 2951;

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
        let mut settings = Settings::default();
        (settings.max_errors, settings.max_shots, settings.stream) =
            (Some(self.budget.errors), Some(self.budget.shots), Stream::new(REPORTING_SEED));
        settings
    }

    /// BP-OSD with the sweep of order 10, and the BP settings that fail least at `p` on another seed.
    pub(super) fn tuned_bposd(&self, code: &str, p: f64) -> Result<String> {
        let mut settings = Settings::default();
        (settings.max_shots, settings.stream) = (Some(self.budget.errors * 20), Stream::new(TUNING_SEED));
        let (experiment, mut trials) = (bit_flips(code, p)?, Vec::new());
        for schedule in ["parallel", "serial"] {
            for scale in ["0.5", "0.625", "0.75", "0.875", "adaptive"] {
                let spec = format!("bposd:schedule={schedule},scale={scale},iters=100,order=10");
                trials.push((measure(&experiment, &spec, &settings)?.tally.errors, spec));
            }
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
    Ok(Measurement { tally, csv: task.row(settings.stream, &tally).to_line() })
}

pub(super) fn table_head(columns: &[&str]) -> String {
    format!("| {} |\n|{}\n", columns.join(" | "), "---|".repeat(columns.len()))
}
