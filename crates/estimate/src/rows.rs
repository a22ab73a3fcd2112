//! Evidence as [rows of a results file](results::estimate), and back.

use std::collections::BTreeMap;

use formats::results::Row;
use results::estimate::{self, Entry, KEY, Part, Point};
use sha2::{Digest, Sha256};
use sim::{Ledger, Stream, Tally, Task};

use crate::band::Band;
use crate::evidence::{Counts, Evidence, Kind, Run};
use crate::failures::Failures;
use crate::{Lightest, Method, check};

/// The key among the custom counts.
const WORK: &str = "work";
/// No model has more faults than this, so a row with a higher mean is damaged.
pub(crate) const HIGHEST_MEAN: f64 = formats::limits::MAX_DIMENSION as f64;

pub(crate) fn row(task: &Task, spectrum: &str, part: Part) -> Row {
    let mut metadata = task.experiment().metadata().as_object().cloned().unwrap_or_default();
    // All parts serve every p of their band, but those that name a point.
    metadata.retain(|key, _| key != "p" || part.point().is_some());
    let mut row = Row::default();
    row.decoder = decoder_name(task);
    row.json_metadata = metadata.into();
    label(&mut row, &Entry { spectrum: spectrum.into(), part });
    row
}

fn decoder_name(task: &Task) -> String {
    format!("{} (estimate)", task.decoder_name())
}

/// Makes a row that of this entry, with the id that follows from it.
pub(crate) fn label(row: &mut Row, entry: &Entry) {
    entry.write_to(row);
    row.strong_id = format!("{:x}", Sha256::digest(estimate::identity(row)));
}

fn of_kind(band: &Band, kind: Kind) -> Row {
    let part = match kind {
        Kind::Stratum(weight) => Part::Stratum { weight },
        Kind::Sets { size, of } => Part::Sets { size, of },
        Kind::Direct(rung) => Part::Direct { rung },
    };
    row(band.reference, &band.id, part)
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
    let mut row = row(band.reference, &band.id, Part::Run { run: run.clone(), seed: format!("{seed:x}") });
    row.shots = 1;
    ledger.append(row, stream, 0)
}

pub(crate) fn save_lightest(
    ledger: &mut Ledger,
    band: &Band,
    lightest: &Lightest,
    stream: Stream,
) -> Result<(), sim::Error> {
    let Lightest { faults, answer_weight, lead } = lightest.clone();
    save_once(ledger, row(band.reference, &band.id, Part::Lightest { faults, answer_weight, lead }), stream)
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
    let floor = Part::Floor { rates, has_rare_onset: evidence.has_rare_onset };
    save_once(ledger, row(band.reference, &band.id, floor), stream)
}

/// Names the points that the file does not know yet.
pub(crate) fn save_points(ledger: &mut Ledger, band: &Band, asked: Method, stream: Stream) -> Result<(), sim::Error> {
    let entries = of_spectrum(ledger, band).filter_map(Entry::of);
    let known: Vec<_> = entries.filter_map(|entry| Some(entry.part.point()?.mean)).collect();
    for point in band.points.iter().filter(|point| !known.contains(&point.mean)) {
        let part = Part::Point(Point { mean: point.mean, asked: asked.to_string() });
        ledger.append(row(point.task, &band.id, part), stream, 0)?;
    }
    Ok(())
}

fn of_spectrum<'a>(ledger: &'a Ledger, band: &Band) -> impl Iterator<Item = &'a Row> {
    ledger.points().iter().filter(|row| estimate::spectrum_of(row) == Some(&band.id))
}

/// The spectra in the file that have a figure for this task's label and decoder.
pub(crate) fn spectra_of<'a>(ledger: &'a Ledger, task: &Task) -> impl Iterator<Item = &'a str> + use<'a> {
    let (decoder, label) = (decoder_name(task), task.experiment().metadata().as_object().cloned().unwrap_or_default());
    let has_the_label = move |row: &Row| {
        let entries = row.json_metadata.as_object().into_iter().flatten();
        entries.filter(|(key, _)| *key != KEY).eq(&label)
    };
    ledger
        .points()
        .iter()
        .filter(move |row| row.decoder == decoder && has_the_label(row))
        .filter_map(estimate::spectrum_of)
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
    for row in of_spectrum(ledger, band) {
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
    let kind = match Entry::of(row)?.part {
        Part::Stratum { weight } => Kind::Stratum(weight),
        Part::Sets { size, of } => Kind::Sets { size, of },
        Part::Direct { rung } if check::mean_at(rung) < HIGHEST_MEAN => Kind::Direct(rung),
        Part::Run { run, .. } if tally.shots > 0 => {
            evidence.runs.push(run);
            return Some(());
        }
        Part::Floor { rates, has_rare_onset } => {
            evidence.has_rare_onset |= has_rare_onset;
            evidence.floors.extend(rates.into_iter().filter(|(_, floor)| (0.0..=1.0).contains(floor)));
            return Some(());
        }
        Part::Lightest { faults, answer_weight, lead } => {
            let both = evidence.lightest.take().into_iter().chain([Lightest { faults, answer_weight, lead }]);
            evidence.lightest = both.min_by_key(|lightest| lightest.faults.len());
            return Some(());
        }
        _ => return None,
    };
    let work = u128::from(*row.custom_counts.get(WORK)?) * u128::from(tally.shots) / u128::from(row.shots.max(1));
    evidence.counts.insert(kind, Counts { tally, work: work as u64, longest_stream });
    Some(())
}
