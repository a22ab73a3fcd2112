//! Lists the logicals of one weight after another, on the fold for as long as that tells enough.
//!
//! A logical of weight w folds to one of weight w − s, and is one of its unfoldings with s spare faults. While w is at
//! most 2 above the lightest folded logical, s is at most 2, and the folded logical holds no smaller undetected set, so
//! the search finds it. Beyond that, the search moves to the model itself.

use std::ops::ControlFlow;

use resources::Deadline;

use super::faults::Faults;
use super::fold::Fold;
use super::limits::Stopped;
use super::rules::Rules;
use super::search::Search;
use super::unfold::{MOST_SPARE, Visitor, unfold};

/// The most logicals that are kept in a list.
const MOST_LOGICALS: usize = 4_000_000;

type List = Vec<Vec<usize>>;

pub(super) struct Prover<'a> {
    faults: &'a Faults,
    /// `None` once it tells no more.
    fold: Option<&'a Fold>,
    /// An image of each folded logical: a list for each weight from the lightest on.
    folded: Vec<List>,
    /// Of the fold while there is one, and then of the faults.
    search: Option<Search<'a>>,
    /// Once it is known: whether the images of a folded logical unfold if and only if it does.
    is_symmetric: Option<bool>,
    rules: Rules,
}

impl<'a> Prover<'a> {
    pub(super) fn new(faults: &'a Faults, fold: Option<&'a Fold>, rules: Rules) -> Self {
        Self { faults, fold, folded: Vec::new(), search: None, is_symmetric: None, rules }
    }

    /// The size of the last search.
    pub(super) fn nodes(&self) -> u64 {
        self.search.as_ref().map_or(0, Search::nodes)
    }

    /// Shows `visit` the logicals of this weight: all of them with `wants_all`, and otherwise at least one if there is
    /// any. It is called for each weight from 3 on, until there are some.
    pub(super) fn list(
        &mut self,
        weight: usize,
        wants_all: bool,
        deadline: &Deadline,
        visit: Visitor,
    ) -> Result<(), Stopped> {
        if self.folded.len() > MOST_SPARE {
            self.fold = None;
            self.search = None;
            self.folded.clear();
        }
        let Some(fold) = self.fold else { return self.list_directly(weight, wants_all, deadline, visit) };
        let search = self.search.get_or_insert_with(|| Search::new(&fold.faults, self.rules));
        let is_symmetric =
            *self.is_symmetric.get_or_insert_with(|| search.symmetry().holds_unfolded(fold, self.faults));
        let mut unfold_all = |search: &Search, list: &List| {
            let unfold = |folded: &[usize], visit: Visitor| {
                unfold(self.faults, fold, folded, weight - folded.len(), deadline, visit)
            };
            let mut hopeful = Vec::new();
            for folded in list {
                if !is_symmetric || unfold(folded, &mut |_| ControlFlow::Break(()))?.is_break() {
                    hopeful.push(folded.clone());
                    if is_symmetric && !wants_all {
                        break;
                    }
                }
            }
            let all = search.symmetry().images(hopeful, MOST_LOGICALS, deadline)?;
            for folded in &all {
                if unfold(folded, visit)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            if all.len().max(list.len()) >= MOST_LOGICALS { Err(Stopped) } else { Ok(ControlFlow::Continue(())) }
        };

        for list in self.folded.iter().rev() {
            if unfold_all(search, list)?.is_break() {
                return Ok(());
            }
        }
        let list = search.logicals(weight, self.folded.is_empty(), MOST_LOGICALS, deadline)?;
        _ = unfold_all(search, &list)?;
        if !(list.is_empty() && self.folded.is_empty()) {
            self.folded.push(list);
        }
        Ok(())
    }

    fn list_directly(
        &mut self,
        weight: usize,
        wants_all: bool,
        deadline: &Deadline,
        visit: Visitor,
    ) -> Result<(), Stopped> {
        let search = self.search.get_or_insert_with(|| Search::new(self.faults, self.rules));
        let most = if wants_all { MOST_LOGICALS } else { 1 };
        let some = search.logicals(weight, true, most, deadline)?;
        let all = search.symmetry().images(some, most, deadline)?;
        for logical in &all {
            if visit(logical).is_break() {
                return Ok(());
            }
            if deadline.has_passed() {
                return Err(Stopped);
            }
        }
        if all.len() >= most { Err(Stopped) } else { Ok(()) }
    }
}
