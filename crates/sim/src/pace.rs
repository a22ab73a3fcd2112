/// The first chunk is small, since nothing is known yet of the time that a shot takes.
const FIRST_SHOTS: u64 = 16;
const MAX_GROWTH: u64 = 4;
/// The last shots of a chunk leave lanes idle. That matters little in a chunk of this many shots, so a smaller one
/// may take up to the longest time.
const AMPLE_SHOTS: f64 = 4096.0;
const LONGEST_SECONDS: f64 = 8.0;

/// How many shots to decode at once: enough to fill the lanes, and few enough to show progress and to save often.
///
/// It follows the clock, so it must never affect a result.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    shots: u64,
    max_shots: u64,
    seconds: f64,
}

impl Pace {
    /// For a thread of this process.
    pub fn local() -> Self {
        Self { shots: FIRST_SHOTS, max_shots: 1 << 16, seconds: 0.5 }
    }

    /// For workers on a cluster, where each chunk also costs a round trip.
    pub fn remote() -> Self {
        Self { shots: FIRST_SHOTS, max_shots: 1 << 22, seconds: 4.0 }
    }

    /// The size of the next chunk.
    pub fn shots(&self) -> u64 {
        self.shots
    }

    /// Learns from a chunk that is done.
    pub fn record(&mut self, shots: u64, seconds: f64) {
        // A chunk that was cut short, such as the end of a batch, says little about a whole one.
        if shots < self.shots && seconds < self.seconds {
            return;
        }
        let rate = shots as f64 / seconds;
        let affordable = (rate * self.seconds).max((rate * LONGEST_SECONDS).min(AMPLE_SHOTS));
        self.shots = (affordable as u64).min(MAX_GROWTH * self.shots).clamp(FIRST_SHOTS, self.max_shots);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_settle_at_the_time_or_the_size_that_suits_the_decoder() {
        let settled = |seconds_a_shot: f64| {
            let mut pace = Pace::local();
            (0..20).for_each(|_| pace.record(pace.shots(), pace.shots() as f64 * seconds_a_shot));
            pace.shots()
        };
        let halvings = [30, 15, 11, 6, 0];
        assert_eq!(halvings.map(|power| settled(0.5f64.powi(power))), [65_536, 16_384, 4096, 512, 16]);
    }
}
