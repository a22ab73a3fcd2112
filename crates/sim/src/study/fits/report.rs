//! One fit, in words and as JSON.

use std::collections::HashSet;
use std::fmt;

use fit::{Figure, PerRound, Quality, Suppression, Threshold};
use serde_json::{Map, Value, json};

use super::Quantity;
use crate::Per;
use crate::study::entry::{DECODER, Entry, ROUND_KEYS, kept_and_failed};
use crate::study::naming::{listed, with_interval};

#[derive(Clone, Debug)]
pub(super) enum Found {
    Threshold(Threshold),
    /// With the target rate.
    Lambda(Suppression, f64),
    PerRound(PerRound),
}

/// The fit of one decoder on one family. It prints as a few lines for a reader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// What tells its rows from those of other fits.
    pub name: String,
    /// The threshold, Λ or the rate per round.
    pub figure: Figure,
    /// How well the form fits.
    pub quality: Quality,
    /// What the user should know before quoting it.
    pub warnings: Vec<String>,
    found: Found,
    per: Per,
    unit: &'static str,
    axes: Vec<String>,
    /// Those that all its rows share.
    labels: Map<String, Value>,
    /// For each row that it used, and each that it left out: its id, its counts and its place on each axis.
    used: Vec<Value>,
    left_out: Vec<Value>,
}

impl Fit {
    pub(super) fn new(name: String, found: Found, members: &[&Entry], axes: &[&str], per: Per) -> Self {
        let (figure, quality) = match &found {
            Found::Threshold(found) => (found.threshold, found.quality),
            Found::Lambda(found, _) => (found.lambda, found.quality),
            Found::PerRound(found) => (found.rate, found.quality),
        };
        let is_used =
            |entry: &&Entry| match (&found, &Vec::from_iter(axes.iter().filter_map(|axis| entry.number(axis)))[..]) {
                (Found::Threshold(found), &[p, size]) => found.uses(size, p),
                _ => true,
            };
        let describe = |entry: &Entry| {
            let (kept, errors) = kept_and_failed(entry.row);
            let mut point = json!({ "strong_id": entry.row.strong_id, "kept": kept, "errors": errors });
            axes.iter().for_each(|&axis| point[axis] = entry.label(axis).clone());
            point
        };
        let (used, left_out): (Vec<&Entry>, Vec<&Entry>) = members.iter().copied().partition(is_used);
        let is_shared = |(key, value): &(String, Value)| members.iter().all(|entry| entry.label(key) == value);
        let mut fit = Self {
            name,
            figure,
            quality,
            warnings: Vec::new(),
            per,
            unit: members[0].extent().unit(per),
            axes: axes.iter().map(|axis| axis.to_string()).collect(),
            labels: members[0].labels.clone().into_iter().filter(is_shared).collect(),
            used: used.into_iter().map(describe).collect(),
            left_out: left_out.into_iter().map(describe).collect(),
            found,
        };
        fit.warnings = fit.doubts();
        fit
    }

    fn doubts(&self) -> Vec<String> {
        let Quality { chi_squared, degrees_of_freedom, .. } = self.quality;
        let place = |point: &Value| self.axes.iter().map(|axis| point[axis].to_string()).collect::<Vec<_>>();
        let has_repeats = self.used.iter().map(place).collect::<HashSet<_>>().len() < self.used.len();
        let has_one_length = ROUND_KEYS.iter().any(|key| self.labels.contains_key(*key));
        let has_several_lengths = self.unit.contains("round") && !has_one_length;
        let doubts = [
            (
                self.quality.is_bad(),
                format!(
                    "the form fits badly (χ² = {chi_squared:.1} for {degrees_of_freedom} degrees of freedom), so the figure may be \
                     wrong by more than its interval, though that was widened"
                ),
            ),
            (
                !self.left_out.is_empty(),
                format!("the form does not fit all points, so {} were left out", self.left_out.len()),
            ),
            (
                self.quantity() == Quantity::Threshold && has_several_lengths,
                "where larger codes run more rounds, their rates per round cross above the threshold".into(),
            ),
            (degrees_of_freedom == 0, "there are no more points than parameters, so nothing checks the form".into()),
            (
                has_repeats,
                format!("some points have the same {}, and are taken for independent runs", self.axes.join(" and ")),
            ),
        ];
        doubts.into_iter().filter(|&(applies, _)| applies).map(|(_, doubt)| doubt).collect()
    }

