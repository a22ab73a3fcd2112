//! What a [chunk](crate::Chunk) keeps of each shot, in one byte, for the chart of the failure rate against the share discarded.

use results::{Detail, Details};

/// Where each band of confidence begins, in nats. They are narrow where most failures lie.
const BANDS: [f64; 24] = [
    0.0, 0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 24.0,
    28.0, 32.0, 48.0,
];
/// Every band begins at a whole number of steps.
const STEPS_PER_NAT: f64 = 4.0;
/// The band of each number of steps. A search for it would slow the fastest simulations.
const BAND_OF: [u8; 256] = {
    let (mut table, mut steps, mut band) = ([0; 256], 0, 0);
    while steps < table.len() {
        if band + 1 < BANDS.len() && BANDS[band + 1] * STEPS_PER_NAT <= steps as f64 {
            band += 1;
        }
        table[steps] = band as u8;
        steps += 1;
    }
    table
};

/// A shot that was decoded without a confidence.
pub(crate) const NONE: u8 = u8::MAX;
/// One that was not decoded at all.
pub(crate) const POSTSELECTED: u8 = u8::MAX - 1;

/// That of any other shot.
#[inline]
pub(crate) fn of(confidence: f64, has_failed: bool) -> u8 {
    2 * BAND_OF[usize::from((confidence * STEPS_PER_NAT) as u8)] + u8::from(has_failed)
}

pub(crate) fn count(grades: &[u8], details: &mut Details) {
    let mut counts = [0; 256];
    grades.iter().for_each(|&grade| counts[usize::from(grade)] += 1);
    details.add(Detail::Postselected, counts[usize::from(POSTSELECTED)]);
    for confidence in BANDS {
        let [right, wrong] = [false, true].map(|has_failed| counts[usize::from(of(confidence, has_failed))]);
        details.add(Detail::ShotsFrom(confidence), right + wrong);
        details.add(Detail::ErrorsFrom(confidence), wrong);
    }
}
