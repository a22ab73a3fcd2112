use std::fmt;

use decoding::Problem;
use gf2::BitMatrix;

use crate::faults::LARGEST_PRIOR;
use crate::misfits;

/// The most lines of each list in the summary.
const LISTED: usize = 5;
/// A prior that changed by a smaller share may look the same in three digits.
const LEAST_LISTED_CHANGE: f64 = 0.01;

/// A model that was fitted to shots. It displays as a summary for the user.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Learned {
    /// The given variables in their order, and then the added ones.
    pub problem: Problem,
    /// How many variables were added.
    pub added: usize,
    /// The shots that were given.
    pub shots: usize,
    /// The shots that were left out, since the decoder found no correction.
    pub unexplained: usize,
    /// The passes over the shots.
    pub passes: usize,
    /// The variables whose priors changed, those first that do most to explain the shots.
    pub changes: Vec<Change>,
    /// The detectors that the model still explains badly, the worst first.
    pub misfits: Vec<Misfit>,
}

/// What became of one prior.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The column of the learned problem.
    pub variable: usize,
    /// The given prior, or 0 for an added variable.
    pub before: f64,
    /// The learned prior.
    pub after: f64,
}

/// A detector that fires, or differs from a neighbour, at another rate than the model says.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Misfit {
    /// The detector.
    pub detector: usize,
    /// The neighbour, if the rates are those at which the two differ.
    pub partner: Option<usize>,
    /// The rate in the shots.
    pub seen: f64,
    /// The rate in the model.
    pub expected: f64,
    /// The difference in standard deviations.
    pub deviation: f64,
}

impl Learned {
    pub(crate) fn new(given: &Problem, problem: Problem, shots: &BitMatrix, passes: usize, unexplained: usize) -> Self {
        let befores = given.priors().iter().copied().chain(std::iter::repeat(0.0));
        let change = |(variable, (before, &after))| Change { variable, before, after };
        let mut changes: Vec<_> = befores.zip(problem.priors()).enumerate().map(change).collect();
        changes.retain(|change| change.before != change.after);
        // On the scale of square roots, a count has the same noise whatever its size.
        let size = |change: &Change| (change.after.sqrt() - change.before.sqrt()).abs();
        changes.sort_by(|a, b| size(b).total_cmp(&size(a)));
        let (added, misfits) = (problem.variable_count() - given.variable_count(), misfits::find(&problem, shots));
        Self { problem, added, shots: shots.row_count(), unexplained, passes, changes, misfits }
    }
}

impl fmt::Display for Learned {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { problem, added, shots, unexplained, passes, changes, misfits } = self;
        let given = problem.variable_count() - added;
        let (fitted, shots) = (counted(given, "fault"), counted(*shots, "shot"));
        writeln!(out, "Fitted {fitted} to {shots} in {passes} passes, and added {added}.")?;
        if *unexplained > 0 {
            writeln!(out, "Left out {}, for which the decoder found no correction.", counted(*unexplained, "shot"))?;
        }
        if changes.iter().any(|change| change.after >= LARGEST_PRIOR) {
            writeln!(
                out,
                "Some faults seem to occur in half of the shots or more. Are the shots, and any sweep bits, those of this model?"
            )?;
        }
        let is_visible = |change: &&Change| (change.after - change.before).abs() > LEAST_LISTED_CHANGE * change.before;
        let listed: Vec<_> = changes.iter().filter(is_visible).take(LISTED).collect();
        writeln!(out, "{}", if listed.is_empty() { "The priors hardly changed." } else { "Changed most:" })?;
        for Change { variable, before, after } in listed {
            let before = if *variable < given { format!("{before:.2e}") } else { "new".into() };
            writeln!(out, "  {before:>8} -> {after:.2e}  {}", problem.effect(*variable))?;
        }
        match misfits.len() {
            0 => writeln!(out, "The model explains every detector within the noise.")?,
            count => writeln!(out, "Detectors still explained badly ({count}):")?,
        }
        for Misfit { detector, partner, seen, expected, .. } in misfits.iter().take(LISTED) {
            let event = partner.map_or("fires".into(), |partner| format!("differs from D{partner}"));
            writeln!(out, "  D{detector} {event} in {seen:.4} of the shots, and in {expected:.4} by the model")?;
        }
        Ok(())
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
