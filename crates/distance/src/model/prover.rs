//! Lists the logicals of one weight after another, on the fold for as long as that tells enough.
//!
//! Say that the lightest folded logicals have weight w. Then the model's logicals of weight w are their unfoldings. Those
//! of weight w + 1 are their unfoldings with one vanishing fault, and the unfoldings of folded logicals of that weight.
//! Beyond that, folded faults could cancel in pairs, so the search moves to the model itself.

use std::ops::ControlFlow;

use super::faults::Faults;
use super::fold::Fold;
use super::search::Search;
use super::symmetry::Orbit;
use super::unfold::{Visitor, unfold};
use super::{Rules, Stopped};
use crate::settings::Deadline;

/// The most logicals that are kept in a list.
const MOST_LOGICALS: usize = 4_000_000;

pub(super) struct Prover<'a> {
    faults: &'a Faults,
    /// `None` once it tells no more.
    fold: Option<&'a Fold>,
    /// Once they are known.
    lightest_folded: Vec<Orbit>,
    /// Of the fold while there is one, and then of the faults.
    search: Option<Search<'a>>,
    /// Once it is known: whether the images of a folded logical unfold if and only if it does.
    is_symmetric: Option<bool>,
    rules: Rules,
}

impl<'a> Prover<'a> {
    pub(super) fn new(faults: &'a Faults, fold: Option<&'a Fold>, rules: Rules) -> Self {
        Self { faults, fold, lightest_folded: Vec::new(), search: None, is_symmetric: None, rules }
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
        if self.lightest_folded.first().is_some_and(|lightest| weight > lightest[0].len() + 1) {
            self.leave_fold();
        }
        let Some(fold) = self.fold else { return self.list_directly(weight, wants_all, deadline, visit) };
        let search = self.search.get_or_insert_with(|| Search::new(&fold.faults, self.rules));
        let is_symmetric =
            *self.is_symmetric.get_or_insert_with(|| search.symmetry().holds_unfolded(fold, self.faults));
        let mut unfold_all = |orbits: &[Orbit], adds_fault| {
            for orbit in orbits {
                for folded in orbit {
                    let mut unfolds = false;
                    let mut note = |logical: &[usize]| {
                        unfolds = true;
                        visit(logical)
                    };
                    if unfold(self.faults, fold, folded, adds_fault, deadline, &mut note)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                    if is_symmetric && !unfolds {
                        break;
                    }
                }
            }
            Ok(ControlFlow::Continue(()))
        };
        if unfold_all(&self.lightest_folded, true)?.is_break() {
            return Ok(());
        }
        let is_lightest = self.lightest_folded.is_empty();
        let some = search.logicals(weight, is_lightest, MOST_LOGICALS, deadline)?;
        let orbits = search.symmetry().images(some, MOST_LOGICALS, deadline)?;
        if unfold_all(&orbits, false)?.is_continue() && orbits.iter().map(Vec::len).sum::<usize>() >= MOST_LOGICALS {
            return Err(Stopped);
        }
        if is_lightest {
            self.lightest_folded = orbits;
        }
        Ok(())
    }

    fn leave_fold(&mut self) {
        (self.fold, self.search) = (None, None);
        self.lightest_folded = Vec::new();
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
        let all = search.symmetry().images(some, most, deadline)?.concat();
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
