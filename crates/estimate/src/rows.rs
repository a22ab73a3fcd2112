//! Estimates in results files.
//!
//! Their rows have `estimate` in their metadata, `(estimate)` after their decoder, and ids of their own, so nothing adds
//! them to direct counts. `estimate.spectrum` ties a spectrum's rows together, and `estimate.part` says what a row is:
//!
//! | Part | Its shots | Its other keys |
//! |---|---|---|
//! | `stratum` | Those of one weight | `weight` |
//! | `sets` | The sets of one size | `size`, `of` |
//! | `direct` | Those of the check | `rung` |
//! | `run` | One, for a run of splitting | `worth`, `rates`, `plain_rates`, `knew_all`, `seed` |
//! | `lightest` | None | `faults`, `answer_weight`, `lead` |
//! | `floor` | None | `rates`, `has_rare_onset` |
//! | `point` | None. It comes first, so that a run that is killed still has figures | `mean`, `asked` |
//! | `figure` | None | `rate`, `low`, `high`, `method`, `status`, `mean`, `asked` |

use std::collections::BTreeMap;

use formats::results::Row;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use sim::{Ledger, Stream, Tally, Task};

use crate::band::Band;
use crate::evidence::{Counts, Evidence, Kind, Run};
use crate::failures::Failures;
use crate::{Estimate, Lightest, Method};

pub(crate) const KEY: &str = "estimate";
const WORK: &str = "work";

fn row(task: &Task, spectrum: &str, part: &str, mut details: Value) -> Row {
    details["spectrum"] = spectrum.into();
    details["part"] = part.into();
    let mut metadata = task.experiment().metadata().as_object().cloned().unwrap_or_default();
    // All other parts serve every p of their band, and these two belong to one.
    metadata.retain(|key, _| key != "p" || matches!(part, "figure" | "point"));
    metadata.insert(KEY.into(), details);
    let mut row = Row::default();
    row.decoder = format!("{} (estimate)", task.decoder());
    row.json_metadata = metadata.into();
    identify(&mut row);
    row
}

pub(crate) fn identify(row: &mut Row) {
    row.strong_id = format!("{:x}", Sha256::digest(format!("{} {}", row.decoder, row.json_metadata)));
}

fn of_kind(band: &Band, kind: Kind) -> Row {
    let (part, details) = match kind {
        Kind::Stratum(weight) => ("stratum", json!({ "weight": weight })),
        Kind::Sets { size, of } => ("sets", json!({ "size": size, "of": of })),
        Kind::Direct(rung) => ("direct", json!({ "rung": rung })),
    };
    row(band.reference, &band.id, part, details)
}

/// Runs with one seed are the same shots however long they ran, so the id rests on the seed alone.
fn of_run(band: &Band, run: &Run, seed: u64) -> Row {
    let details = json!({ "worth": run.worth, "rates": run.rates, "plain_rates": run.plain_rates, "knew_all": run.knew_all, "seed": format!("{seed:x}") });
    let mut full = row(band.reference, &band.id, "run", details);
    full.strong_id = row(band.reference, &band.id, "run", json!({ "seed": format!("{seed:x}") })).strong_id;
    full.shots = 1;
    full
}

pub(crate) fn of_figure(estimate: &Estimate) -> Row {
    let mut details = estimate.figure.to_json();
    details["mean"] = estimate.mean.into();
    details["asked"] = estimate.asked.to_string().into();
    row(&estimate.task, &estimate.spectrum, "figure", details)
}

/// For a row without shots, which says nothing new if the file has it.
pub(crate) fn save_once(ledger: &mut Ledger, row: Row, stream: Stream) -> Result<(), sim::Error> {
    let is_known = ledger.points().iter().any(|known| known.strong_id == row.strong_id);
    if is_known { Ok(()) } else { ledger.append(row, stream, 0) }
}

pub(crate) fn save_run(
    ledger: &mut Ledger,
    band: &Band,
    run: &Run,
    seed: u64,
    stream: Stream,
) -> Result<(), sim::Error> {
    ledger.append(of_run(band, run, seed), stream, 0)
}

pub(crate) fn save_lightest(
    ledger: &mut Ledger,
    band: &Band,
    lightest: &Lightest,
    stream: Stream,
) -> Result<(), sim::Error> {
    let details = json!({ "faults": lightest.faults, "answer_weight": lightest.answer_weight, "lead": lightest.lead });
    save_once(ledger, row(band.reference, &band.id, "lightest", details), stream)
}

pub(crate) fn save_floors(
    ledger: &mut Ledger,
    band: &Band,
    evidence: &Evidence,
    stream: Stream,
) -> Result<(), sim::Error> {
    let rates: Vec<_> = band.points.iter().map(|point| (point.mean, evidence.floor(point.mean))).collect();
    if rates.iter().all(|&(_, floor)| floor == 0.0) {
        return Ok(());
    }
    let details = json!({ "rates": rates, "has_rare_onset": evidence.has_rare_onset });
    save_once(ledger, row(band.reference, &band.id, "floor", details), stream)
}

