use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use formats::results::{self, HEADER, Row};

use super::destination::Destination;
use super::spans::{self, Holdings};
use super::{lock, torn};
use crate::{Error, Settings, Stream, Tally, Task};

/// The time between rows is a quarter of the run so far, within these bounds: a crash loses little, and a run of days
/// leaves a small file.
const SHORTEST_SAVE_INTERVAL: Duration = Duration::from_millis(250);
const LONGEST_SAVE_INTERVAL: Duration = Duration::from_secs(30);

/// A [results file](super) that runs append to and resume from. It is locked while open.
pub struct Ledger {
    file: File,
    holdings: Holdings,
    /// The file as it was opened, with one row for each `strong_id`.
    points: Vec<Row>,
    torn_line: Option<usize>,
    is_locked: bool,
}

impl Ledger {
    /// Opens or creates a file, and drops a torn last line of ours. A file that it refuses is left untouched.
    pub fn open(path: &Path) -> Result<Self, Error> {
        // Windows cannot shorten a file through a handle for appending. Its lock keeps all other writers out, so there it is
        // enough to seek to the end.
        let mut file =
            File::options().read(true).write(true).append(!cfg!(windows)).create(true).truncate(false).open(path)?;
        let is_locked = lock::is_taken(file.try_lock())?;
        // What a log already holds is no results, and is not ours to resume.
        let is_log = Destination::of(path).is_ok_and(|destination| destination == Destination::StandardError);
        let (mut bytes, len) = (Vec::new(), if is_log { 0 } else { file.metadata()?.len() });
        gf2::memory::require(len as usize, "the results file").map_err(formats::Error::from)?;
        bytes.reserve_exact(len as usize);
        (&mut file).take(len).read_to_end(&mut bytes)?;
        let mut table = results::read(&bytes[..])?;
        let is_utf16_or_packed = bytes.iter().take(4).any(|&byte| byte == 0) || bytes.starts_with(b"\x1f\x8b");
        if (!table.sections.is_empty() && !table.has_standard_header) || is_utf16_or_packed {
            return Err(Error::ForeignLayout);
        }
        let whole_lines = bytes.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |end| end + 1);
        let torn = torn::find(&mut table);
        if let Some(torn) = torn.filter(|torn| !torn.is_ours) {
            return Err(Error::ForeignTornLine(torn.line));
        }
        let (points, holdings) = (crate::merge(&table.sections)?, Holdings::of(&table.sections)?);

