//! MBBP-LD against Algorithm 1 run literally: one plain decoder on each explicit matrix [H; H_t].

use bp::{BpDecoder, Schedule};
use codes::{Bicycle, Pauli};
use gf2::{BitMatrix, BitVector, SparseMatrix};
use mbbp::{
    Choice, DecisionRule, Decoder, Fallback, List, ListDecoder, MbbpDecoder, MbbpSettings, Problem, Rule, Status,
};
use rand::{RngExt, SeedableRng};

fn gross(p: f64, shots: usize) -> (Problem, BitMatrix) {
    let checks = "bb144".parse::<Bicycle>().unwrap().code().checks(Pauli::Z).clone();
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(9);
    let mut sample = |_| checks.mul_vector(&(0..144).map(|_| random.random_bool(p)).collect()).unwrap();
    let syndromes = BitMatrix::from_rows(72, &(0..shots).map(&mut sample).collect::<Vec<_>>()).unwrap();
    (Problem::uniform(checks, p).unwrap(), syndromes)
}

fn literal_list(problem: &Problem, settings: &MbbpSettings, syndrome: &BitVector) -> Vec<BitVector> {
    let checks = problem.graph().checks();
    let mut converged = Vec::new();
    for subtree in problem.graph().subtrees() {
        let copies = SparseMatrix::from_rows(144, subtree.iter().map(|&row| checks.row(row))).unwrap();
        let explicit = Problem::new(checks.vstack(&copies).unwrap(), problem.priors().to_vec()).unwrap();
        let repeated = syndrome.iter().chain(subtree.iter().map(|&row| syndrome.get(row))).collect();
        let decoding = BpDecoder::new(&explicit, &settings.bp).unwrap().decode(&repeated).unwrap();
        converged
            .extend(decoding.report.status.is_solved().then_some((decoding.report.iterations, decoding.correction)));
    }
    let quorum = (settings.tau * 9.0).ceil() as usize;
    let closes = (0..)
        .find(|&t| t == settings.bp.iterations || converged.iter().filter(|c| c.0 <= t).count() >= quorum)
        .unwrap();
    converged.into_iter().filter(|c| c.0 <= closes).map(|c| c.1).collect()
}

#[test]
fn the_decoder_is_algorithm_1() {
    let (problem, syndromes) = gross(0.08, 150);
    for (schedule, tau, rule) in [
        (Schedule::Serial, 0.4, Rule::FrequencyWeighted),
        (Schedule::Parallel, 1.0, Rule::FrequencyWeighted),
        (Schedule::Serial, 0.7, Rule::LeastMetric),
    ] {
        let bp = bp::Settings::default().with_schedule(schedule);
        let settings = MbbpSettings::default().with_bp(bp).with_tau(tau).with_rule(rule);
        let mut decoder = MbbpDecoder::new(&problem, &settings).unwrap();
        let batch = decoder.decode_batch(&syndromes).unwrap();
        let mut contested = 0;
        for (shot, syndrome) in syndromes.rows().enumerate() {
            let list = literal_list(&problem, &settings, &syndrome);
            let count = |e: &BitVector| list.iter().filter(|&other| other == e).count();
            let score =
                |e: &BitVector| if rule == Rule::LeastMetric { 0.0 } else { count(e) as f64 / (e.weight() + 1) as f64 };
            let best = list.iter().min_by(|a, b| score(b).total_cmp(&score(a)).then(a.weight().cmp(&b.weight())));
            assert_eq!(batch.get(shot).correction, best.cloned().unwrap_or(BitVector::zeros(144)));
            assert_eq!(batch.get(shot).report.status.is_solved(), best.is_some());

            let (alone, ours) = decoder.decode_list(&syndrome).unwrap();
            assert_eq!(alone, batch.get(shot));
            assert_eq!(ours.iter().map(|candidate| candidate.multiplicity()).sum::<usize>(), list.len());
            assert!(ours.iter().all(|candidate| candidate.multiplicity() == count(&candidate.correction())));
            contested += usize::from(ours.len() > 1);
        }
        assert!(contested > 10, "the shots must exercise the rule");
    }
}

#[test]
fn fallbacks_touch_only_the_unconverged_shots() {
    let (problem, syndromes) = gross(0.09, 300);
    let run = |fallback| {
        let settings =
            MbbpSettings::default().with_bp(bp::Settings::default().with_iterations(6)).with_fallback(fallback);
        MbbpDecoder::new(&problem, &settings).unwrap().decode_batch(&syndromes).unwrap()
    };
    let plain = run(Fallback::None);
    let [scored, longer, osd] =
        [Fallback::Unconverged, Fallback::Longer(500), Fallback::Osd(osd::Search::Sweep(5))].map(run);
    let mut rescued = 0;
    for (shot, syndrome) in syndromes.rows().enumerate() {
        if plain.get(shot).report.status.is_solved() {
            assert!([&scored, &longer, &osd].iter().all(|other| other.get(shot) == plain.get(shot)));
            continue;
        }
        assert!(plain.get(shot).correction.is_zero() && !scored.get(shot).correction.is_zero());
        assert_eq!(
            (scored.get(shot).report.status, osd.get(shot).report.status),
            (Status::Unconverged, Status::Fallback)
        );
        for decoding in [longer.get(shot), osd.get(shot)].iter().filter(|decoding| decoding.report.status.is_solved()) {
            assert_eq!(problem.graph().checks().mul_vector(&decoding.correction).unwrap(), syndrome);
        }
        rescued += usize::from(longer.get(shot).report.status.is_solved());
    }
    assert!(rescued > 0);
}

#[test]
fn a_users_rule_decides() {
    struct FromTheEnd(usize);
    impl DecisionRule for FromTheEnd {
        fn choose(&mut self, _: &Problem, list: &List) -> Choice {
            Choice::new(list.len() - self.0)
        }
    }
    let (problem, syndromes) = gross(0.07, 40);
    let mut settings = MbbpSettings::default();
    settings.permutations = 5;
    let mut decoder = MbbpDecoder::new(&problem, &settings).unwrap().with_rule(FromTheEnd(1));
    assert!(decoder.member_count() > bp::Lanes::MAX);
    for syndrome in syndromes.rows() {
        let (decoding, list) = decoder.decode_list(&syndrome).unwrap();
        assert_eq!(decoding.correction, list.iter().last().unwrap().correction());
    }
    assert!(decoder.with_rule(FromTheEnd(0)).decode_batch(&syndromes).is_err());
}
