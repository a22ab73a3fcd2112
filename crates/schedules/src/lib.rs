//! Searches for the schedule under which a code fails least.
//!
//! ```
//! # #[cfg(feature = "stim-circuits")] {
//! use std::time::Duration;
//!
//! let code = schedules::inputs::NamedCode::load("surface:3", false)?;
//! let settings = schedules::Settings::default().with_timeout(Duration::from_secs(2));
//! let outcome = schedules::search(&code, &settings, |_| {})?;
//! assert!(outcome.best.lower >= outcome.default.lower);
//! println!("{}", outcome.best.schedule.to_text(None));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Stage | Share of the time | What it does |
//! |---|---|---|
//! | Screen | 60% | Draws shallow schedules, and ranks them by circuit distance and then by their number of lightest logicals |
//! | Race | 25% | Decodes the best few, and halves the field until one is left |
//! | Check | 15% | Decodes the winner and the default on fresh shots, since a winner's own counts flatter it |
//!
//! Every figure is for the memories in both bases, each with the detectors of its own basis.
#![forbid(unsafe_code)]

mod race;
mod screen;
mod settings;

use std::time::Instant;

use circuits::codes::Pauli;
use circuits::{Detectors, Schedule};
use inputs::{NamedCode, ScheduleChoice};
pub use settings::Settings;
use sim::{Setup, Tally};
pub use {inputs, sim};

const BASES: [Pauli; 2] = [Pauli::Z, Pauli::X];
/// More rounds than this seldom change a circuit's distance.
const MOST_DEFAULT_ROUNDS: u32 = 6;
/// The shares of the time by which the screen and the race are over.
const SCREEN_END: f64 = 0.6;
const RACE_END: f64 = 0.85;

/// A search that cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A circuit cannot be written, analysed or decoded.
    #[error(transparent)]
    Simulation(#[from] sim::Error),
    /// The code has no distance.
    #[error(transparent)]
    Distance(#[from] distance::Error),
}

/// A schedule, and what is known of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assessed {
    /// The schedule.
    pub schedule: Schedule,
    /// The proved lower bound on the circuit distance, in the worse basis.
    pub lower: usize,
    /// The upper bound.
    pub upper: usize,
    /// The logicals of that weight in both bases, if there was time to count them.
    pub count: Option<u128>,
    /// Its failures on the fresh shots of the check, in both bases.
    pub tally: Tally,
}

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The winner. It may be the default.
    pub best: Assessed,
    /// The schedule that the code gets without a search.
    pub default: Assessed,
    /// How many different schedules were screened.
    pub tried: usize,
    /// The rounds of the circuits.
    pub rounds: u32,
    /// The error rate at which they were decoded.
    pub p: f64,
}

/// Runs until the timeout, or until there is nothing left to learn. `progress` hears what is going on, in a few words.
///
/// It uses the threads of the current rayon pool. How far it gets depends on the machine.
pub fn search(code: &NamedCode, settings: &Settings, progress: impl Fn(&str) + Sync) -> Result<Outcome, Error> {
    if code.css.k() == 0 {
        return Err(distance::Error::NoLogicalQubit.into());
    }
    let default_rounds = || code.default_rounds().map_or(MOST_DEFAULT_ROUNDS, |rounds| rounds.min(MOST_DEFAULT_ROUNDS));
    let rounds = settings.rounds.unwrap_or_else(default_rounds);
    let context = Context { code, settings, rounds, started: Instant::now(), progress: &progress };
    if !settings.noise.is_circuit() {
        return Err(sim::Error::Options(format!(
            "a schedule matters under circuit or si1000 noise, not {}",
            settings.noise
        ))
        .into());
    }

    let screen::Field { mut default, finalists, tried } = screen::run(&context)?;
    let p = settings.p.map_or_else(|| race::telling_rate(&context, &default.schedule), Ok)?;
    let mut best = race::winner(&context, finalists, p)?;
    [best.tally, default.tally] = race::check(&context, [&best.schedule, &default.schedule], p)?;
    Ok(Outcome { best, default, tried, rounds, p })
}

/// What all stages share.
struct Context<'a> {
    code: &'a NamedCode,
    settings: &'a Settings,
    rounds: u32,
    started: Instant,
    progress: &'a (dyn Fn(&str) + Sync),
}

impl Context<'_> {
    /// The seconds until this share of the time has passed. After Ctrl-C there are none.
    fn seconds_until(&self, share: f64) -> f64 {
        if self.settings.interrupt.load(std::sync::atomic::Ordering::Relaxed) {
            return 0.0;
        }
        (share * self.settings.timeout.as_secs_f64() - self.started.elapsed().as_secs_f64()).max(0.0)
    }

    fn setup(&self, schedule: &Schedule, basis: Pauli) -> Setup {
        let written = ScheduleChoice::Written { name: "candidate".into(), text: schedule.to_text(None) };
        let setup = Setup::default().with_noise(self.settings.noise).with_rounds(self.rounds).with_schedule(written);
        setup.with_basis(basis).with_detectors(Detectors::Basis)
    }
}
