//! The paper's f_DM: how one correction is chosen from the list.

use bp::Problem;
use gf2::words;

use crate::List;

/// Chooses from a list. Implement it to try a rule of your own.
///
/// ```
/// use mbbp::{Choice, DecisionRule, List, Problem};
///
/// struct Commonest;
///
/// impl DecisionRule for Commonest {
///     fn choose(&mut self, _: &Problem, list: &List) -> Choice {
///         let places = list.iter().enumerate();
///         Choice::new(places.max_by_key(|(_, candidate)| candidate.multiplicity()).map_or(0, |(index, _)| index))
///     }
/// }
/// ```
pub trait DecisionRule: Send {
    /// Picks a candidate. The list is never empty.
    fn choose(&mut self, problem: &Problem, list: &List) -> Choice;
}

/// What a [`DecisionRule`] picked.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The candidate's place on the list.
    pub index: usize,
    /// Passed on as [`Report::confidence`](crate::Report::confidence).
    pub confidence: Option<f64>,
}

impl Choice {
    /// The candidate at this place, with no confidence.
    pub fn new(index: usize) -> Self {
        Self { index, confidence: None }
    }
}

/// The built-in rules. Ties that remain go to the earlier member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The paper's frequency-weighted scoring (FWS): the greatest multiplicity / (weight + 1), then the lightest.
    FrequencyWeighted,
    /// The least-metric selector (LMS): the likeliest candidate under the priors.
    LeastMetric,
    /// The likeliest candidate of the logical class whose distinct candidates have the greatest total probability.
    /// It reports a confidence. Without observables, each candidate is a class of its own.
    Class,
}

impl Rule {
    pub(crate) fn build(self) -> Box<dyn DecisionRule> {
        match self {
            Self::FrequencyWeighted => Box::new(FrequencyWeighted),
            Self::LeastMetric => Box::new(LeastMetric),
            Self::Class => Box::new(HeaviestClass::default()),
        }
    }
}

struct FrequencyWeighted;

impl DecisionRule for FrequencyWeighted {
    fn choose(&mut self, _: &Problem, list: &List) -> Choice {
        let scores = list.iter().map(|candidate| (candidate.multiplicity(), candidate.weight() + 1)).enumerate();
        // Fractions are compared by cross-multiplying, so that ties are exact.
        let best = scores.min_by(|(_, a), (_, b)| (b.0 * a.1).cmp(&(a.0 * b.1)).then(a.1.cmp(&b.1)));
        Choice::new(best.map_or(0, |(index, _)| index))
    }
}

struct LeastMetric;

impl DecisionRule for LeastMetric {
    fn choose(&mut self, problem: &Problem, list: &List) -> Choice {
        let costs = list.iter().map(|candidate| problem.cost(candidate.words())).enumerate();
        Choice::new(costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index))
    }
}

#[derive(Default)]
struct HeaviestClass(Classes);

impl DecisionRule for HeaviestClass {
    fn choose(&mut self, problem: &Problem, list: &List) -> Choice {
        self.0.clear();
        list.iter().for_each(|candidate| self.0.add(problem, candidate.words()));
        self.0.choice().unwrap_or(Choice::new(0))
    }
}

/// Distinct candidates, grouped by the observables that they flip.
#[derive(Default)]
pub(crate) struct Classes {
    flips: Vec<u64>,
    classes: Vec<Class>,
    /// The class and the cost of each candidate.
    candidates: Vec<(usize, f64)>,
}

struct Class {
    /// −ln of the total probability, on the scale of [`Problem::cost`].
    cost: f64,
    likeliest: usize,
    likeliest_cost: f64,
}

impl Classes {
    pub(crate) fn clear(&mut self) {
        self.flips.clear();
        self.classes.clear();
        self.candidates.clear();
    }

    pub(crate) fn add(&mut self, problem: &Problem, correction: &[u64]) {
        let stride = words::count(problem.observables().row_count());
        let known = self.classes.len() * stride;
        self.flips.resize(known + stride, 0);
        let (known, flips) = self.flips.split_at_mut(known);
        flips.fill(0);
        words::support(correction).for_each(|variable| problem.add_flips(variable, flips));
        let (index, cost) = (self.candidates.len(), problem.cost(correction));
        let place = known.chunks_exact(stride.max(1)).position(|other| other == flips);
        self.candidates.push((place.unwrap_or(self.classes.len()), cost));
        let Some(class) = place.map(|place| &mut self.classes[place]) else {
            return self.classes.push(Class { cost, likeliest: index, likeliest_cost: cost });
        };
        class.cost = class.cost.min(cost) - (-(class.cost - cost).abs()).exp().ln_1p();
        if cost < class.likeliest_cost {
            (class.likeliest, class.likeliest_cost) = (index, cost);
        }
    }

    /// The heaviest class, and its lead over the next.
    pub(crate) fn leader(&self) -> (usize, f64) {
        let (mut leader, mut least, mut second) = (0, f64::INFINITY, f64::INFINITY);
        for (place, class) in self.classes.iter().enumerate() {
            second = second.min(class.cost.max(least));
            if class.cost < least {
                (leader, least) = (place, class.cost);
            }
        }
        (leader, second - least)
    }

    pub(crate) fn class_of(&self, candidate: usize) -> usize {
        self.candidates[candidate].0
    }

    pub(crate) fn costs(&self) -> impl Iterator<Item = f64> {
        self.candidates.iter().map(|candidate| candidate.1)
    }

    pub(crate) fn choice(&self) -> Option<Choice> {
        let (leader, gap) = self.leader();
        self.classes.get(leader).map(|class| Choice { index: class.likeliest, confidence: Some(gap) })
    }
}

/// Lets `rule` choose, and writes the correction. Returns the confidence.
pub(crate) fn decide(
    rule: &mut dyn DecisionRule,
    problem: &Problem,
    list: &List,
    correction: &mut [u64],
) -> Result<Option<f64>, bp::Error> {
    let choice = rule.choose(problem, list);
    let chosen =
        list.get(choice.index).ok_or(bp::Error::Setting { name: "a rule's choice", requirement: "on the list" })?;
    correction.copy_from_slice(chosen.words());
    Ok(choice.confidence)
}