        let mut ledger = Self { file, holdings, points, torn_line: torn.map(|torn| torn.line), is_locked };
        if torn.is_some() {
            ledger.file.set_len(whole_lines as u64)?;
        } else if whole_lines < bytes.len() {
            ledger.write("\n")?;
        }
        if table.sections.is_empty() {
            ledger.write(&format!("{HEADER}\n"))?;
        }
        Ok(ledger)
    }

    /// The number of the torn line that was dropped on opening.
    pub fn torn_line(&self) -> Option<usize> {
        self.torn_line
    }

    /// What the user should hear before these tasks are run.
    pub fn warnings(&self, tasks: &[Task]) -> Vec<String> {
        let torn = self.torn_line.map(torn::notice);
        let unlocked = (!self.is_locked).then(|| {
            "the file cannot be locked here; a second run on it would take the same shots, and the file would then be refused".into()
        });
        torn.into_iter().chain(unlocked).chain(tasks.iter().filter_map(|task| self.older_method(task))).collect()
    }

    /// The file as it was opened, with one row for each `strong_id`.
    pub fn points(&self) -> &[Row] {
        &self.points
    }

    /// What the file holds for this task and stream, from shot 0 up to the first gap.
    pub fn tally(&self, task: &Task, stream: Stream) -> Tally {
        self.tally_of(&task.strong_id(), stream)
    }

    /// Like [`tally`](Self::tally), for any `strong_id`.
    pub fn tally_of(&self, id: &str, stream: Stream) -> Tally {
        let mut total = Tally::default();
        for span in self.holdings.spans(id, stream) {
            if span.first == total.shots {
                total = total.plus(&span.tally);
            }
        }
        total
    }

    /// The settings for a run's next stretch: they stop it before any shots that the file holds beyond a gap.
    pub fn next_stretch(&self, task: &Task, settings: &Settings) -> Result<Settings, Error> {
        let id = task.strong_id();
        if self.holdings.has_nameless_shots(&id) {
            return Err(spans::nameless_shots(&task.row(settings.stream, &Tally::default())));
        }
        let reached = self.tally_of(&id, settings.stream).shots;
        let next = self.holdings.spans(&id, settings.stream).map(|span| span.first).find(|&first| first > reached);
        let (max_shots, max_errors) = settings.limits();
        Ok(settings.with_max_shots(max_shots.min(next.unwrap_or(u64::MAX))).with_max_errors(max_errors))
    }

    /// The task under the label that the file knows it by.
    ///
    /// Earlier versions read the `key=value` pairs in a model's name in other ways. A run that one began keeps its label.
    pub fn adopt(&self, task: &Task) -> Task {
        let is_held = |task: &Task| {
            let id = task.strong_id();
            self.points.iter().any(|row| row.strong_id == id)
        };
        task.under_every_label().into_iter().find(is_held).unwrap_or_else(|| task.clone())
    }

    /// The stream that the file knows a [job](Stream::with_job) by.
    ///
    /// In version 0.1, job N of N took shard 0. A run that it began goes on with that shard.
    pub fn adopt_stream(&self, task: &Task, stream: Stream) -> Stream {
        let id = task.strong_id();
        let was_begun = |wrapped: &Stream| self.holdings.spans(&id, *wrapped).any(|span| !span.has_range);
        stream
            .wrapped()
            .filter(was_begun)
            .filter(|_| self.holdings.spans(&id, stream).next().is_none())
            .unwrap_or(stream)
    }

    /// A notice for the user if the file holds this point under another `strong_id`, which a run does not resume.
    ///
    /// That is so after the decoder's [method](crate::DecoderSpec::method_version) has changed, or the model has.
    pub fn older_method(&self, task: &Task) -> Option<String> {
        let ours = task.row(Stream::default(), &Tally::default());
        let labelled = task.under_every_label();
        let is_older = |row: &&Row| {
            let is_this_point = labelled.iter().any(|task| *task.experiment().metadata() == row.json_metadata);
            row.decoder == ours.decoder && is_this_point && row.strong_id != ours.strong_id
        };
        let shots = self.points.iter().filter(is_older).map(|row| row.shots).reduce(u64::saturating_add)?;
        Some(format!(
            "{shots} shots of {} on {} come from an older method of that decoder, or from another input of that name; \
             they stay in the file, but this run does not count them",
            ours.decoder, ours.json_metadata
        ))
    }

    /// Appends a row with what `total` adds to the file's [counts](Self::tally), if anything.
    pub fn save(&mut self, task: &Task, stream: Stream, total: &Tally) -> Result<(), Error> {
        let saved = self.tally(task, stream);
        if total.shots <= saved.shots {
            return Ok(());
        }
        self.append(task.row(stream, &total.minus(&saved)), stream, saved.shots)
    }

    /// Appends any row, as that of a stream's shots from `first` on. It refuses shots that the file holds.
    pub fn append(&mut self, mut row: Row, stream: Stream, first: u64) -> Result<(), Error> {
        spans::mark(&mut row, stream, first);
        let end = first.saturating_add(row.shots);
        if self.holdings.spans(&row.strong_id, stream).any(|span| span.first < end && first < span.end()) {
            return Err(spans::same_shots(&row));
        }
        if self.holdings.has_nameless_shots(&row.strong_id) {
            return Err(spans::nameless_shots(&row));
        }
        self.write(&row.to_line())?;
        self.holdings.add(&row, &mut HashMap::new())
    }

    /// Like [`run`](crate::run), but starts from the file's counts, fills its gaps, and saves as it goes.
    pub fn run(
        &mut self,
        task: &Task,
        settings: &Settings,
        mut progress: impl FnMut(&Tally) -> ControlFlow<()>,
    ) -> Result<Tally, Error> {
        loop {
            let stretch = self.next_stretch(task, settings)?;
            let tally = self.run_stretch(task, &stretch, &mut progress)?;
            if settings.is_reached_by(&tally) || !stretch.is_reached_by(&tally) {
                return Ok(tally);
            }
        }
    }

    fn run_stretch(
        &mut self,
        task: &Task,
        settings: &Settings,
        mut progress: impl FnMut(&Tally) -> ControlFlow<()>,
    ) -> Result<Tally, Error> {
        let started = Instant::now();
        let mut last_save = started;
        let mut saving = Ok(());
        let tally = crate::run(task, settings, self.tally(task, settings.stream), |tally| {
            if last_save.elapsed() >= (started.elapsed() / 4).clamp(SHORTEST_SAVE_INTERVAL, LONGEST_SAVE_INTERVAL) {
                last_save = Instant::now();
                saving = self.save(task, settings.stream, tally);
            }
            if saving.is_ok() { progress(tally) } else { ControlFlow::Break(()) }
        })?;
        saving.and_then(|()| self.save(task, settings.stream, &tally))?;
        Ok(tally)
    }

    /// Writes all of `text` or, on a full disk, none of it.
    fn write(&mut self, text: &str) -> Result<(), Error> {
        if lock::is_unlinked(&self.file) {
            return Err(Error::Replaced);
        }
        // sinter takes no lock, so the file may have grown since the last write.
        let before = self.file.metadata()?.len();
        if cfg!(windows) {
            self.file.seek(SeekFrom::End(0))?;
        }
        let written = self.file.write(text.as_bytes())?;
        if let Err(error) = self.file.write_all(&text.as_bytes()[written..]) {
            if self.file.metadata().is_ok_and(|now| now.len() == before + written as u64) {
                _ = self.file.set_len(before);
            }
            return Err(error.into());
        }
        Ok(())
    }
}
