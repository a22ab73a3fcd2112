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
    /// Under a deadline, the shots that it cut short.
    late: Option<u64>,
}

impl Log {
    pub(super) fn new(mut file: Option<Output>, has_deadline: bool) -> Result<Self> {
        let further = if has_deadline { ",late" } else { "" };
        file.iter_mut().try_for_each(|file| writeln!(file, "status,iterations,confidence{further}"))?;
        Ok(Self { file, shots: 0, unsolved: 0, unsolvable: 0, late: has_deadline.then_some(0) })
    }

    pub(super) fn add(&mut self, report: &Report, is_late: bool) -> Result<()> {
        self.late = self.late.map(|late| late + u64::from(is_late));
        self.shots += 1;
        self.unsolved += u64::from(!report.status.is_solved());
        self.unsolvable += u64::from(report.status == Status::Unsolvable);
        if let Some(file) = &mut self.file {
            let confidence = report.confidence.map(|gap| format!("{gap:.4}")).unwrap_or_default();
            let late = self.late.map(|_| format!(",{}", u8::from(is_late))).unwrap_or_default();
            writeln!(file, "{},{},{confidence}{late}", report.status, report.iterations)?;
        }
        Ok(())
    }

    /// For a reader at the other end of a pipe.
    pub(super) fn flush(&mut self) -> Result<()> {
        Ok(self.file.iter_mut().try_for_each(Write::flush)?)
    }

    pub(super) fn finish(self) -> Result<()> {
        let Self { file, shots, unsolved, unsolvable, late } = self;
        file.map_or(Ok(()), output::finish)?;
        if let Some(late @ 1..) = late {
            terminal::say("warning", format_args!("the deadline cut {late} of {shots} shots short"));
        }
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
