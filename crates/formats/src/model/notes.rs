//! What a model says of its detectors, beside their faults: their coordinates, and the loops that they lie in.

use decoding::structure::Annotations;

use super::syntax::Coordinates;

/// A model needs about one note for each detector. One with far more only repeats itself, and its notes are dropped.
const MOST_NOTES_PER_DETECTOR: u64 = 8;
/// Its coordinates and their place, in vectors that grow by doubling.
const BYTES_PER_NOTE: usize = 2 * (Annotations::MOST_AXES + 2) * size_of::<f64>();

/// Those of one block, before its loops are unrolled.
#[derive(Default)]
pub(super) struct Notes {
    notes: Vec<Note>,
    unrolled_count: u64,
}

enum Note {
    Place(u32, Coordinates),
    Shift(u64, Coordinates),
    Loop(u64, Notes),
}

/// How far the unrolling has come.
#[derive(Default)]
struct Cursor {
    detector_count: usize,
    first_detector: u64,
    /// The sum of all shifts of the coordinates.
    origin: Coordinates,
    round_starts: Vec<usize>,
    annotations: Annotations,
}

impl Notes {
    pub(super) fn place(&mut self, detector: u32, coordinates: Coordinates) {
        if !coordinates.is_empty() {
            self.push(Note::Place(detector, coordinates), 1);
        }
    }

    pub(super) fn shift(&mut self, detectors: u64, coordinates: Coordinates) {
        self.push(Note::Shift(detectors, coordinates), 1);
    }

    pub(super) fn repeat(&mut self, count: u64, body: Self) {
        let unrolled_count = body.unrolled_count.saturating_mul(count);
        if unrolled_count > 0 {
            self.push(Note::Loop(count, body), unrolled_count);
        }
    }

    fn push(&mut self, note: Note, unrolled_count: u64) {
        self.notes.push(note);
        self.unrolled_count = self.unrolled_count.saturating_add(unrolled_count);
    }

    /// They change no answer, so there are none where they would take too much time or memory.
    pub(super) fn unroll(&self, detector_count: usize) -> Annotations {
        let are_few = self.unrolled_count <= MOST_NOTES_PER_DETECTOR * detector_count as u64;
        let bytes = || BYTES_PER_NOTE * detector_count.max(self.unrolled_count as usize);
        if !are_few || resources::memory::require(bytes(), "the coordinates").is_err() {
            return Annotations::default();
        }
        let mut cursor = Cursor { detector_count, ..Cursor::default() };
        self.visit(&mut cursor);
        let shifted: Vec<_> = (0..cursor.origin.len()).filter(|&axis| cursor.origin[axis] != 0.0).collect();
        if let [time] = shifted[..] {
            cursor.annotations.set_time_axis(time);
        }
        cursor.annotations.set_round_starts(cursor.round_starts);
        cursor.annotations
    }

    fn visit(&self, cursor: &mut Cursor) {
        for note in &self.notes {
            match note {
                Note::Place(detector, coordinates) => cursor.place(*detector, coordinates),
                Note::Shift(detectors, coordinates) => cursor.shift(*detectors, coordinates),
                Note::Loop(count, body) => {
                    for _ in 0..*count {
                        cursor.start_round();
                        body.visit(cursor);
                    }
                    cursor.start_round();
                }
            }
        }
    }
}

impl Cursor {
    fn place(&mut self, detector: u32, coordinates: &Coordinates) {
        let mut shifted = coordinates.clone();
        shifted.iter_mut().zip(&self.origin).for_each(|(value, origin)| *value += origin);
        // A detector that is declared lies below the count.
        self.annotations.set_coordinates(self.first_detector as usize + detector as usize, &shifted);
    }

    fn shift(&mut self, detectors: u64, coordinates: &Coordinates) {
        self.first_detector = self.first_detector.saturating_add(detectors);
        self.origin.resize(self.origin.len().max(coordinates.len()), 0.0);
        self.origin.iter_mut().zip(coordinates).for_each(|(origin, step)| *origin += step);
    }

    fn start_round(&mut self) {
        if self.first_detector < self.detector_count as u64 {
            self.round_starts.push(self.first_detector as usize);
        }
    }
}
