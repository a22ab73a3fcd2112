use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{ErrorKind, Read, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use formats::results::{self, HEADER, Row};

use crate::task::UNCONVERGED;
use crate::{Error, Settings, Stream, Tally, Task};

/// The time between rows is a quarter of the run so far, within these bounds: a crash loses little, and a run of days
/// leaves a small file.
const SHORTEST_SAVE_INTERVAL: Duration = Duration::from_millis(250);
const LONGEST_SAVE_INTERVAL: Duration = Duration::from_secs(30);

/// A results file in sinter's CSV that runs append to and resume from. It is locked while open.
pub struct Ledger {
    file: File,
    /// The length of the file's whole lines.
    len: u64,
    /// The sum of the rows for each `strong_id` and stream.
    totals: HashMap<(String, String), Tally>,
    /// The file as it was opened, with one row for each `strong_id`.
    points: Vec<Row>,
    torn_line: Option<usize>,
}

impl Ledger {
    /// Opens or creates a file, and drops a torn last line. A file that holds anything but results is left untouched.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => return Err(Error::Locked),
            // Some cluster file systems have no locks.
            Err(TryLockError::Error(error)) if error.kind() != ErrorKind::Unsupported => return Err(error.into()),
            _ => {}
        }
        let mut bytes = Vec::new();
        (&mut file).take(std::fs::metadata(path)?.len()).read_to_end(&mut bytes)?;
        let mut table = results::read(&bytes[..])?;
        if !table.sections.is_empty() && !table.has_standard_header || bytes.iter().take(4).any(|&byte| byte == 0) {
            return Err(Error::ForeignLayout);
        }
        let points = crate::merge(&table.sections)?;
        // Cut just before its last field, one of our rows still parses, but no longer says which shots it counted.
        if table.torn_line.is_none() && bytes.starts_with(HEADER.as_bytes()) && bytes.ends_with(b",") {
            table.sections.last_mut().and_then(Vec::pop);
            table.torn_line = Some(bytes.split(|&byte| byte == b'\n').count());
        }

        let mut ledger =
            Self { file, len: bytes.len() as u64, totals: HashMap::new(), points, torn_line: table.torn_line };
        let whole_lines = bytes.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |end| end + 1);
        if table.torn_line.is_some() {
            ledger.len = whole_lines as u64;
            ledger.file.set_len(ledger.len)?;
        } else if whole_lines < bytes.len() {
            ledger.append("\n")?;
        }
        if table.sections.is_empty() {
            ledger.append(&format!("{HEADER}\n"))?;
        }
        table.sections.iter().flatten().for_each(|row| ledger.count(row));
        Ok(ledger)
    }

    /// The number of the torn line that was dropped on opening.
    pub fn torn_line(&self) -> Option<usize> {
        self.torn_line
    }

    /// What the file holds for this task and stream.
    pub fn tally(&self, task: &Task, stream: Stream) -> Tally {
        self.totals.get(&(task.strong_id(), stream.label())).copied().unwrap_or_default()
    }

    /// The task under the label that the file knows it by.
    ///
    /// Version 0.1 did not read the `key=value` pairs in a model's name. A run that it began goes on without them.
    pub fn adopt(&self, task: &Task) -> Task {
        let plain = Task::new(task.experiment().without_guesses(), *task.decoder());
        let holds = |id: String| self.points.iter().any(|row| row.strong_id == id);
        if holds(plain.strong_id()) && !holds(task.strong_id()) { plain } else { task.clone() }
    }

    /// A notice for the user if the file holds this point under another `strong_id`, which a run does not resume.
    ///
    /// That is so after the decoder's [method](crate::DecoderSpec::method_version) has changed, or the model has.
    pub fn older_method(&self, task: &Task) -> Option<String> {
        let ours = task.row(Stream::default(), &Tally::default());
        let is_older = |row: &&Row| {
            row.decoder == ours.decoder && row.json_metadata == ours.json_metadata && row.strong_id != ours.strong_id
        };
        let shots = self.points.iter().filter(is_older).map(|row| row.shots).reduce(u64::saturating_add)?;
        Some(format!(
            "{shots} shots of {} on {} come from an older method of that decoder, or from another input of that name; \
             they stay in the file, but this run does not count them",
            ours.decoder, ours.json_metadata
        ))
    }

    /// Appends a row with what `total` adds to the file's counts, if anything.
    pub fn save(&mut self, task: &Task, stream: Stream, total: &Tally) -> Result<(), Error> {
        let saved = self.tally(task, stream);
        if total.shots > saved.shots {
            let increment = Tally {
                shots: total.shots - saved.shots,
                errors: total.errors.saturating_sub(saved.errors),
                discards: total.discards.saturating_sub(saved.discards),
                unconverged: total.unconverged.saturating_sub(saved.unconverged),
                seconds: (total.seconds - saved.seconds).max(0.0),
            };
            let row = task.row(stream, &increment);
            self.append(&row.to_line())?;
            self.count(&row);
        }
        Ok(())
    }

    /// Like [`run`](crate::run), but starts from the file's counts and saves as it goes.
    pub fn run(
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

    fn count(&mut self, row: &Row) {
        for (label, &shots) in crate::merge::streams(row) {
            // A merged row does not say which stream its failures came from, so each gets its share. The number of
            // shots is exact, and that is what keeps a resumed run from repeating any.
            let share =
                |count: u64| (u128::from(count) * u128::from(shots) / u128::from(row.shots.max(shots).max(1))) as u64;
            let total = self.totals.entry((row.strong_id.clone(), label.clone())).or_default();
            total.shots = total.shots.saturating_add(shots);
            total.errors = total.errors.saturating_add(share(row.errors));
            total.discards = total.discards.saturating_add(share(row.discards));
            total.unconverged =
                total.unconverged.saturating_add(share(row.custom_counts.get(UNCONVERGED).copied().unwrap_or(0)));
            total.seconds += row.seconds * shots as f64 / row.shots.max(1) as f64;
        }
    }

    /// Writes all of `text` or, on a full disk, none of it.
    fn append(&mut self, text: &str) -> Result<(), Error> {
        if let Err(error) = self.file.write_all(text.as_bytes()) {
            _ = self.file.set_len(self.len);
            return Err(error.into());
        }
        self.len += text.len() as u64;
        Ok(())
    }
}
