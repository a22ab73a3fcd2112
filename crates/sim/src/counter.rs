//! Counts the points of a sweep, and compares each decoder with the first of its experiment.
//!
//! All decoders see the same shots, so it is enough to remember on which the first one failed. Say that it failed on the shots 4
//! and 9, and the second fails on 4, 7 and 8. Then one shot fails only under the first, and two only under the second. Those
//! counts go into the second decoder's rows, so they resume and merge as its others do.

use std::ops::{ControlFlow, Range};

use results::{Detail, Details};

use crate::{Chunk, Comparison, Error, Ledger, Record, Settings, Stream, Tally, Task, grade};

/// The comparison ends where the first decoder has failed so often. They take 8 bytes each.
const MOST_FAILURES: usize = 1 << 24;

/// Runs the points of a sweep in its order, and keeps all their [details](Details).
///
/// ```
/// use std::ops::ControlFlow;
///
/// use sim::{Counter, Experiment, Noise, Settings, Task};
///
/// let code = "bb72".parse::<sim::codes::Bicycle>()?.code();
/// let experiment = Experiment::code("bb72", &code, Noise::BitFlip, 0.04)?;
/// let tasks = [Task::new(experiment.clone(), "bp:iters=3".parse()?), Task::new(experiment, "bposd".parse()?)];
///
/// let mut counter = Counter::new(&tasks);
/// for task in &tasks {
///     counter.run(task, &Settings::default().with_max_shots(1000), None, |_| ControlFlow::Continue(()))?;
/// }
/// let beside_bp = counter.comparison().unwrap();
/// assert!(beside_bp.only_this < beside_bp.only_other && beside_bp.is_significant());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Counter {
    record: Record,
    has_several_decoders: bool,
    baseline: Option<Baseline>,
    /// Whether the point being counted is the baseline itself.
    is_at_baseline: bool,
    /// Its shots in this run that the baseline has only in a file.
    uncompared: u64,
}

/// The first decoder of an experiment.
#[derive(Debug)]
struct Baseline {
    task: Task,
    strong_id: String,
    stream: Stream,
    shot_count: u64,
    /// The shots that it has decoded in this run. Of those that it took from a file, only the counts are known.
    known: Vec<Range<u64>>,
    /// Ascending.
    failures: Vec<u64>,
}

impl Counter {
    /// For these tasks, in which those of one experiment follow each other.
    pub fn new(tasks: &[Task]) -> Self {
        let has_several_decoders = tasks.array_windows().any(|[one, other]| is_rival_of(one, other));
        Self { has_several_decoders, ..Self::default() }
    }

    /// Like [`run`](crate::run) from no shots, or with a ledger like [`Ledger::run`].
    pub fn run(
        &mut self,
        task: &Task,
        settings: &Settings,
        ledger: Option<&mut Ledger>,
        mut progress: impl FnMut(&Tally) -> ControlFlow<()>,
    ) -> Result<&Record, Error> {
        self.begin(task, settings.stream);
        match ledger {
            Some(ledger) => ledger.run_into(self, task, settings, progress)?,
            None => crate::run::run_into(self, task, settings, |record| progress(&record.tally), |_| {})?,
        }
        Ok(&self.record)
    }

    /// What it has counted of the last point.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// The last point beside the first decoder of its experiment, unless it is that one.
    pub fn comparison(&self) -> Option<Comparison> {
        let baseline = self.baseline.as_ref().filter(|_| !self.is_at_baseline)?;
        let (details, id) = (&self.record.details, baseline.strong_id.as_str());
        Some(Comparison {
            other: baseline.task.decoder_name(),
            shots: details.get(Detail::ShotsBeside(id)),
            only_this: details.get(Detail::OnlyThisFails(id)),
            only_other: details.get(Detail::OnlyOtherFails(id)),
        })
    }

    /// What the user should hear if this run took shots of the last point that it could not compare.
    #[doc(hidden)]
    pub fn warning(&self) -> Option<String> {
        let other = self.baseline.as_ref().filter(|_| self.uncompared > 0)?.task.decoder_name();
        Some(format!("{} shots are not compared with {other}, which took them in an earlier run", self.uncompared))
    }

