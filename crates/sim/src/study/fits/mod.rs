//! [Fits](fit) of result rows: which rows go into each, and along which keys.

mod report;

use std::collections::HashMap;
use std::str::FromStr;

use fit::{Curve, Point};
use formats::results::Row;

pub use self::report::Fit;
use self::report::Found;
use super::Filter;
use super::entry::{self, Entry, RATE_KEYS, ROUND_KEYS, SIZE_KEYS};
use super::series::{Grouping, family};
use crate::{Error, Per};

/// The rate that large algorithms are commonly said to need.
const DEFAULT_TARGET: f64 = 1e-12;

/// What a fit finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// `threshold`: from several sizes, each at several error rates.
    Threshold,
    /// `lambda`: the suppression factor Λ, from several distances.
    Lambda,
    /// `per-round`: the rate per round, from several numbers of rounds.
    PerRound,
}

impl Quantity {
    fn name(self) -> &'static str {
        match self {
            Self::Threshold => "threshold",
            Self::Lambda => "lambda",
            Self::PerRound => "per-round",
        }
    }

    /// Those along which it may be fitted. Λ is for a step in the distance, so the number of qubits will not do.
    pub(super) fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Threshold => &RATE_KEYS,
            Self::Lambda => &SIZE_KEYS[..SIZE_KEYS.len() - 1],
            Self::PerRound => &ROUND_KEYS,
        }
    }
}

impl FromStr for Quantity {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = [Self::Threshold, Self::Lambda, Self::PerRound]
            .into_iter()
            .find(|one| one.name() == text.replace('_', "-"));
        found.ok_or_else(|| Error::Syntax(format!("a fit finds the threshold, lambda or per-round, not {text:?}")))
    }
}

/// Which rows [`fits`] takes, and how it reads them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The rows to keep.
    pub filters: Vec<Filter>,
    /// The keys that tell one fit from another, beside the decoder. The default is every key that does not follow those fitted.
    pub group: Vec<String>,
    /// The key of the error rate, the distance or the rounds that the fit runs over. The default is the usual one.
    pub x: Option<String>,
    /// For a threshold, the key of the codes' size. The default is the distance, or else the number of qubits.
    pub size: Option<String>,
    /// The rate that is fitted. A threshold's is per shot, and that of Λ per round if the rounds are known.
    pub per: Option<Per>,
    /// For Λ, the rate whose distance is sought. The default is 10⁻¹².
    pub target: Option<f64>,
}

/// The fits of some rows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fits {
    /// What all the rows have in common.
    pub title: String,
    /// One for each group of rows that could be fitted.
    pub fits: Vec<Fit>,
    /// Why any other rows could not, and the warnings of each fit under its name.
    pub warnings: Vec<String>,
}

/// Fits rows that have been [merged](crate::merge), each decoder and family apart. It is an error if none can be fitted.
pub fn fits(rows: &[Row], quantity: Quantity, options: &FitOptions) -> Result<Fits, Error> {
    of_entries(&entry::entries(rows, &options.filters)?, quantity, options)
}

pub(super) fn of_entries(all: &[Entry], quantity: Quantity, options: &FitOptions) -> Result<Fits, Error> {
    validate(quantity, options)?;
    let counted: Vec<_> = all.iter().filter(|entry| !entry.is_estimate()).cloned().collect();
    if counted.is_empty() {
        return Err(Error::Options("there are no counts of shots to fit".into()));
    }
    let mut axes = vec![axis(&counted, options.x.as_deref(), quantity.keys(), "--x")?];
    if quantity == Quantity::Threshold {
        axes.push(axis(&counted, options.size.as_deref(), size_keys(&counted), "--size")?);
    }
    let axes: Vec<_> = axes.iter().map(String::as_str).collect();
    let has_axes = |entry: &Entry| axes.iter().all(|axis| entry.number(axis).is_some_and(|number| number > 0.0));
    let entries: Vec<_> = counted.into_iter().filter(has_axes).collect();
    let mut warnings = Vec::new();
    if entries.len() < all.len() {
        let (count, keys) = (all.len() - entries.len(), axes.join(" or "));
        warnings.push(format!(
            "{count} of {} points are left out, as they are estimates or their {keys} is no positive number",
            all.len()
        ));
    }

    let group = options.group.iter().map(|key| entry::require_key(all, key)).collect::<Result<Vec<_>, _>>()?;
    let grouping = Grouping::new(&entries, &axes, &group);
    let (mut fits, mut refusals) = (Vec::new(), Vec::new());
    for members in &grouping.series {
        let name = grouping.name(&entries, members[0]);
        let members: Vec<_> = members.iter().map(|&place| &entries[place]).collect();
        let per = options.per.unwrap_or_else(|| default_per(quantity, &members));
        match find(quantity, &members, &axes, per, options.target.unwrap_or(DEFAULT_TARGET))? {
            Ok(found) => fits.push(Fit::new(name, found, &members, &axes, per)),
            Err(cause) => refusals.push(format!("{name} cannot be fitted: {cause}")),
        }
    }
    if fits.is_empty() {
        let others = (refusals.len() > 1).then(|| {
            format!(
                ". Nor can {} more. They are kept apart by {}; --group chooses other keys",
                refusals.len() - 1,
                grouping.describe_keys()
            )
        });
        return Err(Error::Options(refusals.into_iter().chain(warnings).take(1).chain(others).collect()));
    }
    warnings.extend(refusals);
    warnings.extend(fits.iter().flat_map(|fit| fit.warnings.iter().map(|warning| format!("{}: {warning}", fit.name))));
    Ok(Fits { title: grouping.title(&entries), fits, warnings })
}

