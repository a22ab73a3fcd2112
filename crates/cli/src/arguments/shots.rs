//! The files of shots that a command reads.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use device::Device;
use device::files::{BitFile, Content, Files};
use formats::shots::Format;

#[derive(clap::Args)]
#[command(next_help_heading = "Shots")]
pub(crate) struct ShotOptions {
    /// The detection events or syndromes, or - for standard input
    #[arg(long = "in", value_name = "FILE", default_value = "-")]
    pub(crate) input: PathBuf,
    /// The raw measurements of --circuit, in place of --in
    #[arg(long, value_name = "FILE", conflicts_with_all = ["input", "in_includes_appended_observables"])]
    pub(crate) measurements: Option<PathBuf>,
    /// The sweep bits of those measurements
    #[arg(long, value_name = "FILE")]
    sweep: Option<PathBuf>,
    /// 01, b8, dets, hits, r8 or ptb64, for all three. An array that NumPy saved is recognised under any of them
    #[arg(long, alias = "in_format", value_name = "F", default_value = "01")]
    pub(crate) in_format: Format,
    /// Each shot ends with its observables, as from `stim detect --append_observables`
    #[arg(long, aliases = ["in_includes_appended_observables", "append-observables", "append_observables"])]
    pub(crate) in_includes_appended_observables: bool,
}

impl ShotOptions {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [self.measurements.as_ref().unwrap_or(&self.input)].into_iter().chain(&self.sweep).map(PathBuf::as_path)
    }

    pub(crate) fn files(&self, device: Option<&Device>) -> Result<Files> {
        ensure!(self.sweep.is_none() || self.measurements.is_some(), "--sweep goes with --measurements");
        let file = |path: &PathBuf| BitFile::new(path.clone(), self.in_format);
        Ok(match &self.measurements {
            Some(path) => {
                let device = device.ok_or(device::Error::NoCircuit)?.clone();
                Files::new(file(path), Content::Measurements(device, self.sweep.as_ref().map(file)))
            }
            None if self.in_includes_appended_observables => {
                Files::new(file(&self.input), Content::EventsAndObservables)
            }
            None => Files::new(file(&self.input), Content::Events),
        })
    }
}

pub(crate) fn require_one_standard_input(inputs: &[&Path]) -> Result<()> {
    let count = inputs.iter().filter(|path| **path == "-").count();
    ensure!(count <= 1, "only one input can come from standard input; give the shots with --in");
    Ok(())
}
