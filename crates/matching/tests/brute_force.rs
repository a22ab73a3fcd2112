//! The lightest correction, against a table of all syndromes.

use gf2::SparseMatrix;
use matching::Matching;
use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tanner::TannerGraph;

const CHECKS: usize = 11;

#[test]
fn on_random_graphs_every_syndrome_gets_its_least_cost() {
    let mut matching = Matching::default();
    for seed in 0..24 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        // Some graphs have no boundary, and some have many ties.
        let (to_boundary, dearest) = (seed as usize % 3, [3, 100][seed as usize % 2]);
        let column = |fault| index::sample(&mut random, CHECKS, if fault < to_boundary { 1 } else { 2 }).into_vec();
        let faults = SparseMatrix::from_rows(CHECKS, (0..12 + seed as usize).map(column)).unwrap();
        let costs: Vec<u32> = faults.rows().map(|_| random.random_range(0..dearest)).collect();
        let bits_of = |fault: usize| faults.row(fault).iter().map(|check| 1 << check).sum::<usize>();

        let mut least = vec![None; 1 << CHECKS];
        least[0] = Some(0);
        for (fault, &cost) in costs.iter().enumerate() {
            let with_fault = |bits: usize| least[bits ^ bits_of(fault)].map(|rest: u32| rest + cost);
            least = (0..least.len()).map(|bits| least[bits].into_iter().chain(with_fault(bits)).min()).collect();
        }

        let graph = TannerGraph::new(faults.transpose());
        for (bits, &least) in least.iter().enumerate() {
            let defects: Vec<_> = (0..CHECKS).filter(|check| bits >> check & 1 == 1).collect();
            let found = matching.solve(&graph, &defects, |fault| Some(costs[fault]));
            assert_eq!(found.as_ref().map(|found| found.iter().map(|&fault| costs[fault]).sum()), least, "seed {seed}");
            assert!(found.is_none_or(|found| found.into_iter().fold(0, |sum, fault| sum ^ bits_of(fault)) == bits));
        }
    }
}
