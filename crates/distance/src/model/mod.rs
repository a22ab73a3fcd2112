//! The distance of an error model: the fewest faults that flip an observable and no detector. Such a set is a
//! *logical*.
//!
//! A circuit's model is far too large to search as it is, so it is made smaller in steps. The sides and the tracks are
//! those of its [`Structure`]. Each step is verified or holds for any matrix.
//! The numbers are those of the gross code's circuit.
//!
//! ```text
//! step        what it does                                                          detectors   faults
//! faults      merges equal faults, and settles the distances 1 and 2                1,728       67,752
//! sides       keeps each type of detector apart                                     936         8,784
//! graphlike   settles a side whose faults are edges, by shortest cycles
//! fold        lays all rounds on one, which can only lower the distance             72          360
//! symmetry    leaves the search one start for each orbit                                        5 starts
//! search      lists the folded logicals of one weight after another
//! unfold      spreads those over the rounds again, if that can be done
//! ```
//!
//! The [`prover`] raises the lower bound with those. Meanwhile the [`scout`] lowers the upper bound, which starts from
//! a logical that [`elimination`] finds.

mod elimination;
mod faults;
mod fold;
mod graphlike;
mod lift;
mod limits;
mod prover;
mod reach;
mod rules;
mod scout;
mod search;
mod sides;
mod symmetry;
mod tableau;
#[cfg(test)]
mod tests;
mod unfold;

use std::fmt;
use std::ops::ControlFlow;

use decoding::Structure;
use decoding::gauge::Gauge;
use decoding::structure::{Annotations, Grouping};
use gf2::SparseMatrix;
use resources::Deadline;

use self::faults::Faults;
pub(crate) use self::faults::mix;
use self::fold::Fold;
use self::lift::Lifts;
use self::limits::{PURPOSE, Stopped};
use self::prover::Prover;
use self::rules::Rules;
use self::scout::Scout;
use self::sides::Side;
use crate::{Error, Settings};

/// The scout's work before each weight: this much for each node of the last search, and at least the first amount.
/// Counting work, not time, keeps the witness the same on any machine.
const SCOUT_WORK_PER_NODE: u64 = 1000;
const FIRST_SCOUT_WORK: u64 = 3_000_000;
/// What the searches on a side take, as measured on circuits. Tables that only speed them up are left out if memory is short.
const SEARCH_BYTES_PER_FAULT: usize = 200;
const SEARCH_BYTES_PER_ENTRY: usize = 48;

/// What is proved about the distance of a model. It prints as `10` when exact, and as `9..=12` otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelDistance {
    lower: usize,
    witness: Vec<usize>,
    count: Option<u128>,
}

impl ModelDistance {
    /// No undetected set of fewer faults flips an observable.
    pub fn lower(&self) -> usize {
        self.lower
    }

    /// The weight of the witness.
    pub fn upper(&self) -> usize {
        self.witness.len()
    }

    /// Whether the bounds meet.
    pub fn is_exact(&self) -> bool {
        self.lower == self.upper()
    }

    /// The columns of the lightest such set found, ascending.
    pub fn witness(&self) -> &[usize] {
        &self.witness
    }

    /// How many lightest sets there are, if that was [asked for](Settings::count) and the count was finished. Faults
    /// with the same detectors and observables count as one.
    pub fn count(&self) -> Option<u128> {
        self.count
    }

    /// The same, with other numbers for the columns.
    pub fn renumbered(mut self, number: impl Fn(usize) -> usize) -> Self {
        self.witness.iter_mut().for_each(|column| *column = number(*column));
        self.witness.sort_unstable();
        self
    }

    fn offer(&mut self, side: &Side, logical: &[usize]) {
        if self.witness.is_empty() || logical.len() < self.upper() {
            self.witness = logical.iter().map(|&fault| side.originals[fault]).collect();
        }
    }
}

