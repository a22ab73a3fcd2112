//! What a chart's horizontal axis shows.

use results::Details;

use crate::Error;
use crate::study::entry::{self, DECODER, Entry, RATE_KEYS, ROUND_KEYS, SIZE_KEYS, last_part};

/// Against time, a decoder's settings are a label of their own.
const SETTINGS: &str = "decoder settings";

pub(super) enum Axis {
    /// A number in the metadata.
    Key(String),
    /// The time a shot, with the key that changes along a curve if there is one.
    Time(Option<String>),
    /// The share of the shots that are discarded. Each row is a curve.
    Discards,
    /// A place for each experiment.
    Categories,
}

impl Axis {
    /// It drops the entries that have no place on it.
    pub(super) fn choose(entries: &mut Vec<Entry>, x: Option<&str>) -> Result<Self, Error> {
        let Some(x) = x else {
            return Ok(entry::shared_number(entries, &RATE_KEYS).map_or(Self::Categories, Self::Key));
        };
        if let Some(key) = entry::shared_number(entries, &[x]) {
            return Ok(Self::Key(key));
        }
        match x {
            "time" => {
                entries.retain(|entry| !entry.is_estimate() && entry.row.seconds > 0.0);
                if entries.is_empty() {
                    return Err(Error::Options("no result records the time that its shots took".into()));
                }
                Ok(Self::Time(swept_key(entries)))
            }
            "discards" => {
                entries.retain(|entry| !entry.is_estimate());
                Ok(Self::Discards)
            }
            _ if entries.is_empty() => Ok(Self::Categories),
            _ => {
                entry::require_key(entries, x)?;
                Err(Error::Options(format!(
                    "not every result has a number {x:?} in its json_metadata; keep those that do with --where"
                )))
            }
        }
    }

    pub(super) fn key_along_series(&self) -> Option<&str> {
        match self {
            Self::Key(key) | Self::Time(Some(key)) => Some(key),
            _ => None,
        }
    }

    pub(super) fn is_of_categories(&self) -> bool {
        matches!(self, Self::Categories)
    }

    pub(super) fn is_of_error_rates(&self) -> bool {
        matches!(self, Self::Key(key) if RATE_KEYS.contains(&last_part(key)))
    }

    pub(super) fn label(&self) -> String {
        match self {
            Self::Key(key) if self.is_of_error_rates() && last_part(key) == "p" => "physical error rate p".into(),
            Self::Key(key) if key == "d" => "distance d".into(),
            Self::Key(key) => key.clone(),
            Self::Time(_) => "µs a shot on one core".into(),
            Self::Discards => "share of the shots discarded".into(),
            Self::Categories => String::new(),
        }
    }

    pub(super) fn doubt(&self, entries: &[Entry]) -> Option<String> {
        let count = |lacks: fn(&Entry) -> bool| entries.iter().filter(|entry| lacks(entry)).count();
        let (lacking, consequence) = match self {
            Self::Discards => (
                count(|entry| Details::of(entry.row).confidences().is_empty()),
                "record no confidence, so each is a single point",
            ),
            Self::Categories if count(|entry| entry.number("p").is_some()) > 0 => (
                count(|entry| entry.number("p").is_none()),
                "have no p, so that is not the axis; filter with p>0 to make it so",
            ),
            _ => return None,
        };
        (lacking > 0).then(|| format!("{lacking} of {} results {consequence}", entries.len()))
    }
}

/// What was varied to trade time for failures: a decoder's settings, or else the size, the rounds or the error rate.
fn swept_key(entries: &mut [Entry]) -> Option<String> {
    let name_of = |entry: &Entry| entry.row.decoder.split(':').next().unwrap_or_default().to_owned();
    let mut decoders: Vec<_> = entries.iter().map(|entry| (name_of(entry), &entry.row.decoder)).collect();
    decoders.sort();
    decoders.dedup();
    if decoders.array_windows().any(|[one, other]| one.0 == other.0) {
        for entry in entries {
            entry.labels.insert(DECODER.into(), name_of(entry).into());
            entry.labels.insert(SETTINGS.into(), entry.row.decoder.clone().into());
        }
        return Some(SETTINGS.into());
    }
    let mut keys =
        [&SIZE_KEYS[..], &ROUND_KEYS, &RATE_KEYS].into_iter().filter_map(|keys| entry::shared_number(entries, keys));
    keys.find(|key| entries.iter().any(|entry| entry.label(key) != entries[0].label(key)))
}
