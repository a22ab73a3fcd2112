//! The passes over the spaces, and the proofs after them.

use std::sync::Mutex;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use resources::Deadline;

use super::judge::Board;
use super::plan::{self, Recipe};
use super::record::Done;
use super::{Hunt, Leader, Outcome, Progress, Record};
use crate::Error;
use crate::merit::merit;

/// The share of the time after which open proofs come first.
const SEARCH_SHARE: f64 = 0.8;
/// The first pass takes about so many candidates from each space, and each later one goes so many times as far. A space
/// is built anew in each pass, as all of them would not fit into memory.
const FIRST_PASS: usize = 20_000;
const GROWTH: usize = 8;
/// Progress is noted after so many rows for each thread.
const ROWS_PER_THREAD: usize = 8;
const REPORT_INTERVAL: Duration = Duration::from_millis(200);

struct Run<'a> {
    board: Board<'a>,
    sizes: Vec<usize>,
    /// Those of the sizes that have been planned so far, each with its n.
    recipes: Vec<(usize, Recipe)>,
    planned: usize,
    progress: &'a (dyn Fn(Progress) + Sync),
    last_report: Mutex<Instant>,
}

pub(super) fn run(hunt: &Hunt, mut record: Record, progress: &(dyn Fn(Progress) + Sync)) -> Result<Outcome, Error> {
    let sizes = plan::sizes(hunt)?;
    record.adopt(hunt)?;
    let end = Deadline::after(hunt.duration).with_interrupt(&hunt.interrupt);
    let board = Board::new(hunt, record);
    let mut run =
        Run { board, sizes, recipes: Vec::new(), planned: 0, progress, last_report: Mutex::new(Instant::now()) };
    let mut search_end = end.share(SEARCH_SHARE);
    loop {
        run.search(search_end);
        run.prove(end);
        if run.is_exhausted() || end.has_passed() {
            break;
        }
        // Time that the proofs leave goes to the search again.
        if search_end.has_passed() {
            search_end = end;
        }
    }
    let record = run.board.state().record.clone();
    let leaders = record.leaders().into_iter().filter(|leader| hunt.qubits.contains(&leader.n)).collect();
    Ok(Outcome {
        leaders,
        record,
        is_exhaustive: run.is_exhausted(),
        screened: run.board.screened.load(Ordering::Relaxed),
    })
}

