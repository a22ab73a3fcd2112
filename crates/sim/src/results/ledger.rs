use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use formats::results::Row;

use super::names;
use crate::{Counter, Error, Record, Settings, Stream, Tally, Task};

/// The time between rows is a quarter of the run so far, within these bounds: a crash loses little, and a run of days
/// leaves a small file.
const SHORTEST_SAVE_INTERVAL: Duration = Duration::from_millis(250);
const LONGEST_SAVE_INTERVAL: Duration = Duration::from_secs(30);

/// A [results file](results) that tasks are saved to and resume from. It is locked while open.
pub struct Ledger {
    file: results::Ledger,
}

impl Ledger {
    /// Opens or creates a file, and drops a torn last line of ours. A file that it refuses is left untouched.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self { file: results::Ledger::open(path)? })
    }

    /// The number of the torn line that was dropped on opening.
    pub fn torn_line(&self) -> Option<usize> {
        self.file.torn_line()
    }

    /// What the user should hear before these tasks are run.
    pub fn warnings(&self, tasks: &[Task]) -> Vec<String> {
        self.file.warnings().into_iter().chain(tasks.iter().filter_map(|task| self.older_method(task))).collect()
    }

    /// The file as it was opened, with one row for each `strong_id`.
    pub fn points(&self) -> &[Row] {
        self.file.points()
    }

    /// What the file holds for this task and stream, from shot 0 up to the first gap.
    pub fn tally(&self, task: &Task, stream: Stream) -> Tally {
        self.tally_of(&task.strong_id(), stream)
    }

    /// Like [`tally`](Self::tally), with the details of those shots.
    pub fn record(&self, task: &Task, stream: Stream) -> Record {
        let id = task.strong_id();
        Record { tally: self.tally_of(&id, stream), details: self.file.details(&id, stream.into()) }
    }

    /// Like [`tally`](Self::tally), for any `strong_id`.
    pub fn tally_of(&self, id: &str, stream: Stream) -> Tally {
        self.file.counts(id, stream.into()).into()
    }

    /// The settings for a run's next stretch: they stop it before any shots that the file holds beyond a gap.
    pub fn next_stretch(&self, task: &Task, settings: &Settings) -> Result<Settings, Error> {
        self.file.require_named_shots(&task.row(settings.stream, &Tally::default()))?;
        let next = self.file.end_of_gap(&task.strong_id(), settings.stream.into());
        let (max_shots, max_errors) = settings.limits();
        Ok(settings.with_max_shots(max_shots.min(next.unwrap_or(u64::MAX))).with_max_errors(max_errors))
    }

    /// The task under the label that the file knows it by, so that a run keeps the label that it began with.
    ///
    /// Earlier versions read the `key=value` pairs in a model's name in other ways. A code's file may have been named
    /// without its folder, and matrices may have come from memory in one run and from files in the other.
    pub fn adopt(&self, task: &Task) -> Task {
        let mut tasks = [task.clone()];
        self.adopt_all(&mut tasks);
        let [adopted] = tasks;
        adopted
    }

    /// [Adopts](Self::adopt) a sweep's tasks together, so that each input keeps one name.
    #[doc(hidden)]
    pub fn adopt_all(&self, tasks: &mut [Task]) {
        let ids: HashSet<_> = self.points().iter().map(|row| row.strong_id.as_str()).collect();
        let is_held = |task: &Task| ids.contains(task.strong_id().as_str());
        self.adopt_names(tasks, is_held);
        for task in tasks {
            *task = task.under_every_label().into_iter().find(is_held).unwrap_or_else(|| task.clone());
        }
    }

    /// Gives each input the name that the file knows it by. `is_held` must go by a task's id, which covers its matrices.
    #[doc(hidden)]
    pub fn adopt_names(&self, tasks: &mut [Task], is_held: impl Fn(&Task) -> bool) {
        names::adopt(tasks, self.points(), is_held);
    }

    /// The stream that the file knows a [job](Stream::with_job) by.
    ///
    /// In version 0.1, job N of N took shard 0. A run that it began goes on with that shard.
    pub fn adopt_stream(&self, task: &Task, stream: Stream) -> Stream {
        let id = task.strong_id();
        let was_begun = |wrapped: &Stream| self.file.holds_unranged(&id, (*wrapped).into());
        stream.wrapped().filter(was_begun).filter(|_| !self.file.holds(&id, stream.into())).unwrap_or(stream)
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
        let shots = self.points().iter().filter(is_older).map(|row| row.shots).reduce(u64::saturating_add)?;
        Some(format!(
            "{shots} shots of {} on {} come from an older method of that decoder, or from another input of that name; \
             they stay in the file, but this run does not count them",
            ours.decoder, ours.json_metadata
        ))
    }

    /// Appends a row with what `total` adds to the file's [counts](Self::tally), if anything.
    pub fn save(&mut self, task: &Task, stream: Stream, total: &Tally) -> Result<(), Error> {
        self.save_record(task, stream, &Record::from(*total))
    }

    /// Like [`save`](Self::save), with the details.
    #[doc(hidden)]
    pub fn save_record(&mut self, task: &Task, stream: Stream, total: &Record) -> Result<(), Error> {
        let saved = self.record(task, stream);
        if total.tally.shots <= saved.tally.shots {
            return Ok(());
        }
        let mut row = task.row(stream, &total.tally.minus(&saved.tally));
        total.details.minus(&saved.details).write(&mut row);
        self.append(row, stream, saved.tally.shots)
    }

    /// Appends any row, as that of a stream's shots from `first` on. It refuses shots that the file holds.
    pub fn append(&mut self, row: Row, stream: Stream, first: u64) -> Result<(), Error> {
        Ok(self.file.append(row, stream.into(), first)?)
    }

    /// Like [`run`](crate::run), but starts from the file's counts, fills its gaps, and saves as it goes.
    pub fn run(
        &mut self,
        task: &Task,
        settings: &Settings,
        progress: impl FnMut(&Tally) -> ControlFlow<()>,
    ) -> Result<Tally, Error> {
        Ok(Counter::default().run(task, settings, Some(self), progress)?.tally)
    }

    pub(crate) fn run_into(
        &mut self,
        counter: &mut Counter,
        task: &Task,
        settings: &Settings,
        mut progress: impl FnMut(&Tally) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        loop {
            let stretch = self.next_stretch(task, settings)?;
            self.run_stretch(counter, task, &stretch, &mut progress)?;
            let tally = &counter.record().tally;
            if settings.is_reached_by(tally) || !stretch.is_reached_by(tally) {
                return Ok(());
            }
        }
    }

    fn run_stretch(
        &mut self,
        counter: &mut Counter,
        task: &Task,
        settings: &Settings,
        mut progress: impl FnMut(&Tally) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let started = Instant::now();
        let mut last_save = started;
        let mut saving = Ok(());
        counter.resume(self.record(task, settings.stream));
        let save_and_tell = |record: &Record| {
            if last_save.elapsed() >= (started.elapsed() / 4).clamp(SHORTEST_SAVE_INTERVAL, LONGEST_SAVE_INTERVAL) {
                last_save = Instant::now();
                saving = self.save_record(task, settings.stream, record);
            }
            if saving.is_ok() { progress(&record.tally) } else { ControlFlow::Break(()) }
        };
        let outcome = crate::run::run_into(counter, task, settings, save_and_tell, |_| {});
        // What was counted before a decoder failed is saved too.
        outcome.and(saving.and_then(|()| self.save_record(task, settings.stream, counter.record())))
    }
}
