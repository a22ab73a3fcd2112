//! Groups the points that one spectrum can serve.
//!
//! A spectrum belongs to one decoder with its priors, whereas `simulate` builds a decoder for each p. Priors that are far
//! off make a decoder fail more often, so a *band* spans only a small factor in p. Its decoder is that of its middle point.

use sha2::{Digest, Sha256};
use sim::Task;

use crate::evidence::Evidence;
use crate::failures::Failures;
use crate::faults::rate;

/// The factor in p.
pub(crate) const WIDEST: f64 = 4.0;
/// How far a fault's share of all draws may differ within a band. A circuit's are in proportion to p only to first order.
const TOLERANCE: f64 = 0.005;
/// It rises whenever the shots of a seed change, so that rows from before and after never add up.
const VERSION: u32 = 1;
const ID_DIGITS: usize = 16;

pub(crate) struct Point<'a> {
    /// Its place among the run's tasks.
    pub(crate) place: usize,
    pub(crate) task: &'a Task,
    /// Of the number of draws.
    pub(crate) mean: f64,
}

pub(crate) struct Band<'a> {
    /// By rising mean.
    pub(crate) points: Vec<Point<'a>>,
    pub(crate) reference: &'a Task,
    /// It names the spectrum in files.
    pub(crate) id: String,
}

impl<'a> Band<'a> {
    /// The bands with the highest rates come first, so that the time that they leave goes to the hard ones.
    pub(crate) fn group(tasks: &'a [Task]) -> Vec<Self> {
        let mean = |task: &Task| task.experiment().problem().priors().iter().map(|&prior| rate(prior)).sum();
        let built = tasks.iter().enumerate().filter(|(_, task)| task.experiment().is_built());
        let mut points: Vec<_> = built.map(|(place, task)| Point { place, task, mean: mean(task) }).collect();
        points.sort_by(|a, b| a.mean.total_cmp(&b.mean));
        let mut groups: Vec<Vec<Point>> = Vec::new();
        for point in points {
            match groups.iter_mut().find(|group| shares_a_spectrum(&group[0], &point)) {
                Some(group) => group.push(point),
                None => groups.push(vec![point]),
            }
        }
        let mut bands: Vec<_> = groups.into_iter().map(Self::new).collect();
        let p = |band: &Self| band.reference.experiment().metadata()["p"].as_f64().unwrap_or(0.0);
        bands.sort_by(|a, b| p(b).total_cmp(&p(a)));
        bands
    }

    fn new(points: Vec<Point<'a>>) -> Self {
        let middle = (points[0].mean * points[points.len() - 1].mean).sqrt();
        let distance = |point: &&Point| (point.mean / middle).ln().abs();
        let reference = points.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(&points[0]).task;
        Self { points, reference, id: id_of(reference) }
    }

    /// Gives each point the probability of these failures as a floor, where that is higher than it has.
    pub(crate) fn raise_floors(&self, failures: &Failures, evidence: &mut Evidence) {
        for point in &self.points {
            let floor = failures.floor(point.task.experiment().problem().priors());
            if floor > evidence.floor(point.mean) {
                evidence.floors.push((point.mean, floor));
            }
        }
    }
}

/// The id of the spectrum that has this task's decoder.
pub(crate) fn id_of(reference: &Task) -> String {
    format!("{:.ID_DIGITS$x}", Sha256::digest(format!("estimate {VERSION} {}", reference.strong_id())))
}

/// `lowest` has the lower mean.
fn shares_a_spectrum(lowest: &Point, other: &Point) -> bool {
    let without_p = |point: &Point| {
        let mut metadata = point.task.experiment().metadata().clone();
        metadata.as_object_mut()?.remove("p").map(|_| metadata)
    };
    let [ours, theirs] = [lowest, other].map(|point| point.task.experiment().problem());
    let is_in_proportion = |(&a, &b): (&f64, &f64)| {
        let (share, other_share) = (rate(a) / lowest.mean, rate(b) / other.mean);
        a.total_cmp(&0.5) == b.total_cmp(&0.5) && (share - other_share).abs() <= TOLERANCE * share
    };
    lowest.task.decoder_identity() == other.task.decoder_identity()
        && other.mean <= WIDEST * (1.0 + TOLERANCE) * lowest.mean
        && without_p(lowest).is_some_and(|metadata| Some(metadata) == without_p(other))
        && (ours.graph().checks(), ours.observables()) == (theirs.graph().checks(), theirs.observables())
        && ours.priors().iter().zip(theirs.priors()).all(is_in_proportion)
}