    /// Turns to the next point.
    #[doc(hidden)]
    pub fn begin(&mut self, task: &Task, stream: Stream) {
        if let Some(baseline) = self.baseline.as_mut().filter(|_| self.is_at_baseline) {
            baseline.shot_count = self.record.tally.shots;
        }
        (self.record, self.uncompared) = Default::default();
        self.baseline.take_if(|baseline| baseline.stream != stream || !is_rival_of(&baseline.task, task));
        self.is_at_baseline = self.has_several_decoders && self.baseline.is_none();
        if self.is_at_baseline {
            let (task, strong_id) = (task.clone(), task.strong_id());
            self.baseline =
                Some(Baseline { task, strong_id, stream, shot_count: 0, known: Vec::new(), failures: Vec::new() });
        }
    }

    /// Goes on from these counts of the point.
    #[doc(hidden)]
    pub fn resume(&mut self, record: Record) {
        self.record = record;
    }

    /// Like [`Tally::absorb`].
    #[doc(hidden)]
    pub fn absorb(&mut self, chunk: &Chunk, settings: &Settings) {
        let Record { tally, details } = &mut self.record;
        let first = tally.shots;
        tally.absorb(chunk, settings);
        let (shots, taken) = (first..tally.shots, tally.shots - first);

        grade::count(&chunk.grades[..chunk.grades.len().min(taken as usize)], details);
        if let Some(wrong) = &chunk.wrong_observables {
            details.add(Detail::ShotsByObservable, taken);
            let mut observables: Vec<_> =
                wrong.iter().filter(|(place, _)| *place < taken).map(|&(_, one)| one).collect();
            observables.sort_unstable();
            observables.chunk_by(usize::eq).for_each(|same| details.add(Detail::ErrorsOf(same[0]), same.len() as u64));
        }
        if let Some(baseline) = &mut self.baseline {
            let failures: Vec<_> = chunk.failures.iter().map(|(place, _)| first + place).collect();
            match self.is_at_baseline {
                true => baseline.learn(within(&failures, &shots), shots),
                false => self.uncompared += baseline.compare(&failures, shots, details),
            }
        }
    }
}

/// Whether two tasks are different decoders on the same shots.
fn is_rival_of(one: &Task, other: &Task) -> bool {
    one.experiment().fingerprint() == other.experiment().fingerprint()
        && one.decoder_identity() != other.decoder_identity()
}

impl Baseline {
    fn learn(&mut self, failures: &[u64], shots: Range<u64>) {
        if self.failures.len() >= MOST_FAILURES {
            return;
        }
        self.failures.extend(failures);
        match self.known.last_mut() {
            Some(last) if last.end == shots.start => last.end = shots.end,
            _ => self.known.push(shots),
        }
    }

    /// `failures` are those of another decoder on these shots. Returns how many of those it has taken too, but does not know.
    fn compare(&self, failures: &[u64], shots: Range<u64>, details: &mut Details) -> u64 {
        let mut unknown = shots.end.min(self.shot_count).saturating_sub(shots.start);
        let overlaps = self.known.iter().map(|known| known.start.max(shots.start)..known.end.min(shots.end));
        for common in overlaps.filter(|common| !common.is_empty()) {
            let (own, others) = (within(&self.failures, &common), within(failures, &common));
            let both = others.iter().filter(|shot| own.binary_search(shot).is_ok()).count();
            details.add(Detail::ShotsBeside(&self.strong_id), common.end - common.start);
            details.add(Detail::OnlyThisFails(&self.strong_id), (others.len() - both) as u64);
            details.add(Detail::OnlyOtherFails(&self.strong_id), (own.len() - both) as u64);
            unknown = unknown.saturating_sub(common.end - common.start);
        }
        unknown
    }
}

fn within<'a>(ascending: &'a [u64], shots: &Range<u64>) -> &'a [u64] {
    let place_of = |shot: u64| ascending.partition_point(|&other| other < shot);
    &ascending[place_of(shots.start)..place_of(shots.end)]
}
