//! Making a matrix sparser, against dense linear algebra.

use std::num::NonZeroU32;

use gf2::SparseMatrix;
use gf2::sparser::Sparser;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const COLUMNS: usize = 12;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_additions_give_the_rows_and_no_further_one_makes_a_row_lighter(mut bits in prop::collection::vec(0u32..1 << COLUMNS, 0..10)) {
        let matrix_of = |bits: &[u32]| {
            SparseMatrix::from_rows(COLUMNS, bits.iter().map(|row| (0..COLUMNS).filter(move |column| row >> column & 1 == 1))).unwrap()
        };
        let sparser = Sparser::new(&matrix_of(&bits), &[NonZeroU32::MIN; COLUMNS], usize::MAX);
        for &(source, target) in &sparser.additions {
            prop_assert_ne!(source, target);
            bits[target] ^= bits[source];
        }
        prop_assert_eq!(sparser.rows, matrix_of(&bits));
        for (index, row) in bits.iter().enumerate() {
            let mut others = bits.iter().enumerate().filter(|&(other, _)| other != index);
            prop_assert!(others.all(|(_, other)| (row ^ other).count_ones() >= row.count_ones()));
        }
    }
}
