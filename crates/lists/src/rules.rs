//! The paper's f_DM: how one correction is chosen from the list.

use std::cmp::Ordering;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use bp::decoding::keys::Named;
use bp::{Error, Problem};

use crate::classes::Classes;
use crate::{Candidate, List};

/// Chooses from a list. Implement it to try a rule of your own.
///
/// ```
/// use bp::Problem;
/// use gf2::{BitVector, SparseMatrix};
/// use lists::{Choice, DecisionRule, List, Rule};
///
/// struct Commonest;
///
/// impl DecisionRule for Commonest {
///     fn choose(&mut self, _: &Problem, list: &List) -> Choice {
///         let places = list.iter().enumerate();
///         Choice::new(places.max_by_key(|(_, candidate)| candidate.multiplicity()).map_or(0, |(index, _)| index))
///     }
/// }
///
/// // One member finds a light correction, and two find a heavy one.
/// let problem = Problem::uniform(SparseMatrix::from_rows(3, [[0, 1], [1, 2]])?, 0.1)?;
/// let (light, heavy) = (BitVector::from_support(3, [0])?, BitVector::from_support(3, [1, 2])?);
/// let list = List::from_corrections(3, [&light, &heavy, &heavy])?;
/// assert_eq!(Commonest.choose(&problem, &list).index, 1);
/// assert_eq!(Rule::LeastMetric.choose(&problem, &list).index, 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait DecisionRule: Send {
    /// Picks a candidate. The list is never empty, and the problem has the priors of the shot at hand.
    fn choose(&mut self, problem: &Problem, list: &List) -> Choice;
}

/// What a [`DecisionRule`] picked.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The candidate's place on the list.
    pub index: usize,
    /// Passed on as [`Report::confidence`](bp::Report::confidence).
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

impl Named for Rule {
    const NAMES: &[(&str, Self)] =
        &[("fws", Self::FrequencyWeighted), ("lms", Self::LeastMetric), ("class", Self::Class)];
}

impl DecisionRule for Rule {
    fn choose(&mut self, problem: &Problem, list: &List) -> Choice {
        match self {
            Self::FrequencyWeighted => frequency_weighted(list),
            Self::LeastMetric => least_metric(problem, list),
            Self::Class => heaviest_class(group(&mut Classes::default(), problem, list)),
        }
    }
}

fn frequency_weighted(list: &List) -> Choice {
    // The scores are fractions, and are compared by cross-multiplying so that ties are exact.
    let better_first = |a: &Candidate, b: &Candidate| -> Ordering {
        let by_score = (b.multiplicity() * (a.weight() + 1)).cmp(&(a.multiplicity() * (b.weight() + 1)));
        by_score.then(a.weight().cmp(&b.weight()))
    };
    let best = list.iter().enumerate().min_by(|(_, a), (_, b)| better_first(a, b));
    Choice::new(best.map_or(0, |(index, _)| index))
}

fn least_metric(problem: &Problem, list: &List) -> Choice {
    let costs = list.iter().map(|candidate| problem.cost(candidate.words()));
    let best = costs.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b));
    Choice::new(best.map_or(0, |(index, _)| index))
}

fn group<'a>(classes: &'a mut Classes, problem: &Problem, list: &List) -> &'a Classes {
    classes.clear();
    list.iter().for_each(|candidate| classes.add(problem, candidate.words()));
    classes
}

fn heaviest_class(classes: &Classes) -> Choice {
    let choice = |leader| Choice { index: classes.likeliest(leader), confidence: Some(classes.gap(leader)) };
    classes.leader().map_or(Choice::new(0), choice)
}

/// The rule that a decoder runs: a built-in one with its memory, or a user's.
#[derive(Clone)]
pub enum Chooser {
    /// With room to group a list into classes.
    BuiltIn(Rule, Classes),
    /// A user's rule need not be `Clone`, so the clones of a decoder share it.
    Own(Arc<Mutex<dyn DecisionRule>>),
}

impl Chooser {
    /// One of ours.
    pub fn built_in(rule: Rule) -> Self {
        Self::BuiltIn(rule, Classes::default())
    }

    /// A user's.
    pub fn own(rule: impl DecisionRule + 'static) -> Self {
        Self::Own(Arc::new(Mutex::new(rule)))
    }

    /// Whether it weighs logical classes.
    pub fn is_class_rule(&self) -> bool {
        matches!(self, Self::BuiltIn(Rule::Class, _))
    }

    /// Chooses from a list that is not empty. `grouped` holds its classes, where the caller has them already.
    pub fn choose<'a>(
        &mut self,
        problem: &Problem,
        list: &'a List,
        grouped: Option<&Classes>,
    ) -> Result<(Candidate<'a>, Choice), Error> {
        let choice = match self {
            Self::BuiltIn(Rule::Class, classes) => {
                heaviest_class(grouped.unwrap_or_else(|| group(classes, problem, list)))
            }
            Self::BuiltIn(rule, _) => rule.choose(problem, list),
            Self::Own(rule) => rule.lock().unwrap_or_else(PoisonError::into_inner).choose(problem, list),
        };
        let off_the_list = Error::Setting { name: "a rule's choice", requirement: "on the list" };
        Ok((list.get(choice.index).ok_or(off_the_list)?, choice))
    }
}

impl fmt::Debug for Chooser {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(rule, _) => rule.fmt(formatter),
            Self::Own(_) => formatter.write_str("Own"),
        }
    }
}