impl fmt::Display for ModelDistance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lower, upper) = (self.lower, self.upper());
        formatter.pad(&if self.is_exact() { upper.to_string() } else { format!("{lower}..={upper}") })
    }
}

/// The exact distance of a model with a column for each fault, or the bounds reached when the settings end the search.
///
/// The search uses the threads of the current rayon pool. Unless it is cut short, the witness does not depend on them.
///
/// ```
/// use distance::codes::gf2::SparseMatrix;
///
/// let checks = SparseMatrix::from_rows(3, [[0, 1], [1, 2]])?;
/// let found = distance::of_model(&checks, &SparseMatrix::from_rows(3, [[0]])?, &Default::default())?;
/// assert_eq!((found.lower(), found.witness()), (3, &[0, 1, 2][..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn of_model(
    checks: &SparseMatrix,
    observables: &SparseMatrix,
    settings: &Settings,
) -> Result<ModelDistance, Error> {
    of_gauged_model(checks, observables, &[], settings)
}

/// Like [`of_model`], for a model that has its structure already, as a [`Problem`](decoding::Problem) does.
pub fn of_structure(structure: &Structure, settings: &Settings) -> Result<ModelDistance, Error> {
    of_structure_with(structure, settings, Rules::from_bits(u8::MAX))
}

/// Like [`of_model`], but the columns in `gauge` are free: a logical may use any of them, and its witness leaves them out.
/// If they hold a logical by themselves, the distance is 0.
#[doc(hidden)]
pub fn of_gauged_model(
    checks: &SparseMatrix,
    observables: &SparseMatrix,
    gauge: &[usize],
    settings: &Settings,
) -> Result<ModelDistance, Error> {
    Faults::require_memory(checks.column_count(), checks.entry_count() + observables.entry_count())?;
    let structure = structure_of(checks.clone(), observables.clone(), Annotations::default())?;
    of_gauged_structure(&structure, gauge, settings)
}

/// [`of_structure`] with a gauge, as in [`of_gauged_model`].
#[doc(hidden)]
pub fn of_gauged_structure(
    structure: &Structure,
    gauge: &[usize],
    settings: &Settings,
) -> Result<ModelDistance, Error> {
    if gauge.is_empty() {
        return of_structure(structure, settings);
    }
    let mut variables = gauge.to_vec();
    variables.sort_unstable();
    let eliminated = Gauge::eliminate(structure, variables, usize::MAX)?.expect("its work has no limit");
    if eliminated.holds_logical {
        return Ok(ModelDistance { lower: 0, witness: Vec::new(), count: settings.count.then_some(1) });
    }
    // These checks are sums of the old ones, of which the annotations say nothing.
    let [checks, observables] = eliminated.matrices();
    of_structure(&structure_of(checks, observables, Annotations::default())?, settings)
}

/// [`Structure::new`], with the errors of this crate.
#[doc(hidden)]
pub fn structure_of(
    checks: SparseMatrix,
    observables: SparseMatrix,
    annotations: Annotations,
) -> Result<Structure, Error> {
    let shapes = Error::Shapes(checks.column_count(), observables.column_count());
    Structure::new(checks, observables, annotations).map_err(|error| match error {
        decoding::Error::Memory(shortage) => Error::Memory(shortage),
        _ => shapes,
    })
}

fn of_structure_with(structure: &Structure, settings: &Settings, rules: Rules) -> Result<ModelDistance, Error> {
    let deadline = settings.deadline();
    let (detectors_of, observables) = (structure.graph().variables(), structure.observables());
    Faults::require_memory(detectors_of.row_count(), detectors_of.entry_count() + observables.entry_count())?;
    let faults = Faults::new(detectors_of, &observables.transpose());
    let found = match faults.short_logicals() {
        Some((witness, count)) => {
            ModelDistance { lower: witness.len(), witness, count: settings.count.then_some(count) }
        }
        None => of_sides(&faults, structure, settings, rules, &deadline)?,
    };
    Ok(found.renumbered(|fault| faults.sources.row(fault)[0]))
}