fn validate(quantity: Quantity, options: &FitOptions) -> Result<(), Error> {
    let misfits = [
        ("size", options.size.is_some() && quantity != Quantity::Threshold),
        ("target", options.target.is_some() && quantity != Quantity::Lambda),
        ("per", options.per.is_some() && quantity == Quantity::PerRound),
    ];
    crate::setup::refuse_any(misfits.into_iter(), &format!("the fit {}", quantity.name()))?;
    match options.target {
        Some(target) if !(target > 0.0 && target < 1.0) => {
            Err(Error::Options(format!("the target must be a rate between 0 and 1, not {target}")))
        }
        _ => Ok(()),
    }
}

/// Those that can order these codes. Two of one family may have the same distance, but hardly the same length.
pub(super) fn size_keys(entries: &[Entry]) -> &'static [&'static str] {
    let mut lengths = HashMap::new();
    let mut codes = entries.iter().filter(|entry| entry.parameters.is_some());
    let is_ambiguous = codes.any(|entry| {
        let family = entry.label("code").as_str().map(family);
        let known = lengths.insert((family, entry.label("d").as_u64()), entry.label("n"));
        known.is_some_and(|length| length != entry.label("n"))
    });
    if is_ambiguous { &["n"] } else { &SIZE_KEYS }
}

/// The key that the user gave, or else a usual one that all entries have, or else one that some have.
fn axis(entries: &[Entry], given: Option<&str>, usual: &[&str], flag: &str) -> Result<String, Error> {
    if let Some(key) = given {
        return entry::require_key(entries, key);
    }
    let is_ever_a_number = |key: &String| entries.iter().any(|entry| entry.number(key).is_some());
    let of_some = || usual.iter().filter_map(|key| entry::find_key(entries, key)).find(is_ever_a_number);
    entry::shared_number(entries, usual).or_else(of_some).ok_or_else(|| {
        let keys = Vec::from_iter(entry::all_keys(entries)).join(", ");
        Error::Options(format!(
            "no result has a number {:?} in its json_metadata; name another key with {flag} (they have {keys})",
            usual[0]
        ))
    })
}

fn default_per(quantity: Quantity, members: &[&Entry]) -> Per {
    let have_rounds = members.iter().all(|entry| entry.extent().rounds.is_some());
    if quantity == Quantity::Lambda && have_rounds { Per::Round } else { Per::Shot }
}

/// The outer error is a mistake in the options, and the inner one a shortcoming of these points.
fn find(
    quantity: Quantity,
    members: &[&Entry],
    axes: &[&str],
    per: Per,
    target: f64,
) -> Result<Result<Found, fit::Error>, Error> {
    let number = |entry: &Entry, axis: usize| entry.number(axes[axis]).unwrap_or(f64::NAN);
    let points = members.iter().map(|entry| entry.point(number(entry, 0), per)).collect::<Result<Vec<_>, _>>()?;
    Ok(match quantity {
        Quantity::Threshold => {
            fit::threshold(&curves(members.iter().map(|entry| number(entry, 1)).zip(points))).map(Found::Threshold)
        }
        Quantity::Lambda => fit::suppression(&points).map(|found| Found::Lambda(found, target)),
        Quantity::PerRound => fit::per_round(&points, members[0].extent().qubits.unwrap_or(1.0)).map(Found::PerRound),
    })
}

/// From points with their sizes, by rising size.
pub(super) fn curves(points: impl Iterator<Item = (f64, Point)>) -> Vec<Curve> {
    let mut points: Vec<_> = points.collect();
    points.sort_by(|one, other| one.0.total_cmp(&other.0));
    let curve =
        |same: &[(f64, Point)]| Curve { size: same[0].0, points: same.iter().map(|&(_, point)| point).collect() };
    points.chunk_by(|one, other| one.0 == other.0).map(curve).collect()
}
