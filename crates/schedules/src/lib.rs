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

mod context;
mod error;
mod outcome;
mod race;
mod screen;
mod settings;

pub use error::Error;
use inputs::NamedCode;
pub use outcome::{Assessed, Outcome};
pub use settings::Settings;
pub use {inputs, sim};

use crate::context::Context;

/// More rounds than this seldom change a circuit's distance.
const MOST_DEFAULT_ROUNDS: u32 = 6;

/// Runs until the timeout, or until there is nothing left to learn. `progress` hears what is going on, in a few words.
///
/// It uses the threads of the current rayon pool. How far it gets depends on the machine.
pub fn search(code: &NamedCode, settings: &Settings, progress: impl Fn(&str) + Sync) -> Result<Outcome, Error> {
    if code.css.k() == 0 {
        return Err(distance::Error::NoLogicalQubit.into());
    }
    let default_rounds = || code.default_rounds().map_or(MOST_DEFAULT_ROUNDS, |rounds| rounds.min(MOST_DEFAULT_ROUNDS));
    let rounds = settings.rounds.unwrap_or_else(default_rounds);
    let context = Context::new(code, settings, rounds, &progress);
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