impl Run<'_> {
    fn done(&self, (n, recipe): &(usize, Recipe)) -> Done {
        self.board.state().record.spaces.get(&(*n, recipe.key())).copied().unwrap_or_default()
    }

    fn is_exhausted(&self) -> bool {
        self.planned == self.sizes.len() && self.recipes.iter().all(|recipe| self.done(recipe).is_all())
    }

    fn search(&mut self, deadline: Deadline) {
        // Each size has its first pass as soon as its groups are known, since finding those takes a while too.
        while let Some(&n) = self.sizes.get(self.planned) {
            self.report(|| format!("n = {n}"));
            let Some(recipes) = plan::recipes(self.board.hunt, n, deadline) else { return };
            let first = self.recipes.len();
            self.recipes.extend(recipes.into_iter().map(|recipe| (n, recipe)));
            self.planned += 1;
            self.pass(0, first, deadline);
        }
        for pass in (1..).take_while(|_| !self.is_exhausted() && !deadline.has_passed()) {
            self.pass(pass, 0, deadline);
        }
    }

    /// Over the spaces from `first` on. They are handed out in turn, so that all threads are busy with the earliest.
    fn pass(&self, pass: usize, first: usize, deadline: Deadline) {
        let open = (first..self.recipes.len()).filter(|&place| !self.done(&self.recipes[place]).is_all());
        open.take_while(|_| !deadline.has_passed()).par_bridge().for_each(|place| self.deepen(pass, place, deadline));
    }

    /// Searches one space as far as the pass goes, or until the deadline.
    fn deepen(&self, pass: usize, place: usize, deadline: Deadline) {
        let (hunt, (n, recipe)) = (self.board.hunt, &self.recipes[place]);
        let Some(space) = recipe.build(hunt, *n, deadline) else { return };
        let (job, jobs) = hunt.shard;
        let candidates = FIRST_PASS.saturating_mul(GROWTH.saturating_pow(pass as u32));
        let depth = candidates.div_ceil(space.row_size().max(1)).saturating_mul(jobs).min(space.row_count());
        let mut start = self.done(&self.recipes[place]).rows;
        loop {
            let end = depth
                .min(start.saturating_add(jobs.saturating_mul(ROWS_PER_THREAD * rayon::current_num_threads())))
                .max(start);
            let search_row = |row: usize| {
                let flow = space.search_row(row, &mut self.board.judge(*n, (pass, place, row), deadline));
                self.report(|| recipe.key());
                flow.is_break() || deadline.has_passed()
            };
            // Each size begins with another job, as the early rows are the long ones.
            let skipped = (job % jobs + jobs - (start + n / 2) % jobs) % jobs;
            let own_rows = (start.saturating_add(skipped)..end).step_by(jobs);
            let stopped = own_rows.par_bridge().filter(|&row| deadline.has_passed() || search_row(row)).min();
            start = stopped.unwrap_or(end);
            let share = if start >= space.row_count() { 1.0 } else { start as f64 / space.row_count() as f64 };
            self.board.state().record.spaces.insert((*n, recipe.key()), Done { rows: start, share });
            if stopped.is_some() || start >= depth || deadline.has_passed() {
                return;
            }
        }
    }

    /// The leaders that have had no full proof in this run, the most promising first.
    fn open_proofs(&self) -> Vec<Leader> {
        let state = self.board.state();
        let mut open = state.record.leaders();
        open.retain(|leader| {
            !leader.is_proved() && self.sizes.contains(&leader.n) && !state.tried.contains(&leader.formula)
        });
        open.sort_by(|a, b| hoped_merit(b).total_cmp(&hoped_merit(a)));
        open
    }

    fn prove(&self, end: Deadline) {
        for mut leader in self.open_proofs().into_iter().take_while(|_| !end.has_passed()) {
            let (key, hoped) = ((leader.n, leader.k), leader.upper());
            self.report_now(format!("proving [[{},{},{hoped}]]", leader.n, leader.k));
            let seconds = end.seconds_left().min(self.board.hunt.timeout.as_secs_f64());
            leader.prove(&self.board.proof_settings(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)));
            let mut state = self.board.state();
            state.tried.insert(leader.formula.clone());
            let record = &mut state.record;
            // Codes were rejected at a bar that the leader has not held, so its size is searched again.
            if leader.upper() < hoped {
                record.spaces.retain(|(n, _), _| *n != leader.n);
            }
            if hoped_merit(&leader) < self.board.hunt.min_merit {
                record.leaders.remove(&key);
            } else {
                record.leaders.insert(key, leader);
            }
        }
    }

    fn report(&self, news: impl FnOnce() -> String) {
        let Ok(mut last) = self.last_report.try_lock() else { return };
        if last.elapsed() >= REPORT_INTERVAL {
            self.report_now(news());
            *last = Instant::now();
        }
    }

    fn report_now(&self, mut news: String) {
        let of_planned =
            self.recipes.iter().map(|recipe| self.done(recipe).share).sum::<f64>() / self.recipes.len().max(1) as f64;
        let share = of_planned * self.planned as f64 / self.sizes.len() as f64;
        let record = self.board.state().record.clone();
        if let Some(best) = record.leaders.values().max_by(|a, b| hoped_merit(a).total_cmp(&hoped_merit(b))) {
            let sign = if best.is_proved() { "" } else { "≤" };
            news = format!("best [[{},{},{sign}{}]]; {news}", best.n, best.k, best.upper());
        }
        (self.progress)(Progress { news, share, record: &record });
    }
}

/// With the upper bound for d.
fn hoped_merit(leader: &Leader) -> f64 {
    merit(leader.n, leader.k, leader.upper())
}
