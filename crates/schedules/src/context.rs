use std::sync::Arc;

use circuits::codes::Pauli;
use circuits::{Detectors, Schedule};
use inputs::{NamedCode, ScheduleChoice};
use resources::Deadline;
use sim::Setup;

use crate::Settings;

pub(crate) const BASES: [Pauli; 2] = [Pauli::Z, Pauli::X];
/// The shares of the time by which the climb, the screen and the race are over.
const CLIMB_END: f64 = 0.4;
const SCREEN_END: f64 = 0.6;
const RACE_END: f64 = 0.85;

/// What all stages share.
pub(crate) struct Context<'a> {
    pub(crate) code: &'a NamedCode,
    pub(crate) settings: &'a Settings,
    pub(crate) rounds: u32,
    pub(crate) climb_end: Deadline<'a>,
    pub(crate) screen_end: Deadline<'a>,
    pub(crate) race_end: Deadline<'a>,
    pub(crate) end: Deadline<'a>,
    pub(crate) progress: &'a (dyn Fn(&str) + Sync),
}

impl<'a> Context<'a> {
    /// The time starts now.
    pub(crate) fn new(
        code: &'a NamedCode,
        settings: &'a Settings,
        rounds: u32,
        progress: &'a (dyn Fn(&str) + Sync),
    ) -> Self {
        let end = Deadline::after(Some(settings.timeout)).with_interrupt(&settings.interrupt);
        let [climb_end, screen_end, race_end] = [CLIMB_END, SCREEN_END, RACE_END].map(|share| end.share(share));
        Self { code, settings, rounds, climb_end, screen_end, race_end, end, progress }
    }

    pub(crate) fn setup(&self, schedule: &Schedule, basis: Pauli) -> Setup {
        let given = ScheduleChoice::Given { name: "candidate".into(), schedule: Arc::new(schedule.clone()) };
        let setup = Setup::default().with_noise(self.settings.noise).with_rounds(self.rounds).with_schedule(given);
        setup.with_basis(basis).with_detectors(Detectors::Basis)
    }
}
