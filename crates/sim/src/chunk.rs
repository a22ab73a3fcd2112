use gf2::words;

use crate::{Experiment, grade};

/// The outcome of consecutive shots, shot by shot, so that a run can stop at exactly one of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chunk {
    pub(crate) shots: u64,
    pub(crate) failures: Vec<(u64, bool)>,
    pub(crate) discards: Vec<u64>,
    pub(crate) misses: Option<Vec<u64>>,
    /// The [`grade`] of each shot. Those beyond its end have none.
    pub(crate) grades: Vec<u8>,
    /// If they are counted, each wrong observable with the place of its shot.
    pub(crate) wrong_observables: Option<Vec<(u64, usize)>>,
    pub(crate) seconds: f64,
}

/// What became of one decoded shot.
pub(crate) struct Verdict<'a> {
    /// The observables that were predicted wrongly, packed.
    pub(crate) wrong: &'a [u64],
    pub(crate) is_solved: bool,
    pub(crate) confidence: Option<f64>,
}

impl Chunk {
    /// Rebuilds a chunk from [`into_parts`](Self::into_parts), for example on another machine.
    pub fn from_parts(shots: u64, failures: Vec<(u64, bool)>, seconds: f64) -> Self {
        Self { shots, failures, seconds, ..Self::default() }
    }

    /// Sets [`discards`](Self::discards).
    pub fn with_discards(self, discards: Vec<u64>) -> Self {
        Self { discards, ..self }
    }

    /// The places of the discarded shots.
    pub fn discards(&self) -> &[u64] {
        &self.discards
    }

    /// Says that it was audited, and sets [`misses`](Self::misses).
    pub fn with_misses(self, misses: Vec<u64>) -> Self {
        Self { misses: Some(misses), ..self }
    }

    /// The places of the failures that were [missed](crate::Tally::missed), if it was audited.
    pub fn misses(&self) -> Option<&[u64]> {
        self.misses.as_deref()
    }

    /// The number of shots; each failure's place among them, and whether it is unconverged; and the time taken.
    pub fn into_parts(self) -> (u64, Vec<(u64, bool)>, f64) {
        (self.shots, self.failures, self.seconds)
    }

    /// What it holds for a run's [details](crate::Details), to send to another machine.
    #[doc(hidden)]
    pub fn details(&self) -> (Vec<u8>, Option<Vec<(u64, usize)>>) {
        (self.grades.clone(), self.wrong_observables.clone())
    }

    /// Sets [`details`](Self::details).
    #[doc(hidden)]
    pub fn with_details(self, (grades, wrong_observables): (Vec<u8>, Option<Vec<(u64, usize)>>)) -> Self {
        Self { grades, wrong_observables, ..self }
    }

    /// For so many shots of an experiment, none of which is judged yet.
    pub(crate) fn begin(experiment: &Experiment, shots: u64) -> Self {
        let misses = experiment.is_audited().then(Vec::new);
        Self { shots, misses, wrong_observables: experiment.counts_by_observable().then(Vec::new), ..Self::default() }
    }

    pub(crate) fn postselect(&mut self, place: u64) {
        self.discards.push(place);
        self.grade(place, grade::POSTSELECTED);
    }

    /// Returns whether the shot counts as a failure. The failures must come in order.
    #[inline]
    pub(crate) fn judge(&mut self, experiment: &Experiment, place: u64, verdict: Verdict) -> bool {
        let has_failed = !verdict.is_solved || !words::is_zero(verdict.wrong);
        if let Some(confidence) = verdict.confidence {
            self.grade(place, grade::of(confidence, has_failed));
            if experiment.min_confidence().is_some_and(|least| confidence < least) {
                self.discards.push(place);
                return false;
            }
        }
        if has_failed {
            self.failures.push((place, !verdict.is_solved));
            if let Some(all) = &mut self.wrong_observables {
                all.extend(words::support(verdict.wrong).map(|observable| (place, observable)));
            }
        }
        has_failed
    }

    #[inline]
    fn grade(&mut self, place: u64, grade: u8) {
        let place = place as usize;
        if self.grades.len() <= place {
            self.grades.resize((2 * place + 1).min(self.shots as usize), grade::NONE);
        }
        self.grades[place] = grade;
    }
}
