use std::io::Write;

use anyhow::Result;
use bp::{Report, Status};

use crate::output::{self, Output};
use crate::terminal;

/// Counts the shots that were not solved, and writes each shot's report on request.
pub(super) struct Log {
    file: Option<Output>,
    shots: u64,
    unsolved: u64,
    unsolvable: u64,
}

impl Log {
    pub(super) fn new(mut file: Option<Output>) -> Result<Self> {
        file.iter_mut().try_for_each(|file| writeln!(file, "status,iterations,confidence"))?;
        Ok(Self { file, shots: 0, unsolved: 0, unsolvable: 0 })
    }

    pub(super) fn add(&mut self, report: &Report) -> Result<()> {
        self.shots += 1;
        self.unsolved += u64::from(!report.status.is_solved());
        self.unsolvable += u64::from(report.status == Status::Unsolvable);
        if let Some(file) = &mut self.file {
            let confidence = report.confidence.map(|gap| format!("{gap:.4}")).unwrap_or_default();
            writeln!(file, "{},{},{confidence}", report.status, report.iterations)?;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<()> {
        let Self { file, shots, unsolved, unsolvable } = self;
        file.map_or(Ok(()), output::finish)?;
        if unsolved > 0 {
            let hopeless =
                if unsolvable > 0 { format!(" ({unsolvable} with no solution at all)") } else { String::new() };
            let consequence = "their output does not explain their syndrome";
            terminal::say(
                "warning",
                format_args!("{unsolved} of {shots} shots are unconverged{hopeless}: {consequence}"),
            );
        }
        Ok(())
    }
}
