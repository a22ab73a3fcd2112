use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// When a piece of work has to stop: at a time, or sooner if a flag is set, as by Ctrl-C.
#[derive(Clone, Copy, Debug, Default)]
pub struct Deadline<'a> {
    /// `None` for work without a time limit.
    end: Option<Instant>,
    interrupt: Option<&'a AtomicBool>,
}

impl<'a> Deadline<'a> {
    /// This long from now. `None`, or a time beyond the range of the clock, never comes.
    pub fn after(time: Option<Duration>) -> Self {
        Self { end: time.and_then(|time| Instant::now().checked_add(time)), interrupt: None }
    }

    /// The same deadline, which also passes once this flag is set.
    pub fn with_interrupt(self, interrupt: &'a AtomicBool) -> Self {
        Self { interrupt: Some(interrupt), ..self }
    }

    /// Whether the work should stop.
    #[inline]
    pub fn has_passed(&self) -> bool {
        self.is_interrupted() || self.end.is_some_and(|end| Instant::now() >= end)
    }

    /// It is 0 once the deadline has passed, and infinite without a time limit.
    pub fn seconds_left(&self) -> f64 {
        if self.is_interrupted() {
            return 0.0;
        }
        self.end.map_or(f64::INFINITY, |end| end.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    /// The deadline for a step that may take this share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        let time = Duration::try_from_secs_f64((share * self.seconds_left()).max(0.0)).ok();
        Self { interrupt: self.interrupt, ..Self::after(time) }
    }

    #[inline]
    fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flag_ends_a_deadline_without_a_limit_and_each_of_its_shares() {
        let flag = AtomicBool::new(false);
        for time in [None, Some(Duration::MAX)] {
            flag.store(false, Ordering::Relaxed);
            let whole = Deadline::after(time).with_interrupt(&flag);
            let half = whole.share(0.5);
            assert_eq!((half.has_passed(), half.seconds_left()), (false, f64::INFINITY));
            flag.store(true, Ordering::Relaxed);
            assert_eq!((whole.has_passed(), half.has_passed(), half.seconds_left()), (true, true, 0.0));
        }
    }

    #[test]
    fn no_time_and_no_share_have_passed_at_once() {
        assert!(Deadline::after(Some(Duration::ZERO)).has_passed());
        assert!(Deadline::after(Some(Duration::from_secs(3600))).share(0.0).has_passed());
    }
}
