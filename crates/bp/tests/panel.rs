//! The panel, against exact inference on trees and against itself on every back end.

use bp::{Backend, Member, Method, Panel, PanelGraph, Scale, Schedule, Settings};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

const VARIABLES: usize = 10;

fn settings(backend: Backend, iterations: u32) -> Settings {
    let mut settings = Settings::new(Method::MinSum(Scale::Fixed(1.0)), Schedule::Layered, iterations);
    settings.backend = Some(backend);
    settings
}

#[test]
fn on_a_tree_each_posterior_is_the_cost_of_forcing_a_flip() {
    let mut random = SplitMix64::seed_from_u64(1);
    let mut graph = PanelGraph::default();
    let mut suspects = Vec::new();
    for _ in 0..50 {
        let llrs = [(); VARIABLES].map(|()| f64::from(random.random_range(-2..12)) / 2.0);
        // Each check hangs three new variables on an earlier one.
        let checks = [1, 4, 7].map(|first| {
            let variables = [random.random_range(0..first), first, first + 1, first + 2];
            (variables, random.random_bool(0.5), f64::from(random.random_range(0..8)))
        });
        graph.clear();
        llrs.iter().for_each(|&llr| _ = graph.add_variable(llr));
        for (variables, is_violated, slack) in checks {
            let check = graph.add_check(is_violated, slack, true);
            variables.iter().for_each(|&variable| graph.connect(check, variable));
        }

        let has = |set: u32, variable: usize| set >> variable & 1 == 1;
        let cost = |set: u32| {
            let flips = (0..VARIABLES).filter(|&variable| has(set, variable)).map(|variable| llrs[variable]);
            let is_left = |variables: [usize; 4], was| variables.iter().fold(was, |is, &other| is ^ has(set, other));
            let left = checks.iter().filter(|&&(variables, was, _)| is_left(variables, was)).map(|check| check.2);
            flips.chain(left).sum::<f64>()
        };
        let least = |variable, flips| {
            (0..1 << VARIABLES).filter(|&set| has(set, variable) == flips).map(cost).fold(f64::INFINITY, f64::min)
        };
        for backend in Backend::available() {
            let mut panel = Panel::new(&settings(backend, 6), &vec![Member::default(); Panel::MEMBERS]).unwrap();
            assert_eq!(panel.run(&mut graph, None, 100.0, &mut suspects).iterations, 6);
            assert_eq!(suspects.len(), VARIABLES);
            for suspect in &suspects {
                assert_eq!(suspect.llr, least(suspect.variable, true) - least(suspect.variable, false));
            }
        }
    }
}

#[test]
fn legs_with_memory_reach_a_quorum_where_plain_members_never_do_on_every_back_end_alike() {
    // Two equal variables on the same two violated checks: plain BP treats them alike for ever.
    let mut graph = PanelGraph::default();
    let variables = [3.0, 3.0].map(|llr| graph.add_variable(llr));
    for _ in 0..2 {
        let check = graph.add_check(true, f64::INFINITY, true);
        variables.iter().for_each(|&variable| graph.connect(check, variable));
    }
    let plain = (0..32).map(|_| Member::default());
    let legs: Vec<_> =
        plain.chain((0..64).map(|seed| Member::default().with_memory(-0.2, 0.6).with_seed(seed))).collect();
    let results: Vec<_> = Backend::available()
        .map(|backend| {
            let mut suspects = Vec::new();
            let outcome =
                Panel::new(&settings(backend, 5), &legs).unwrap().run(&mut graph, Some(20), 0.0, &mut suspects);
            (outcome, suspects)
        })
        .collect();
    let (outcome, suspects) = &results[0];
    assert!(outcome.converged >= 20 && (6..15).contains(&outcome.iterations), "{outcome:?}");
    assert_eq!(suspects.len(), 2, "some members choose each");
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn settings_that_a_panel_cannot_follow_are_refused() {
    let good = settings(Backend::Portable, 5);
    assert!(Panel::new(&Settings::default(), &vec![Member::default(); 32]).is_err());
    for legs in [vec![], vec![Member::default(); 33], vec![Member::repeating(vec![0]); 32]] {
        assert!(Panel::new(&good, &legs).is_err());
    }
}