    /// What it has found.
    pub fn quantity(&self) -> Quantity {
        match self.found {
            Found::Threshold(_) => Quantity::Threshold,
            Found::Lambda(..) => Quantity::Lambda,
            Found::PerRound(_) => Quantity::PerRound,
        }
    }

    /// Its figure with the interval, under its name in the field.
    pub(in crate::study) fn summary(&self) -> String {
        let figure = with_interval(self.figure);
        match self.found {
            Found::Threshold(_) => format!("threshold {figure}"),
            Found::Lambda(..) => format!("Λ = {figure}"),
            Found::PerRound(_) => format!("{figure} a round"),
        }
    }

    pub(in crate::study) fn has_used(&self, entry: &Entry) -> bool {
        self.used.iter().any(|point| point["strong_id"] == entry.row.strong_id)
    }

    /// The fitted rate per shot of an experiment like that entry's, at `x` on the first axis.
    pub(in crate::study) fn failing(&self, entry: &Entry, x: f64) -> Option<f64> {
        let unit = entry.unit(self.per).ok()?;
        Some(match &self.found {
            Found::Threshold(found) => unit.to_shot(found.rate(entry.number(&self.axes[1])?, x)),
            Found::Lambda(found, _) => unit.to_shot(found.rate(x)),
            Found::PerRound(found) => found.rate_after(x),
        })
    }

    /// All that it has found, and from which points.
    pub fn to_json(&self) -> Value {
        let of_figure = |Figure { value, low, high }| json!({ "value": value, "low": low, "high": high });
        let mut all = of_figure(self.figure);
        let mut labels = self.labels.clone();
        all["fit"] = self.quantity().name().into();
        all["name"] = self.name.clone().into();
        all[DECODER] = labels.remove(DECODER).into();
        all["json_metadata"] = labels.into();
        all["chi_squared"] = self.quality.chi_squared.into();
        all["degrees_of_freedom"] = self.quality.degrees_of_freedom.into();
        all["points"] = self.used.clone().into();
        all["left_out"] = self.left_out.clone().into();
        all["warnings"] = self.warnings.clone().into();
        match &self.found {
            Found::Threshold(found) => {
                all["per"] = self.per.to_string().into();
                all["nu"] = found.nu.into();
            }
            Found::Lambda(found, target) => {
                all["per"] = self.per.to_string().into();
                all["target"] = (*target).into();
                all["distance"] = found.distance_for(*target).map(of_figure).into();
            }
            Found::PerRound(found) => all["ends"] = of_figure(found.ends),
        }
        all
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}: {}", self.name, self.summary())?;
        let unit = self.unit;
        match &self.found {
            Found::Threshold(found) => writeln!(formatter, "  of the rate {unit}, with ν = {:.2}", found.nu),
            Found::Lambda(found, target) => match found.distance_for(*target) {
                Some(Figure { value, low, high }) => {
                    writeln!(formatter, "  a rate of {target:e} {unit} needs distance {value} ({low} to {high})")
                }
                None => writeln!(formatter, "  the rate {unit} does not clearly fall with the distance"),
            },
            Found::PerRound(found) => {
                writeln!(formatter, "  the first and the last round add {}", with_interval(found.ends))
            }
        }?;
        let (used, all) = (self.used.len(), self.used.len() + self.left_out.len());
        let Quality { chi_squared, degrees_of_freedom, .. } = self.quality;
        write!(
            formatter,
            "  from {used} of {all} points, with χ² = {chi_squared:.1} for {degrees_of_freedom} degrees of freedom:"
        )?;
        self.axes.iter().try_for_each(|axis| {
            write!(formatter, "\n    {axis} = {}", listed(self.used.iter().map(|point| &point[axis])))
        })
    }
}
