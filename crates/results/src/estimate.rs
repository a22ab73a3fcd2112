//! The rows of estimates.
//!
//! They have `estimate` in their metadata, `(estimate)` after their decoder, and ids of their own, so nothing adds them to
//! direct counts. `estimate.spectrum` ties a spectrum's rows together, and `estimate.part` says which [`Part`] a row is.
//! The other keys there are the fields of that part.
//!
//! ```
//! use results::estimate::{Entry, Part};
//!
//! let mut row = results::Row::default();
//! assert_eq!(Entry::of(&row), None);
//!
//! let entry = Entry { spectrum: "1f".into(), part: Part::Stratum { weight: 5 } };
//! entry.write_to(&mut row);
//! assert_eq!(row.json_metadata.to_string(), r#"{"estimate":{"part":"stratum","spectrum":"1f","weight":5}}"#);
//! assert_eq!(Entry::of(&row), Some(entry));
//! ```

use std::fmt;

use formats::results::Row;
use serde_json::{Value, from_value, json};

/// The key in the metadata.
pub const KEY: &str = "estimate";
/// No weight is higher than a model may have faults.
const HEAVIEST: u64 = formats::limits::MAX_DIMENSION as u64;

/// What one row says of an estimate.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// The id of its spectrum.
    pub spectrum: String,
    /// What the row is.
    pub part: Part,
}

/// The kinds of rows. Only the first four have shots.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Part {
    /// `stratum`: the shots of one weight.
    Stratum {
        /// The number of draws.
        weight: usize,
    },
    /// `sets`: every set of some faults in turn.
    Sets {
        /// The faults in each.
        size: usize,
        /// How many such sets there are.
        of: u64,
    },
    /// `direct`: the shots of the check against direct counts.
    Direct {
        /// Which mean number of draws they have.
        rung: i32,
    },
    /// `run`: one run of splitting, which counts as one shot.
    Run {
        /// What it found.
        run: Run,
        /// Its seed, in hexadecimal.
        seed: String,
    },
    /// `lightest`: the lightest error that was seen to fail.
    Lightest {
        /// Its variables.
        faults: Vec<usize>,
        /// The weight of the decoder's answer, if that has the syndrome.
        answer_weight: Option<usize>,
        /// How much likelier the error is than that answer, in nats.
        lead: Option<f64>,
    },
    /// `floor`: the probability of the errors that were seen to fail.
    Floor {
        /// Each mean number of draws, with the probability there.
        rates: Vec<(f64, f64)>,
        /// Whether the lightest failures owe their lightness to rare faults.
        has_rare_onset: bool,
    },
    /// `point`: one error rate that a run was asked for. It comes first, so that a run that is killed still has figures.
    Point(Point),
    /// `figure`: the result for a point.
    Figure(Point, Figure),
    /// A row that makes no sense, as after a careless edit, or one from a later version.
    Unknown,
}

/// One independent run of splitting.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    /// About the inverse of its variance, from its size alone.
    pub worth: usize,
    /// Each mean that it passed, with its estimate there.
    pub rates: Vec<(f64, f64)>,
    /// What its population alone gave at each. Runs of version 0.2 knew no light failures, and lack this.
    pub plain_rates: Option<Vec<f64>>,
    /// Whether the search for light failures was complete.
    pub knew_all: bool,
}

/// One error rate of a spectrum.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    /// The mean number of draws there.
    pub mean: f64,
    /// The method that was asked for.
    pub asked: String,
}

/// A failure rate per shot, with its 95% interval.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// The rate.
    pub rate: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// The method that made it.
    pub method: String,
    /// What it rests on.
    pub status: Status,
}

/// What a figure rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// `measured`: failures that were seen, with no assumption on the shape of the spectrum.
    Measured,
    /// `bounded`: too few were seen. The interval holds, but the rate may lie anywhere in it.
    Bounded,
    /// `extrapolated`: a fit. The interval is a judgement, and has no stated coverage.
    Extrapolated,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Measured => "measured",
            Self::Bounded => "bounded",
            Self::Extrapolated => "extrapolated",
        })
    }
}

impl Entry {
    /// `None` for a row of direct counts.
    pub fn of(row: &Row) -> Option<Self> {
        let details = &row.json_metadata[KEY];
        Some(Self { spectrum: spectrum_of(row)?.into(), part: Part::read(details).unwrap_or(Part::Unknown) })
    }

    /// Puts it into a row's metadata, which becomes an object if it is none.
    pub fn write_to(&self, row: &mut Row) {
        let (part, mut details) = self.part.write();
        details["spectrum"] = self.spectrum.clone().into();
        details["part"] = part.into();
        if !row.json_metadata.is_object() {
            row.json_metadata = json!({});
        }
        row.json_metadata[KEY] = details;
    }
}

