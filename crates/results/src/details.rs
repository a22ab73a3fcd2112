use std::collections::BTreeMap;

use formats::results::Row;

/// Each kind of key starts with one of these. They are part of the file format.
const POSTSELECTED: &str = "postselected";
const CONFIDENCE: &str = "confidence_from_";
const BY_OBSERVABLE: &str = "by_observable_";
const BESIDE: &str = "beside_";
/// Another point is named by so many digits of its `strong_id`.
const ID_DIGITS: usize = 12;

/// One of the [`Details`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Detail<'a> {
    /// The shots that were discarded by their detectors, and never decoded.
    Postselected,
    /// The shots with a confidence from this one up to the next that has a count. The lowest also holds all below it.
    ShotsFrom(f64),
    /// Those of them that were decoded wrongly, whether or not they were then discarded.
    ErrorsFrom(f64),
    /// The shots in which each observable's failures were counted.
    ShotsByObservable,
    /// The kept shots among those that got this observable wrong.
    ErrorsOf(usize),
    /// The shots that were compared with those of the point with this `strong_id`.
    ShotsBeside(&'a str),
    /// Those of them that failed only here.
    OnlyThisFails(&'a str),
    /// Those of them that failed only there.
    OnlyOtherFails(&'a str),
}

impl Detail<'_> {
    fn key(self) -> String {
        match self {
            Self::Postselected => POSTSELECTED.into(),
            Self::ShotsFrom(confidence) => format!("{CONFIDENCE}{confidence}"),
            Self::ErrorsFrom(confidence) => format!("{CONFIDENCE}{confidence}_errors"),
            Self::ShotsByObservable => format!("{BY_OBSERVABLE}shots"),
            Self::ErrorsOf(observable) => format!("{BY_OBSERVABLE}L{observable}"),
            Self::ShotsBeside(id) => format!("{BESIDE}{id:.ID_DIGITS$}"),
            Self::OnlyThisFails(id) => format!("{BESIDE}{id:.ID_DIGITS$}_only_this"),
            Self::OnlyOtherFails(id) => format!("{BESIDE}{id:.ID_DIGITS$}_only_other"),
        }
    }
}

/// What a row counts beyond its [`Counts`](crate::Counts). Like those, they add up over rows and shards.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Details(BTreeMap<String, u64>);

impl Details {
    /// Those of a row.
    pub fn of(row: &Row) -> Self {
        let is_detail =
            |key: &str| [POSTSELECTED, CONFIDENCE, BY_OBSERVABLE, BESIDE].iter().any(|start| key.starts_with(start));
        Self(
            row.custom_counts
                .iter()
                .filter(|(key, _)| is_detail(key))
                .map(|(key, &count)| (key.clone(), count))
                .collect(),
        )
    }

    /// Writes them into a row's custom counts.
    pub fn write(&self, row: &mut Row) {
        row.custom_counts
            .extend(self.0.iter().filter(|(_, count)| **count > 0).map(|(key, &count)| (key.clone(), count)));
    }

    /// One count. It is 0 if nothing was counted.
    pub fn get(&self, detail: Detail) -> u64 {
        self.0.get(&detail.key()).copied().unwrap_or(0)
    }

    /// Raises one count.
    pub fn add(&mut self, detail: Detail, count: u64) {
        if count > 0 {
            self.add_to(detail.key(), count);
        }
    }

    /// Each confidence that has [shots](Detail::ShotsFrom), ascending.
    pub fn confidences(&self) -> Vec<f64> {
        let mut all: Vec<f64> = self.0.keys().filter_map(|key| key.strip_prefix(CONFIDENCE)?.parse().ok()).collect();
        all.sort_by(f64::total_cmp);
        all
    }

    /// What has been counted since `earlier`.
    pub fn minus(&self, earlier: &Self) -> Self {
        self.map(|key, count| count.saturating_sub(earlier.0.get(key).copied().unwrap_or(0)))
    }

    pub(crate) fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|(key, &count)| self.add_to(key.clone(), count));
    }

    pub(crate) fn map(&self, new_count: impl Fn(&str, u64) -> u64) -> Self {
        let all = self.0.iter().map(|(key, &count)| (key.clone(), new_count(key, count)));
        Self(all.filter(|&(_, count)| count > 0).collect())
    }

    fn add_to(&mut self, key: String, count: u64) {
        let total = self.0.entry(key).or_default();
        *total = total.saturating_add(count);
    }
}
