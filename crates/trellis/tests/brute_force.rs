//! The trellis and the elimination against brute force, and on shapes whose answer is plain.

use gf2::words;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use trellis::cost::{self, Cost};
use trellis::{Beam, Elimination, Error, Fault, Portable, Trellis};

const EXACT: Beam = Beam::new(1 << 10, 100.0);
const CHECKS: usize = 7;
const VARIABLES: usize = 12;

/// One trellis without slices, and one in which each check has a slice of its own.
fn trellises(check_count: usize) -> [Trellis; 2] {
    [Trellis::new(check_count), Trellis::with_slices((0..check_count as u32).collect(), Portable)]
}

fn packed(variables: &[usize]) -> u64 {
    variables.iter().fold(0, |bits, variable| bits ^ 1 << variable)
}

#[test]
fn an_unpruned_trellis_agrees_with_brute_force() {
    let mut random = SplitMix64::seed_from_u64(2);
    let mut trellises = trellises(CHECKS);
    let mut contested = 0;
    for _ in 0..400 {
        let columns = [(); VARIABLES].map(|()| ((random.next_u64() & random.next_u64()) % (1 << CHECKS)).max(1));
        let tags = [(); VARIABLES].map(|()| random.next_u64() % 2);
        let costs = [(); VARIABLES].map(|()| (random.next_u64() % 400) as Cost - 30);
        let sum = |words: &[u64], subset: u64| words::support(&[subset]).fold(0, |sum, index| sum ^ words[index]);
        let cost_of = |subset: u64| words::support(&[subset]).map(|index| costs[index]).sum::<Cost>();
        let syndrome = sum(&columns, random.next_u64() % (1 << VARIABLES));
        let mut weights = [0.0; 2];
        let mut least = [Cost::MAX; 2];
        for subset in (0..1 << VARIABLES).filter(|&subset| sum(&columns, subset) == syndrome) {
            let class = sum(&tags, subset) as usize;
            weights[class] += (-cost::to_nats(cost_of(subset))).exp();
            least[class] = least[class].min(cost_of(subset));
        }

        let supports = columns.map(|column| words::support(&[column]).collect::<Vec<_>>());
        for trellis in &mut trellises {
            let fault = |name: usize| Fault { name, cost: costs[name], tag: tags[name], checks: &supports[name] };
            let verdict = trellis.infer((0..VARIABLES).map(fault), &[syndrome], EXACT).unwrap();
            let chosen = packed(verdict.chosen());
            assert_eq!(sum(&columns, chosen), syndrome);
            for (_, difference) in verdict.rivals() {
                assert_eq!((sum(&columns, packed(difference)), sum(&tags, packed(difference))), (0, 1));
            }
            let class = sum(&tags, chosen) as usize;
            let exact = (weights[class] / weights[1 - class]).ln();
            match verdict.rivals().collect::<Vec<_>>()[..] {
                [] => assert_eq!((exact, cost_of(chosen)), (f64::INFINITY, least[class])),
                [(gap, difference)] => {
                    assert!((cost::to_nats(gap) - exact).abs() < 0.05, "{gap} {exact}");
                    assert_eq!(cost_of(chosen), least[class]);
                    assert_eq!(cost_of(chosen ^ packed(difference)), least[1 - class]);
                    contested += 1;
                }
                // Each cluster has a rival of its own.
                _ => assert!(exact > -0.05),
            }
        }
    }
    assert!(contested > 200 * trellises.len(), "{contested}");
}

#[test]
fn a_wide_cluster_takes_many_words() {
    // Two variables on the same checks, of which the likelier flips the observable.
    let checks: Vec<_> = (0..2000).collect();
    for mut trellis in trellises(checks.len()) {
        let faults = [(0, 300), (1, 100)].map(|(name, cost)| Fault { name, cost, tag: name as u64, checks: &checks });
        let verdict = trellis.infer(faults, &[u64::MAX; 32], EXACT).unwrap();
        assert_eq!((verdict.chosen(), verdict.rivals().collect()), (&[1][..], vec![(200, &[0, 1][..])]));
    }
}

