//! What `Lanes` promises to those who build a decoder on it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bp::{Lanes, Member, Precision, Problem, Settings, Suspect};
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

#[test]
fn a_survey_finds_the_low_posteriors_of_its_last_iteration() {
    let ring = SparseMatrix::from_rows(9, (0..9).map(|check| [check, (check + 1) % 9, (check + 3) % 9])).unwrap();
    // No variable is on the last check, so `step` never stops early.
    let checks = ring.vstack(&SparseMatrix::zeros(1, 9)).unwrap();
    let problem = Problem::new(checks, (1..10).map(|variable| f64::from(variable) * 0.02).collect()).unwrap();
    let mut suspects = Vec::new();
    for mut lanes in in_each_precision(&problem) {
        let lane = lanes.idle().iter().last().unwrap();
        for syndrome in (0..512).step_by(7) {
            lanes.start(lane, &[512 | syndrome], 0);
            (0..5).for_each(|_| _ = lanes.step());
            let mut posteriors = [0.0; 9];
            lanes.posteriors(lane, &mut posteriors);

            let mut bounds = [f64::INFINITY; Lanes::MAX];
            bounds[lane] = 1.0;
            lanes.start(lane, &[syndrome], 0);
            lanes.survey(&bounds, &mut suspects);
            let all = posteriors.iter().enumerate().map(|(variable, &llr)| Suspect::new(variable, llr));
            assert_eq!(suspects[lane], all.filter(|suspect| suspect.llr < 1.0).collect::<Vec<_>>());
            assert_eq!(lanes.posterior(lane, 4), posteriors[4]);
            assert!(lanes.running().is_empty());
        }
    }
}