/// For faults of which no one or two are a logical.
fn of_sides(
    faults: &Faults,
    structure: &Structure,
    settings: &Settings,
    rules: Rules,
    deadline: &Deadline,
) -> Result<ModelDistance, Error> {
    let sides = if rules.sides { sides::find(faults, structure, settings.count)? } else { vec![Side::whole(faults)?] };
    let bytes = |Side { faults, .. }: &Side| {
        SEARCH_BYTES_PER_FAULT * faults.len() + SEARCH_BYTES_PER_ENTRY * faults.detectors_of.entry_count()
    };
    resources::memory::require(sides.iter().map(bytes).sum(), PURPOSE)?;
    let mut best = ModelDistance { lower: 3, witness: Vec::new(), count: None };
    let (mut open, mut is_settled) = (Vec::new(), true);
    for (place, side) in sides.iter().enumerate() {
        let Some(logical) = elimination::any_logical(&side.faults) else { continue };
        let lightest = rules.graphlike.then(|| graphlike::lightest(&side.faults, &logical, deadline)).flatten();
        best.offer(side, lightest.as_ref().unwrap_or(&logical));
        is_settled &= lightest.is_some();
        if lightest.is_none() || settings.count {
            let tracks = rules.fold.then(|| structure.tracks()).transpose()?;
            open.push((place, tracks.and_then(|tracks| fold(side, tracks))));
        }
    }
    if best.witness.is_empty() {
        return Err(Error::NoLogicalError);
    }
    let work = open.iter().map(|(place, fold)| {
        let side = &sides[*place];
        Work {
            side,
            prover: Prover::new(&side.faults, fold.as_ref(), rules),
            scout: (rules.scout && !is_settled).then(|| Scout::new(&side.faults, fold.as_ref(), settings.seed)),
            lifts: settings.count.then(|| Lifts::new(faults, side, &sides[..*place])),
        }
    });
    _ = close_the_gap(&mut work.collect::<Vec<_>>(), &mut best, settings, deadline);
    best.lower = if is_settled { best.upper() } else { best.lower };
    Ok(best)
}

fn fold(side: &Side, tracks: &Grouping) -> Option<Fold> {
    Fold::new(&side.faults, side.detectors.iter().map(|&detector| tracks.of_checks()[detector]))
}

/// What goes on for one side.
struct Work<'a> {
    side: &'a Side,
    prover: Prover<'a>,
    scout: Option<Scout<'a>>,
    lifts: Option<Lifts>,
}

fn close_the_gap(
    all: &mut [Work],
    best: &mut ModelDistance,
    settings: &Settings,
    deadline: &Deadline,
) -> Result<(), Stopped> {
    loop {
        for Work { side, prover, scout, .. } in all.iter_mut() {
            let work = FIRST_SCOUT_WORK.max(prover.nodes().saturating_mul(SCOUT_WORK_PER_NODE));
            let enough = best.lower.max(settings.reject_at);
            let lighter = scout.as_mut().and_then(|scout| scout.run(work, enough, best.upper(), deadline));
            lighter.iter().for_each(|logical| best.offer(side, logical));
        }
        if best.upper() <= settings.reject_at || best.lower >= settings.enough || (best.is_exact() && !settings.count) {
            return Ok(());
        }
        let (weight, mut count) = (best.lower, 0u128);
        for Work { side, prover, lifts, .. } in all.iter_mut() {
            prover.list(weight, settings.count, deadline, &mut |logical| {
                best.offer(side, logical);
                count = count.saturating_add(lifts.as_ref().map_or(1, |lifts| lifts.count(logical)));
                if settings.count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
        }
        if count > 0 {
            best.count = settings.count.then_some(count);
            return Ok(());
        }
        best.lower += 1;
    }
}
