//! A search for codes that keeps its record in a file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use search::{Family, Hunt, Outcome, Progress, Record};
use sim::Output;

/// A run that is killed loses about this much.
const SAVE_INTERVAL: Duration = Duration::from_secs(5);

/// A search that cannot be run or saved.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It is refused.
    #[error(transparent)]
    Search(search::Error),
    /// Its file holds something else.
    #[error("cannot resume from {}: {cause}", path.display())]
    Record {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        cause: search::Error,
    },
    /// Its file cannot be read.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        cause: io::Error,
    },
    /// Its file cannot be written.
    #[error(transparent)]
    Unwritable(#[from] sim::Error),
}

/// Resumes from `out` and saves there as it goes. If only the last saving fails, the outcome comes with that error.
pub fn hunt(
    hunt: &Hunt,
    out: Option<&Path>,
    progress: impl Fn(&Progress) + Sync,
) -> Result<(Outcome, Result<(), Error>), Error> {
    let blame = |cause| match (out, cause) {
        (Some(path), cause @ search::Error::Record(_)) => Error::Record { path: path.into(), cause },
        (_, cause) => Error::Search(cause),
    };
    let text = out.map(read).transpose()?.unwrap_or_default();
    let record = Record::from_text(&text).map_err(blame)?;
    // A file that cannot be written should show before the work.
    out.map(Output::create).transpose()?;

    // A stream gets the record only once, at the end.
    let replaceable = out.filter(|&path| path != "-" && (path.is_file() || !path.exists()));
    let last_save = Mutex::new(Instant::now());
    let on_progress = |now: Progress| {
        progress(&now);
        let (Some(path), Ok(mut last)) = (replaceable, last_save.try_lock()) else { return };
        // A failure here is met again at the end.
        if last.elapsed() >= SAVE_INTERVAL && save(path, now.record).is_ok() {
            *last = Instant::now();
        }
    };
    let outcome = hunt.run(record, on_progress).map_err(blame)?;
    let saved = out.map_or(Ok(()), |path| save(path, &outcome.record));
    Ok((outcome, saved))
}

/// Only a regular file holds an earlier run.
fn read(path: &Path) -> Result<String, Error> {
    let bytes = if path.is_file() { std::fs::read(path) } else { Ok(Vec::new()) };
    let bytes = bytes.map_err(|cause| Error::Unreadable { path: path.into(), cause })?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn save(path: &Path, record: &Record) -> Result<(), Error> {
    let mut output = Output::create(path)?;
    output.write_all(record.to_text().as_bytes()).map_err(sim::Error::Io)?;
    Ok(output.finish()?)
}

/// Whether it was exhaustive, in a sentence.
pub fn hunt_summary(hunt: &Hunt, outcome: &Outcome) -> String {
    let (job, jobs) = hunt.shard;
    let subject = if jobs > 1 { format!("Shard {job}/{jobs} of the search") } else { "The search".into() };
    let verdict = match (outcome.is_exhaustive, hunt.family) {
        (true, Family::TwoBlockGroup) => "was exhaustive over the built-in groups",
        (true, _) => "was exhaustive",
        (false, _) => "was not exhaustive",
    };
    let found = if outcome.leaders.is_empty() { ", and found no code" } else { "" };
    let work = match outcome.screened {
        0 if !outcome.is_exhaustive => "This run ended while it was still listing groups and polynomials".into(),
        count => format!("This run looked at the distance of {count} codes"),
    };
    format!("{subject} {verdict}{found}. {work}.")
}
