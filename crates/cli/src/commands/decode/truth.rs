//! Counts the predictions that are wrong.

use std::fmt;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use device::files::BitFile;
use formats::shots::Format;
use gf2::BitMatrix;

use crate::arguments::ShotOptions;

#[derive(clap::Args)]
pub(super) struct TruthOptions {
    /// Print MISTAKES / SHOTS. The truth is in --obs-in, in the measurements, or appended to the shots
    #[arg(long, alias = "count_mistakes")]
    pub(super) count_mistakes: bool,
    /// The observables that flipped, a row for each shot
    #[arg(long, alias = "obs_in", value_name = "FILE", requires = "count_mistakes")]
    pub(super) obs_in: Option<PathBuf>,
    /// The format of --obs-in
    #[arg(long, alias = "obs_in_format", value_name = "F", default_value = "01", requires = "obs_in")]
    obs_in_format: Format,
}

impl TruthOptions {
    pub(super) fn validate(&self, shots: &ShotOptions) -> Result<()> {
        let has_truth = self.obs_in.is_some() || shots.measurements.is_some() || shots.in_includes_appended_observables;
        ensure!(
            has_truth || !self.count_mistakes,
            "--count-mistakes needs the truth: pass --obs-in, --measurements or --in-includes-appended-observables"
        );
        Ok(())
    }

    pub(super) fn file(&self) -> Option<BitFile> {
        self.obs_in.clone().map(|path| BitFile::new(path, self.obs_in_format))
    }
}

/// It displays as PyMatching's count does.
#[derive(Default)]
pub(super) struct Mistakes {
    mistakes: usize,
    shots: usize,
}

impl Mistakes {
    pub(super) fn add(&mut self, predicted: &BitMatrix, truth: &BitMatrix) {
        let shots = 0..truth.row_count();
        self.shots += shots.len();
        self.mistakes += shots.filter(|&shot| predicted.row_words(shot) != truth.row_words(shot)).count();
    }
}

impl fmt::Display for Mistakes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} / {}", self.mistakes, self.shots)
    }
}
