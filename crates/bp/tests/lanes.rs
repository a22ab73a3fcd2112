//! What `Lanes` promises to those who build a decoder on it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bp::{Lanes, Member, Precision, Problem, Settings};
use gf2::SparseMatrix;

fn in_each_precision(problem: &Problem) -> [Lanes; 2] {
    let settings = Settings::default().with_iterations(5);
    [Precision::I16, Precision::F64]
        .map(|precision| Lanes::new(problem, &settings.with_precision(precision), &[Member::default()]).unwrap())
}

#[test]
fn only_watched_checks_count() {
    // Nothing can violate the last check, so the whole syndrome has no solution.
    let problem = Problem::uniform(SparseMatrix::from_rows(3, [&[0, 1][..], &[1, 2], &[]]).unwrap(), 0.1).unwrap();
    for mut lanes in in_each_precision(&problem) {
        for (watched, converges) in [(0..3, false), (0..2, true), (2..99, false)] {
            lanes.watch(watched);
            lanes.start(0, &[0b111], 0);
            assert_eq!((0..5).any(|_| lanes.step().converged.contains(0)), converges);
        }
    }
}

#[test]
fn a_lane_or_member_out_of_range_and_a_short_syndrome_panic() {
    let problem = Problem::uniform(SparseMatrix::identity(70), 0.1).unwrap();
    let mistakes: [fn(&mut Lanes); 5] = [
        |lanes| lanes.start(0, &[1], 0),
        |lanes| lanes.start(0, &[1, 0], 1),
        |lanes| lanes.relay(0, 1),
        |lanes| lanes.start(lanes.idle().len(), &[1, 0], 0),
        |lanes| lanes.decision(lanes.idle().len(), &mut [0, 0]),
    ];
    for mut lanes in in_each_precision(&problem) {
        for mistake in mistakes {
            assert!(catch_unwind(AssertUnwindSafe(|| mistake(&mut lanes))).is_err());
            assert!(lanes.running().is_empty());
        }
    }
}
