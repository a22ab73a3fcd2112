//! One iteration with every lane busy, in edge updates (edges times lanes) a second.

use bp::{Backend, Lanes, Member, Method, Problem, Scale, Schedule, Settings};
use codes::{Bicycle, Pauli};
use criterion::{Criterion, Throughput};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let checks = "bb144".parse::<Bicycle>().unwrap().code().checks(Pauli::Z).clone();
    let (edges, problem) = (checks.entry_count(), Problem::uniform(checks, 0.06).unwrap());
    let mut group = criterion.benchmark_group("kernel on bb144");
    for backend in Backend::available() {
        for schedule in [Schedule::Serial, Schedule::Layered, Schedule::Coloured, Schedule::Parallel] {
            let mut settings = Settings::new(Method::MinSum(Scale::Adaptive), schedule, u32::MAX);
            settings.backend = Some(backend);
            let mut lanes = Lanes::new(&problem, &settings, &[Member::default()]).unwrap();
            // One violated check has no solution, so no lane ever stops.
            lanes.idle().iter().for_each(|lane| lanes.start(lane, &[1, 0], 0));
            group.throughput(Throughput::Elements((edges * lanes.running().len()) as u64));
            group.bench_function(format!("{backend} {schedule:?}"), |bencher| bencher.iter(|| lanes.step()));
        }
    }
    group.finish();
    criterion.final_summary();
}
