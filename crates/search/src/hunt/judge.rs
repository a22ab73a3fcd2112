//! Decides whether a candidate takes the lead.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use gf2::SparseMatrix;
use resources::Deadline;

use super::{Candidate, Hunt, Leader, Record};
use crate::merit::merit;
use crate::screen::{Screen, Verdict, screen};

/// A new leader gets this long at once, so that it has a lower bound whenever the hunt is stopped.
const FIRST_PROOF: Duration = Duration::from_millis(30);

/// No candidate's screening takes more of a limited time than leaves room for so many.
const CANDIDATES_AT_LEAST: u32 = 50;

/// The pass, the space and the row. Of two codes with one distance the earlier leads, however the threads took their
/// turns.
pub(super) type Position = (usize, usize, usize);

/// What the threads share.
pub(super) struct Board<'a> {
    pub(super) hunt: &'a Hunt,
    state: Mutex<State>,
    pub(super) screened: AtomicU64,
}

pub(super) struct State {
    pub(super) record: Record,
    /// The formulas that have had their full proof in this run. If that lowered one's distance, the screen must not
    /// raise it again.
    pub(super) tried: HashSet<String>,
    /// Of the leaders from this run, by n and k.
    positions: HashMap<(usize, usize), Position>,
}

impl State {
    /// The greatest distance that would not take the lead from this position.
    fn bar(&self, key: (usize, usize), position: Position) -> usize {
        let wins_a_tie = self.positions.get(&key).is_some_and(|&own| position < own);
        self.record.leaders.get(&key).map_or(0, |leader| leader.upper() - usize::from(wins_a_tie))
    }
}

impl<'a> Board<'a> {
    pub(super) fn new(hunt: &'a Hunt, record: Record) -> Self {
        Self {
            hunt,
            state: Mutex::new(State { record, tried: HashSet::new(), positions: HashMap::new() }),
            screened: 0.into(),
        }
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn proof_settings(&self, time: Duration) -> distance::Settings {
        distance::Settings::default().with_timeout(time).with_interrupt(self.hunt.interrupt.clone())
    }

    /// The judge of one row.
    pub(super) fn judge(&'a self, n: usize, position: Position, deadline: Deadline<'a>) -> Judge<'a> {
        let patience = self.hunt.duration.map(|duration| duration / CANDIDATES_AT_LEAST);
        Judge { board: self, n, position, deadline, screen: screen(n, position.2 as u64, patience) }
    }
}

pub(crate) struct Judge<'a> {
    board: &'a Board<'a>,
    n: usize,
    position: Position,
    deadline: Deadline<'a>,
    screen: Box<dyn Screen>,
}

impl Judge<'_> {
    pub(crate) fn wants(&self, k: usize) -> bool {
        self.board.hunt.k.contains(&k)
    }

    /// It breaks off at the deadline.
    pub(crate) fn check_the_time(&self) -> ControlFlow<()> {
        if self.deadline.has_passed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Makes a candidate the leader if it passes the screen. It breaks off at the deadline.
    pub(crate) fn consider(&mut self, candidate: &impl Candidate) -> ControlFlow<()> {
        self.check_the_time()?;
        let Self { board, n, position, .. } = *self;
        let too_low = |k: usize| (1..=n).take_while(|&d| merit(n, k, d) < board.hunt.min_merit).count();
        let bar = |k: usize| board.hunt.k.contains(&k).then(|| too_low(k).max(board.state().bar((n, k), position)));
        board.screened.fetch_add(1, Ordering::Relaxed);
        let checks = candidate.checks();
        match self.screen.look(&checks, &bar, self.deadline) {
            Verdict::Stopped => return ControlFlow::Break(()),
            Verdict::Passed(k, witness) if is_connected(&checks) => {
                let mut leader = Leader { formula: candidate.formula(), n, k, lower: 1, witness };
                leader.prove(&board.proof_settings(FIRST_PROOF));
                let mut state = board.state();
                let is_better = leader.upper() > too_low(k).max(state.bar((n, k), position));
                if is_better && !state.tried.contains(&leader.formula) {
                    state.record.leaders.insert((n, k), leader);
                    state.positions.insert((n, k), position);
                }
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

/// Whether the code is no direct sum.
fn is_connected([hx, hz]: &[SparseMatrix; 2]) -> bool {
    symmetry::part_count(&hx.vstack(hz).expect("both have n columns")) == 1
}
