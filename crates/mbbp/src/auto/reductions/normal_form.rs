//! Brings a problem to one form, however it was written.
//!
//! - The checks are made [sparser](gf2::sparser), which drops repeated ones and takes the differences of running sums.
//! - Faults with the same checks and observables become one.
//! - A fault that is likelier than not is flipped from the start. What is left to decide is whether it did *not* occur.

use std::num::NonZeroU32;
use std::sync::Arc;

use bp::decoding::parts::Parts;
use bp::decoding::reduction::{Answers, Pieces, Reduced, Reduction, Shares, WholeShot};
use bp::decoding::{ERASED, ShotProblem};
use bp::{Error, Problem, Status};
use gf2::sparser::Sparser;
use gf2::{SparseMatrix, words};

use super::merged::merged_problem;
use crate::auto::plan::Plan;
use crate::auto::stage::{Chain, Stage, Work};

/// The search for sparser checks stops once it has visited this many times the problem's entries.
const MOST_WORK: usize = 256;

#[derive(Clone, Debug)]
pub(in crate::auto) struct NormalForm {
    form: Arc<Form>,
    /// Under the usual priors.
    likely: Likely,
    /// A shot's syndrome on the sparser checks.
    added: Vec<u64>,
}

/// The faults that are likelier than not, and their syndrome, both packed.
#[derive(Clone, Debug)]
struct Likely {
    faults: Vec<u64>,
    syndrome: Vec<u64>,
}

#[derive(Debug)]
struct Form {
    additions: Vec<(usize, usize)>,
    /// For each check, its index in the piece, unless it has become empty.
    places: Vec<Option<usize>>,
    /// The variables of the piece.
    merged: Parts,
}

impl NormalForm {
    /// `None` if the problem is in that form already.
    pub(in crate::auto) fn find(problem: &Problem) -> Option<Self> {
        let checks = problem.graph().checks();
        let weights: Vec<_> = problem.priors().iter().map(|&prior| weight(prior)).collect();
        let Sparser { rows, additions } = Sparser::new(checks, &weights, MOST_WORK * checks.entry_count());
        let kept = SparseMatrix::from_rows(rows.column_count(), rows.rows().filter(|row| !row.is_empty())).ok()?;
        let merged = Parts::distinct(&kept.vstack(problem.observables()).ok()?.transpose());
        let has_equal_faults = merged.faults.rows().any(|faults| faults.len() > 1);
        if additions.is_empty() && !has_equal_faults && !problem.has_likely_variables() {
            return None;
        }
        let mut indices = 0..;
        let places = rows.rows().map(|row| if row.is_empty() { None } else { indices.next() }).collect();
        let added = vec![0; words::count(problem.check_count())];
        Some(Self { form: Arc::new(Form { additions, places, merged }), likely: Likely::new(problem), added })
    }

    /// `build` makes the decoder of the problem in normal form.
    pub(in crate::auto) fn into_stage(
        self,
        problem: &Problem,
        build: impl Fn(&Problem) -> Result<Chain, Error>,
    ) -> Result<Box<dyn Stage>, Error> {
        let check_count = self.form.places.iter().flatten().count();
        let piece = merged_problem(&self.form.merged, check_count, self.priors(0, problem))?;
        Ok(Box::new(Reduced::new(problem, self, vec![build(&piece)?])))
    }

    fn prior(&self, variable: usize, whole: &Problem) -> f64 {
        self.form.merged.odd_probability(variable, |fault| whole.priors()[fault].min(1.0 - whole.priors()[fault]))
    }
}

impl Reduction for NormalForm {
    const LIFTS_FLIPS: bool = true;

    fn priors(&self, _: usize, whole: &Problem) -> Vec<f64> {
        (0..self.form.merged.count()).map(|variable| self.prior(variable, whole)).collect()
    }

    fn reduce_priors(&self, priors: &ShotProblem, shares: &mut Shares) {
        let changes = shares.changes(0);
        self.form.merged.list_changes(priors, changes);
        if priors.problem().has_likely_variables() {
            changes.iter_mut().for_each(|(variable, prior)| *prior = self.prior(*variable, priors.problem()));
        }
    }

    fn reduce(&mut self, shot: &mut WholeShot, shares: &mut Shares) {
        let priors = shot.priors.load();
        self.added.copy_from_slice(shot.syndrome);
        if priors.problem().has_likely_variables() {
            let own = (!priors.changed().is_empty()).then(|| Likely::new(priors.problem()));
            let likely = own.as_ref().unwrap_or(&self.likely);
            words::xor(shot.correction, &likely.faults);
            words::xor(&mut self.added, &likely.syndrome);
        }
        for &(source, target) in &self.form.additions {
            let is_violated = words::get(&self.added, source);
            words::flip_if(&mut self.added, target, is_violated);
        }
        for check in words::support(&self.added) {
            match self.form.places[check] {
                Some(place) => words::flip(shares.syndrome(0), place),
                None => shot.report.status = Status::Unsolvable,
            }
        }
    }

    fn lift(&mut self, shot: &mut WholeShot, answers: &Answers) {
        let llrs = shot.priors.load().problem().llrs();
        for variable in answers.flipped(0) {
            let faults = self.form.merged.faults.row(variable).iter().copied();
            let likeliest = faults.min_by(|&a, &b| llrs[a].abs().total_cmp(&llrs[b].abs()));
            words::flip(shot.correction, likeliest.expect("a variable stands for a fault"));
        }
        Pieces::Independent.join(shot.report, answers.report(0));
    }
}

/// The best checks are those that are violated least often. By a mere count of faults, it could pay to add an X check to
/// a Z check, which shares its many rare Y faults, and that would spoil the sides.
fn weight(prior: f64) -> NonZeroU32 {
    NonZeroU32::MIN.saturating_add((prior.min(1.0 - prior) * f64::from(u32::MAX)) as u32)
}

impl Likely {
    fn new(problem: &Problem) -> Self {
        let mut faults = vec![0; words::count(problem.variable_count())];
        let mut syndrome = vec![0; words::count(problem.check_count())];
        for fault in (0..problem.variable_count()).filter(|&fault| problem.priors()[fault] > ERASED) {
            words::flip(&mut faults, fault);
            problem.graph().checks_of(fault).iter().for_each(|&check| words::flip(&mut syndrome, check));
        }
        Self { faults, syndrome }
    }
}

impl Stage for Reduced<NormalForm, Chain> {
    fn run(&mut self, work: &mut Work) -> Result<(), Error> {
        Reduced::run(self, work.problem, work.batch, work.open.iter().copied(), work.out)
    }

    fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.reduction_mut().likely = Likely::new(problem);
        Reduced::set_priors(self, problem)
    }

    fn describe(&self, plan: &mut Plan) {
        plan.reductions.push("brings the problem to its normal form".to_owned());
        self.decoders().iter().for_each(|piece| piece.describe(plan));
    }

    fn boxed_clone(&self) -> Box<dyn Stage> {
        Box::new(self.clone())
    }
}