/// Names the points that the file does not know yet.
pub(crate) fn save_points(ledger: &mut Ledger, band: &Band, asked: Method, stream: Stream) -> Result<(), sim::Error> {
    for point in &band.points {
        let is_it = |details: &Value| details["spectrum"] == band.id && details["mean"] == point.mean;
        if !ledger.points().iter().any(|row| is_it(&row.json_metadata[KEY])) {
            let details = json!({ "mean": point.mean, "asked": asked.to_string() });
            ledger.append(row(point.task, &band.id, "point", details), stream, 0)?;
        }
    }
    Ok(())
}

/// The spectra in the file that have a figure for this task's label and decoder.
pub(crate) fn spectra_of<'a>(ledger: &'a Ledger, task: &Task) -> impl Iterator<Item = &'a str> + use<'a> {
    let ours = row(task, "", "figure", json!({}));
    ledger.points().iter().filter_map(move |row| {
        let mut label = row.json_metadata.clone();
        *label.get_mut(KEY)? = ours.json_metadata[KEY].clone();
        row.json_metadata[KEY]["spectrum"]
            .as_str()
            .filter(|_| row.decoder == ours.decoder && label == ours.json_metadata)
    })
}

/// Appends what the counts have gained since `saved`.
pub(crate) fn save_counts(
    ledger: &mut Ledger,
    band: &Band,
    now: &Evidence,
    saved: &BTreeMap<Kind, Counts>,
    stream: Stream,
) -> Result<(), sim::Error> {
    for (&kind, counts) in &now.counts {
        let before = saved.get(&kind).copied().unwrap_or_default();
        let (gain, mut row) = (counts.tally.minus(&before.tally), of_kind(band, kind));
        if gain.shots > 0 {
            row.shots = gain.shots;
            row.errors = gain.errors;
            row.seconds = gain.seconds;
            row.custom_counts.insert(WORK.into(), counts.work - before.work);
            ledger.append(row, stream, before.tally.shots)?;
        }
    }
    Ok(())
}

/// What the file holds of this spectrum for this stream.
pub(crate) fn load(ledger: &Ledger, band: &Band, stream: Stream) -> Evidence {
    let mut evidence = Evidence::default();
    for row in ledger.points().iter().filter(|row| row.json_metadata[KEY]["spectrum"] == band.id) {
        let tally = ledger.tally_of(&row.strong_id, stream);
        add(&mut evidence, row, tally, tally.shots);
    }
    let problem = band.reference.experiment().problem();
    evidence.lightest.take_if(|lightest| lightest.faults.iter().any(|&variable| variable >= problem.variable_count()));
    // Files of version 0.2 have no floors, but their lightest failure is one.
    let mut failures = Failures::default();
    evidence.lightest.iter().for_each(|lightest| failures.add(lightest.faults.clone(), problem));
    band.raise_floors(&failures, &mut evidence);
    evidence
}

/// Takes the share `tally` of a row. It leaves out one that makes no sense, as after a careless edit.
pub(crate) fn add(evidence: &mut Evidence, row: &Row, tally: Tally, longest_stream: u64) -> Option<()> {
    const HEAVIEST: u64 = 50_000_000;
    let details = &row.json_metadata[KEY];
    let whole = |value: &Value| value.as_u64().filter(|&number| number <= HEAVIEST).map(|number| number as usize);
    let kind = match details["part"].as_str()? {
        "stratum" => Kind::Stratum(whole(&details["weight"])?),
        "sets" => Kind::Sets { size: whole(&details["size"])?, of: details["of"].as_u64()? },
        "direct" => Kind::Direct(
            details["rung"].as_i64()?.try_into().ok().filter(|&rung| crate::check::mean_at(rung) < HEAVIEST as f64)?,
        ),
        "run" if tally.shots > 0 => {
            let rates = serde_json::from_value(details["rates"].clone()).ok()?;
            let plain_rates = serde_json::from_value(details["plain_rates"].clone()).ok()?;
            let knew_all = details["knew_all"] == true;
            evidence.runs.push(Run { worth: whole(&details["worth"])?, rates, plain_rates, knew_all });
            return Some(());
        }
        "floor" => {
            let rates: Vec<(f64, f64)> = serde_json::from_value(details["rates"].clone()).ok()?;
            evidence.has_rare_onset |= details["has_rare_onset"] == true;
            evidence.floors.extend(rates.into_iter().filter(|(_, floor)| (0.0..=1.0).contains(floor)));
            return Some(());
        }
        "lightest" => {
            let faults: Vec<usize> = serde_json::from_value(details["faults"].clone()).ok()?;
            let found =
                Lightest { faults, answer_weight: whole(&details["answer_weight"]), lead: details["lead"].as_f64() };
            evidence.lightest =
                evidence.lightest.take().into_iter().chain([found]).min_by_key(|lightest| lightest.faults.len());
            return Some(());
        }
        _ => return None,
    };
    let work = u128::from(*row.custom_counts.get(WORK)?) * u128::from(tally.shots) / u128::from(row.shots.max(1));
    evidence.counts.insert(kind, Counts { tally, work: work as u64, longest_stream });
    Some(())
}
