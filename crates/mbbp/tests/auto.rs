//! The parts of `auto`, against brute force and the laws of a list.

mod support;

use codes::{Bicycle, Pauli};
use gf2::{BitVector, SparseMatrix};
use mbbp::{AutoDecoder, AutoSettings, Choice, DecisionRule, Decoder, List, ListDecoder, Problem};
use sim::Noise;
use support::{experiment, sample};

fn flips(problem: &Problem, correction: &BitVector) -> u64 {
    problem.observables().mul_vector(correction).unwrap().words()[0]
}

#[test]
fn it_comes_close_to_maximum_likelihood() {
    let code = "gb:9:1+x+x^2:1+x^2+x^4".parse::<Bicycle>().unwrap().code();
    let checks = code.checks(Pauli::Z);
    let priors = (0..18).map(|qubit| 0.06 + 0.002 * f64::from(qubit)).collect();
    let problem =
        Problem::new(checks.clone(), priors).unwrap().with_observables(code.logicals(Pauli::Z).to_sparse()).unwrap();
    let mut mass = std::collections::BTreeMap::new();
    for error in (0..1 << 18).map(|bits| BitVector::from_words(18, &[bits])) {
        let classes = mass.entry(checks.mul_vector(&error).unwrap()).or_insert([0.0; 16]);
        classes[flips(&problem, &error) as usize] += (-problem.cost(error.words())).exp();
    }
    let mut decoder = AutoDecoder::new(&problem, &AutoSettings::default()).unwrap();
    let (mut ours, mut least) = (0.0, 0.0);
    for (syndrome, classes) in &mass {
        let total: f64 = classes.iter().sum();
        ours += total - classes[flips(&problem, &decoder.decode(syndrome).unwrap().correction) as usize];
        least += total - classes.iter().copied().fold(0.0, f64::max);
    }
    assert!(ours < 1.03 * least, "{ours} against {least}");
}

#[test]
fn the_confidence_counts_the_heaviest_rival_and_a_nat_for_each_vote() {
    let code = "bb72".parse::<Bicycle>().unwrap().code();
    let checks = code.checks(Pauli::Z);
    let problem =
        Problem::uniform(checks.clone(), 0.06).unwrap().with_observables(code.logicals(Pauli::Z).to_sparse()).unwrap();
    let mut decoder = AutoDecoder::new(&problem, &AutoSettings::default()).unwrap();
    let mut contested = 0;
    for stride in 1..60 {
        let syndrome =
            checks.mul_vector(&BitVector::from_support(72, (1..7).map(|i| i * i * stride % 71)).unwrap()).unwrap();
        let (decoding, list) = decoder.decode_list(&syndrome).unwrap();
        let mut mass = vec![0.0; 1 << 12];
        for candidate in list.iter() {
            assert_eq!(checks.mul_vector(&candidate.correction()).unwrap(), syndrome);
            mass[flips(&problem, &candidate.correction()) as usize] += (-problem.cost(candidate.words())).exp();
        }
        let chosen = std::mem::take(&mut mass[flips(&problem, &decoding.correction) as usize]);
        let (gap, confidence) =
            ((chosen / mass.into_iter().fold(0.0, f64::max)).ln(), decoding.report.confidence.unwrap());
        if decoding.report.iterations <= 6 {
            continue;
        }
        let agrees = |correction: &BitVector| flips(&problem, correction) == flips(&problem, &decoding.correction);
        let votes: usize = list.iter().filter(|one| agrees(&one.correction())).map(|one| one.multiplicity()).sum();
        let right = [gap, votes as f64].map(|odds| 1.0 / (1.0 + (-odds).exp())).iter().product::<f64>();
        assert!(gap > -1e-9 && ((right / (1.0 - right)).ln().max(0.0) - confidence).abs() < 1e-6, "{stride}");
        contested += usize::from(gap.is_finite());
    }
    assert!(contested > 10);
}

#[test]
fn the_joint_graph_is_found_only_where_there_are_y_faults() {
    let code = "bb72".parse::<Bicycle>().unwrap().code();
    let (hx, hz) = (code.checks(Pauli::X), code.checks(Pauli::Z));
    let with_y = hz.direct_sum(hx).hstack(&hz.vstack(hx).unwrap()).unwrap();
    let shuffled = SparseMatrix::from_rows(216, (0..72).map(|row| with_y.row(row * 25 % 72))).unwrap();
    for (checks, is_joint) in [(shuffled, true), (hz.direct_sum(hx), false), (hz.clone(), false)] {
        let mut decoder =
            AutoDecoder::new(&Problem::uniform(checks.clone(), 0.01).unwrap(), &AutoSettings::default()).unwrap();
        assert_eq!(decoder.is_joint(), is_joint);
        let error = BitVector::from_support(checks.column_count(), [5, checks.column_count() - 9]).unwrap();
        assert_eq!(decoder.decode(&checks.mul_vector(&error).unwrap()).unwrap().correction, error);
    }
}

#[test]
fn every_shot_has_a_confidence_from_auto_and_from_the_class_rule() {
    // The shots are trivial, easy, contested and hopeless.
    let experiment = experiment("bb72", Noise::Depolarizing, 0.09);
    let mut syndromes = sample(&experiment, 300).syndromes;
    syndromes.row_words_mut(0).fill(0);
    for spec in
        ["auto:rule=lms", "auto:rule=fws,joint=off", "mbbp:rule=class,iters=3", "mbbp:rule=class,iters=3,fallback=osd"]
    {
        let found = experiment.decoder(&spec.parse().unwrap()).unwrap().decode_batch(&syndromes).unwrap();
        let confidences: Vec<_> = found.reports().iter().map(|report| report.confidence.expect(spec)).collect();
        // Only `auto` allows for the classes that it has not seen.
        assert_eq!(confidences[0] == f64::INFINITY, spec.starts_with("mbbp"), "{spec}");
        assert!(confidences.iter().any(|&gap| gap < confidences[0]), "{spec}");
    }
}

#[test]
fn a_clone_decodes_alike_and_keeps_a_users_rule() {
    struct Last;
    impl DecisionRule for Last {
        fn choose(&mut self, _: &Problem, list: &List) -> Choice {
            Choice::new(list.len() - 1)
        }
    }
    let experiment = experiment("bb72", Noise::BitFlip, 0.07);
    let syndromes = sample(&experiment, 100).syndromes;
    let mut plain = AutoDecoder::new(experiment.problem(), &AutoSettings::default()).unwrap();
    let mut own = plain.clone().with_rule(Last);
    let expected = own.decode_batch(&syndromes).unwrap();
    assert_ne!(plain.decode_batch(&syndromes).unwrap(), expected);
    assert_eq!(own.clone().decode_batch(&syndromes).unwrap(), expected);
    assert!(format!("{plain:?}").contains("Class"));
}