#[test]
fn a_long_cluster_names_each_close_call_in_a_narrow_beam() {
    // A chain whose links come in pairs of two classes. In every twentieth pair, the worse is a close rival.
    let links: Vec<_> = (0..2000).map(|name| [name / 2, name / 2 + 1]).collect();
    let cost_of = |name: usize| if name.is_multiple_of(2) { 1 } else { 9 + 2000 * Cost::from(name % 40 != 1) };
    let mut syndrome = [0; 16];
    [0, 1000].into_iter().for_each(|end| words::flip(&mut syndrome, end));
    let [_, mut trellis] = trellises(1001);
    let tag = |name: usize| (name as u64 % 2) << (name / 40);
    let faults = (0..2000).map(|name| Fault { name, cost: cost_of(name), tag: tag(name), checks: &links[name] });
    let verdict = trellis.infer(faults, &syndrome, Beam { width: 8, depth: 1000 }).unwrap();
    assert!(verdict.chosen().len() == 1000 && verdict.chosen().iter().all(|name| name % 2 == 0));
    let mut rivals: Vec<_> = verdict.rivals().map(|(gap, difference)| (gap, difference.to_vec())).collect();
    rivals.sort();
    assert_eq!(rivals, (0..2000).step_by(40).map(|name| (8, vec![name, name + 1])).collect::<Vec<_>>());
}

#[test]
fn a_syndrome_without_a_solution_leaves_one_check_violated() {
    let ring = [[0, 1], [1, 2], [2, 3], [0, 3]];
    for mut trellis in trellises(4) {
        let faults = (0..4).map(|name| Fault { name, cost: 100 + name as Cost, tag: 0, checks: &ring[name] });
        assert_eq!(trellis.infer(faults, &[0b0111], EXACT).unwrap().chosen(), [0]);
    }
}

#[test]
fn elimination_agrees_with_brute_force_after_each_fault() {
    let mut random = SplitMix64::seed_from_u64(1);
    let mut elimination = Elimination::new(CHECKS);
    let mut explained = 0;
    for _ in 0..300 {
        let columns = [(); VARIABLES].map(|()| (random.next_u64() & random.next_u64()) % (1 << CHECKS));
        let tags = [(); VARIABLES].map(|()| u64::from(random.next_u64() % 4 == 0));
        let sum = |words: &[u64], subset: u64| words::support(&[subset]).fold(0, |sum, index| sum ^ words[index]);
        let syndrome = sum(&columns, random.next_u64() % 64);

        elimination.clear();
        let mut has_logical = false;
        for name in 0..VARIABLES {
            let checks: Vec<_> = words::support(&[columns[name]]).collect();
            has_logical |= elimination.add(Fault { name, cost: 0, tag: tags[name], checks: &checks }).unwrap();
            let subsets = || 0..2 << name;
            assert_eq!(has_logical, subsets().any(|set| sum(&columns, set) == 0 && sum(&tags, set) != 0));
            let solution = elimination.solve(&[syndrome | 1 << CHECKS], &[(1 << CHECKS) - 1]).unwrap();
            assert_eq!(solution.is_some(), subsets().any(|set| sum(&columns, set) == syndrome));
            if let Some(solution) = solution {
                assert_eq!(solution.iter().fold(0, |sum, &name| sum ^ columns[name]), syndrome);
                explained += 1;
            }
        }
    }
    assert!(explained > 1000);
}

#[test]
fn bad_input_is_refused_and_leaves_the_trellis_usable() {
    let good = Fault { name: 0, cost: 100, tag: 0, checks: &[0, 1] };
    let mut trellis = Trellis::new(2);
    let mut refusal = |fault, syndrome: &[u64], beam| trellis.infer([good, fault], syndrome, beam).unwrap_err();
    assert_eq!(refusal(Fault { name: 1, checks: &[2], ..good }, &[3], EXACT), Error::Checks(1));
    assert_eq!(refusal(Fault { name: 1, checks: &[1, 1], ..good }, &[3], EXACT), Error::Checks(1));
    assert_eq!(refusal(Fault { name: 1, cost: Cost::MIN, ..good }, &[3], EXACT), Error::Cost(1));
    assert_eq!(refusal(Fault { name: usize::MAX, ..good }, &[3], EXACT), Error::Name(usize::MAX));
    assert_eq!(refusal(good, &[], EXACT), Error::Syndrome { expected: 1, found: 0 });
    assert_eq!(refusal(good, &[3], Beam::new(0, 10.0)), Error::Beam);
    assert_eq!(refusal(good, &[3], Beam::new(10, -1.0)), Error::Beam);
    assert_eq!(trellis.infer([good], &[3], EXACT).unwrap().chosen(), [0]);
}