/// The spectrum of a row, without reading the rest. `None` for a row of direct counts.
pub fn spectrum_of(row: &Row) -> Option<&str> {
    row.json_metadata[KEY]["spectrum"].as_str()
}

impl Part {
    /// The point that it names, if any.
    pub fn point(&self) -> Option<&Point> {
        match self {
            Self::Point(point) | Self::Figure(point, _) => Some(point),
            _ => None,
        }
    }

    fn read(details: &Value) -> Option<Self> {
        let whole =
            |key: &str| details[key].as_u64().filter(|&number| number <= HEAVIEST).map(|number| number as usize);
        let real = |key: &str| details[key].as_f64();
        let text = |key: &str| details[key].as_str().unwrap_or_default().to_owned();
        let rates = || from_value(details["rates"].clone()).ok();
        let point = || Some(Point { mean: real("mean")?, asked: text("asked") });
        Some(match details["part"].as_str()? {
            "stratum" => Self::Stratum { weight: whole("weight")? },
            "sets" => Self::Sets { size: whole("size")?, of: details["of"].as_u64()? },
            "direct" => Self::Direct { rung: details["rung"].as_i64()?.try_into().ok()? },
            "run" => {
                let plain_rates = from_value(details["plain_rates"].clone()).ok()?;
                let run =
                    Run { worth: whole("worth")?, rates: rates()?, plain_rates, knew_all: details["knew_all"] == true };
                Self::Run { run, seed: text("seed") }
            }
            "lightest" => {
                let faults = from_value(details["faults"].clone()).ok()?;
                Self::Lightest { faults, answer_weight: whole("answer_weight"), lead: real("lead") }
            }
            "floor" => Self::Floor { rates: rates()?, has_rare_onset: details["has_rare_onset"] == true },
            "point" => Self::Point(point()?),
            "figure" => {
                let statuses = [Status::Measured, Status::Bounded, Status::Extrapolated];
                let status = statuses.into_iter().find(|status| details["status"] == status.to_string())?;
                let (rate, low, high) = (real("rate")?, real("low")?, real("high")?);
                Self::Figure(point()?, Figure { rate, low, high, method: text("method"), status })
            }
            _ => return None,
        })
    }

    /// Its name and its fields.
    fn write(&self) -> (&'static str, Value) {
        match self {
            Self::Stratum { weight } => ("stratum", json!({ "weight": weight })),
            Self::Sets { size, of } => ("sets", json!({ "size": size, "of": of })),
            Self::Direct { rung } => ("direct", json!({ "rung": rung })),
            Self::Run { run: Run { worth, rates, plain_rates, knew_all }, seed } => (
                "run",
                json!({ "worth": worth, "rates": rates, "plain_rates": plain_rates, "knew_all": knew_all, "seed": seed }),
            ),
            Self::Lightest { faults, answer_weight, lead } => {
                ("lightest", json!({ "faults": faults, "answer_weight": answer_weight, "lead": lead }))
            }
            Self::Floor { rates, has_rare_onset } => {
                ("floor", json!({ "rates": rates, "has_rare_onset": has_rare_onset }))
            }
            Self::Point(Point { mean, asked }) => ("point", json!({ "mean": mean, "asked": asked })),
            Self::Figure(point, figure) => {
                let (_, mut details) = Self::Point(point.clone()).write();
                figure.write_to(&mut details);
                ("figure", details)
            }
            Self::Unknown => ("unknown", json!({})),
        }
    }
}

impl Figure {
    /// Its fields as a JSON object.
    pub fn to_json(&self) -> Value {
        let mut json = json!({});
        self.write_to(&mut json);
        json
    }

    fn write_to(&self, object: &mut Value) {
        object["rate"] = self.rate.into();
        object["low"] = self.low.into();
        object["high"] = self.high.into();
        object["method"] = self.method.clone().into();
        object["status"] = self.status.to_string().into();
    }
}

/// The text that the `strong_id` of an estimate's row is the hash of.
///
/// Runs of splitting with one seed are the same shots however long they ran, so of their details only the seed counts.
pub fn identity(row: &Row) -> String {
    let mut label = row.json_metadata.clone();
    if let Some(details) = label.get_mut(KEY).and_then(Value::as_object_mut)
        && details.get("part").is_some_and(|part| part == "run")
    {
        details.retain(|key, _| matches!(key.as_str(), "spectrum" | "part" | "seed"));
    }
    format!("{} {label}", row.decoder)
}
