//! Whole decodes, in shots a second: in batches, and one syndrome at a time.

use bp::Decodings;
use codes::Bicycle;
use criterion::{Criterion, Throughput};
use sim::{Experiment, Noise, Shots, Stream};

const SHOTS: u64 = 4096;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (name, p) in [("bb144", 0.01), ("bb144", 0.06), ("bb288", 0.06)] {
        let experiment = Experiment::code(name, &name.parse::<Bicycle>().unwrap().code(), Noise::BitFlip, p).unwrap();
        let (mut shots, mut out) = (Shots::default(), Decodings::default());
        experiment.sample(Stream::new(0), 0..SHOTS, &mut shots);
        let singles: Vec<_> = shots.syndromes.rows().collect();
        let mut group = criterion.benchmark_group(format!("{name} at {p}"));
        for spec in ["bp", "bposd", "bplsd", "relay", "mbbp", "auto"] {
            let mut decoder = experiment.decoder(&spec.parse().unwrap()).unwrap();
            group.throughput(Throughput::Elements(SHOTS));
            group.bench_function(format!("{spec} batch"), |bencher| {
                bencher.iter(|| decoder.decode_into(&shots.syndromes, &mut out))
            });
            let mut syndromes = singles.iter().cycle();
            group.throughput(Throughput::Elements(1));
            group.bench_function(format!("{spec} alone"), |bencher| {
                bencher.iter(|| decoder.decode(syndromes.next().unwrap()))
            });
        }
    }
    criterion.final_summary();
}
