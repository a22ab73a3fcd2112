//! A result depends on the problem, the settings, the seed and the syndrome, and on nothing else.

mod support;

use gf2::BitMatrix;
use sim::Noise;
use support::{circuit_like, experiment, on_every_backend, sample};

/// More than fill the lanes of any back end.
const SHOTS: usize = 70;

#[test]
fn back_ends_batches_and_neighbours_change_no_bit() {
    let specs = [
        "bp",
        "bp:schedule=parallel,scale=0.875",
        "bp:schedule=layered",
        "bp:precision=i8",
        "bp:precision=i8,schedule=layered,scale=0.8,iters=20",
        "bposd:iters=9",
        "bplsd:iters=9,order=4",
        "relay:legs=9",
        "mbbp",
        "mbbp:schedule=layered,permutations=5,fallback=osd,iters=12",
        "mbbp:schedule=parallel,tau=1,iters=9,fallback=unconverged",
        "mbbp:precision=i8,iters=20",
        "mbbp:precision=i8,schedule=parallel,iters=9",
        "auto",
        "auto:shortlist=off,effort=0.2",
        "auto:joint=off,effort=0.3",
    ];
    assert!(mbbp::AutoDecoder::new(circuit_like().problem(), &Default::default()).unwrap().is_joint());
    for experiment in [
        experiment("bb144", Noise::BitFlip, 0.07),
        experiment("ub126a", Noise::BitFlip, 0.05),
        experiment("bb72", Noise::Depolarizing, 0.08),
        circuit_like(),
    ] {
        let shots = sample(&experiment, SHOTS as u64);
        let (problem, mut rows) = (experiment.problem(), shots.syndromes.rows().collect::<Vec<_>>());
        for spec in specs {
            let mut decoders = on_every_backend(spec, problem);
            let expected = decoders[0].decode_batch(&shots.syndromes).unwrap();
            for (shot, syndrome) in rows.iter().enumerate() {
                let explains =
                    problem.graph().checks().mul_vector(&expected.get(shot).correction).unwrap() == *syndrome;
                assert_eq!(expected.get(shot).report.status.is_solved(), explains, "{spec}");
                assert!(explains || !spec.starts_with("auto"));
            }
            rows.reverse();
            for (index, size) in (0..decoders.len()).flat_map(|index| [1, 7, SHOTS].map(|size| (index, size))) {
                let batches =
                    rows.chunks(size).map(|chunk| BitMatrix::from_rows(problem.check_count(), chunk).unwrap());
                let results = batches.map(|batch| decoders[index].decode_batch(&batch).unwrap());
                let found = results.flat_map(|out| (0..out.reports().len()).map(move |shot| out.get(shot)));
                assert!(found.eq((0..SHOTS).rev().map(|shot| expected.get(shot))), "{spec} in batches of {size}");
            }
            rows.reverse();
        }
    }
}
