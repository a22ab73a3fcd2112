//! Turns what is known of each measurement into a shot's priors.
//!
//! A variable usually stands for several faults with one effect, of which a misreading is just one. Say that the circuit has
//! `M(0.02)`, and that gates bring the variable to 0.03. A shot in which that measurement was misread with the chance 0.3 then
//! gets about 0.3 + 0.01: the circuit's readout error is taken out, and the shot's own is put in.

use analyser::leakage::Leakage;
use analyser::{Role, Trace};
use decoding::Problem;
use decoding::probability::either;
use gf2::{BitMatrix, words};

use crate::columns::Columns;
use crate::{Error, gates};

/// For a misreading that the model lacks. Each shot replaces it, so it only has to look like noise to a decoder being built.
const NOMINAL_MISREADING: f64 = 0.01;

/// The variables whose priors one shot changes, with those priors. Of two entries for one variable, the later counts.
pub type Changes = Vec<(usize, f64)>;

/// Gives each shot the priors that its soft readout and its leakage flags call for.
#[derive(Debug)]
pub struct Readout {
    problem: Problem,
    measurement_count: usize,
    soft: Option<Soft>,
    /// For each measurement, the further faults if it is flagged.
    flags: Option<Vec<Vec<(usize, f64)>>>,
}

#[derive(Debug)]
struct Soft {
    /// The variables that are misreadings, each with its prior without those.
    others: Vec<(usize, f64)>,
    /// For each measurement that matters, its place in `others`.
    places: Vec<Option<usize>>,
}

impl Readout {
    pub(crate) fn new(trace: &Trace, problem: &Problem, has_misread: bool, has_leaked: bool) -> Result<Self, Error> {
        let mut columns = Columns::new(trace, problem);
        let soft = has_misread.then(|| Soft::new(trace, problem, &mut columns));
        let flags = has_leaked.then(|| {
            let leakage = Leakage::new(trace);
            (0..trace.measurement_count).map(|flagged| columns.of_occasional(leakage.given_flag(flagged))).collect()
        });
        Ok(Self { problem: columns.extended_problem()?, measurement_count: trace.measurement_count, soft, flags })
    }

    /// The problem to decode: that of the device, and after its variables any that only the readout can make likely.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The length of a shot's measurement record.
    pub fn measurement_count(&self) -> usize {
        self.measurement_count
    }

    /// Each shot's [changes](decoding::Batch::with_changes). `misread` holds the rows of all shots end to end, and `leaked`
    /// has a row for each. One that this was not [prepared](crate::Device::readout) for is an error.
    pub fn changes(&self, misread: Option<&[f64]>, leaked: Option<&BitMatrix>) -> Result<Vec<Changes>, Error> {
        let mut changes = match misread {
            Some(rows) => self.of_misreadings(rows)?,
            None => vec![Vec::new(); leaked.map_or(0, BitMatrix::row_count)],
        };
        let Some(leaked) = leaked else { return Ok(changes) };
        let flags = self.flags.as_ref().ok_or(decoding::Error::Unsupported("take leakage flags"))?;
        Error::require_width("leakage flags", self.measurement_count, leaked.column_count())?;
        Error::require_same_shots(("chances of a misreading", changes.len()), ("leakage flags", leaked.row_count()))?;
        let mut priors = self.problem.priors().to_vec();
        for (shot, changes) in
            changes.iter_mut().enumerate().filter(|(shot, _)| !words::is_zero(leaked.row_words(*shot)))
        {
            changes.iter().for_each(|&(variable, prior)| priors[variable] = prior);
            for &(variable, p) in words::support(leaked.row_words(shot)).flat_map(|flagged| &flags[flagged]) {
                priors[variable] = either(priors[variable], p);
                changes.push((variable, priors[variable]));
            }
            changes.iter().for_each(|&(variable, _)| priors[variable] = self.problem.priors()[variable]);
        }
        Ok(changes)
    }

    /// Checks that these rows hold probabilities.
    #[doc(hidden)]
    pub fn validate(&self, misread: &[f64]) -> Result<(), Error> {
        let width = self.measurement_count.max(1);
        if !misread.len().is_multiple_of(width) {
            return Error::require_width("chances of a misreading", width, misread.len() % width);
        }
        match misread.iter().position(|value| !(0.0..=1.0).contains(value)) {
            Some(place) => {
                Err(Error::Misread { shot: place / width, measurement: place % width, value: misread[place] })
            }
            None => Ok(()),
        }
    }

    fn of_misreadings(&self, rows: &[f64]) -> Result<Vec<Changes>, Error> {
        let soft = self.soft.as_ref().ok_or(decoding::Error::Unsupported("take the chances of a misreading"))?;
        self.validate(rows)?;
        let of_shot = |row: &[f64]| {
            let mut changes = soft.others.clone();
            for (place, &p) in soft.places.iter().zip(row) {
                place.iter().for_each(|&place| changes[place].1 = either(changes[place].1, p));
            }
            changes
        };
        Ok(rows.chunks(self.measurement_count.max(1)).map(of_shot).collect())
    }
}

impl Soft {
    fn new(trace: &Trace, problem: &Problem, columns: &mut Columns) -> Self {
        // For each effect, the probability of all its faults, and of those that are no readout errors.
        let (mut all, mut others) = (vec![0.0; trace.effects.len()], vec![0.0; trace.effects.len()]);
        for ((index, operation), gate) in trace.operations.iter().enumerate().zip(gates::find(trace)) {
            let measurement =
                gate.map(|gate| &trace.operations[gate]).filter(|gate| matches!(gate.role, Role::Measurement { .. }));
            // A flip before a measurement stands for its readout error only if it has none of its own.
            let readout = measurement.filter(|measurement| gate == Some(index) || measurement.faults.is_empty());
            let misreading = readout.and_then(|measurement| measurement.record).map(|(_, effect)| effect);
            for &(effect, p) in &operation.faults {
                all[effect] = either(all[effect], p);
                others[effect] = either(others[effect], if Some(effect) == misreading { 0.0 } else { p });
            }
        }

        let mut soft = Self { others: Vec::new(), places: vec![None; trace.measurement_count] };
        let mut places = vec![None; trace.effects.len()];
        let records = trace.operations.iter().filter_map(|operation| operation.record);
        for (measurement, effect) in records.filter(|&(_, effect)| effect != Trace::NO_EFFECT) {
            soft.places[measurement] = Some(*places[effect].get_or_insert_with(|| {
                let variable = columns.find_or_add(effect, NOMINAL_MISREADING);
                // A learned prior is not the circuit's, but is taken to have the same share of readout errors.
                let share = if all[effect] > 0.0 { others[effect] / all[effect] } else { 1.0 };
                soft.others
                    .push((variable, problem.priors().get(variable).map_or(0.0, |prior| (prior * share).min(1.0))));
                soft.others.len() - 1
            }));
        }
        soft
    }
}
