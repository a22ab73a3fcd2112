use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The time for a piece of work. Ctrl-C ends it early.
#[derive(Clone, Copy)]
pub(crate) struct Clock<'a> {
    start: Instant,
    seconds: f64,
    interrupt: &'a AtomicBool,
}

impl<'a> Clock<'a> {
    pub(crate) fn new(time: Duration, interrupt: &'a AtomicBool) -> Self {
        Self { start: Instant::now(), seconds: time.as_secs_f64(), interrupt }
    }

    pub(crate) fn seconds_left(&self) -> f64 {
        if self.interrupt.load(Ordering::Relaxed) {
            0.0
        } else {
            (self.seconds - self.start.elapsed().as_secs_f64()).max(0.0)
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.seconds_left() == 0.0
    }

    /// A clock from now on, for this share of the time that is left.
    pub(crate) fn share(&self, share: f64) -> Self {
        Self { start: Instant::now(), seconds: share * self.seconds_left(), ..*self }
    }
}
