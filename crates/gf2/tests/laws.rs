//! The laws of linear algebra, on shapes that straddle word boundaries.

use gf2::{BitMatrix, BitVector, Error, SparseMatrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn vector(len: usize) -> impl Strategy<Value = BitVector> {
    prop::collection::vec(any::<bool>(), len).prop_map(BitVector::from_iter)
}

fn shaped(rows: usize, columns: usize) -> impl Strategy<Value = BitMatrix> {
    prop::collection::vec(vector(columns), rows).prop_map(move |rows| BitMatrix::from_rows(columns, &rows).unwrap())
}

/// A product through a narrow middle, so that deficient ranks are common.
fn matrix() -> impl Strategy<Value = BitMatrix> {
    (0..70usize, 0..70usize, 0..135usize)
        .prop_flat_map(|(rows, middle, columns)| (shaped(rows, middle), shaped(middle, columns)))
        .prop_map(|(left, right)| left.mul(&right).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn rank_and_nullity_add_up(a in matrix()) {
        let kernel = a.kernel();
        prop_assert_eq!(a.rank() + kernel.rank(), a.column_count());
        prop_assert_eq!(kernel.rank(), kernel.row_count());
        prop_assert!(a.mul(&kernel.transpose())?.is_zero());
        prop_assert_eq!(a.rank(), a.transpose().rank());
    }

    #[test]
    fn rank_counts_the_span(a in shaped(6, 7), probe in vector(7)) {
        let combine = |mask: u64| a.transpose().mul_vector(&BitVector::from_words(6, &[mask])).unwrap();
        let span: std::collections::HashSet<_> = (0..64).map(combine).collect();
        prop_assert_eq!(span.len(), 1 << a.rank());
        prop_assert_eq!(a.echelon().contains(&probe)?, span.contains(&probe));
        prop_assert_eq!(a.echelon().insert(&probe)?, !span.contains(&probe));
    }

    #[test]
    fn products_associate_and_transpose(a in shaped(9, 65), b in shaped(65, 64), c in shaped(64, 3)) {
        prop_assert_eq!(a.mul(&b)?.mul(&c)?, a.mul(&b.mul(&c)?)?);
        prop_assert_eq!(a.mul(&b)?.transpose(), b.transpose().mul(&a.transpose())?);
        prop_assert_eq!(a.to_sparse().mul(&b.to_sparse())?.to_dense(), a.mul(&b)?);
    }

    #[test]
    fn solve_succeeds_exactly_on_the_column_space(
        (a, x, noise) in matrix().prop_flat_map(|a| (Just(a.clone()), vector(a.column_count()), vector(a.row_count())))
    ) {
        let target = a.mul_vector(&x)?;
        prop_assert_eq!(&a.to_sparse().mul_vector(&x)?, &target);
        prop_assert_eq!(a.mul_vector(&a.solve(&target)?.unwrap())?, target);
        prop_assert_eq!(a.solve(&noise)?.is_some(), a.transpose().echelon().contains(&noise)?);
    }

    #[test]
    fn full_rank_means_invertible(a in (0..70usize).prop_flat_map(|size| shaped(size, size))) {
        match a.inverse() {
            Some(inverse) => prop_assert_eq!(a.mul(&inverse)?, BitMatrix::identity(a.row_count())),
            None => prop_assert!(a.rank() < a.row_count()),
        }
    }

    #[test]
    fn sparse_constructions_obey_rank_laws(a in shaped(4, 6), b in shaped(4, 5)) {
        let (left, right) = (a.to_sparse(), b.to_sparse());
        prop_assert_eq!(left.transpose().to_dense(), a.transpose());
        prop_assert_eq!(left.kron(&right).to_dense().rank(), a.rank() * b.rank());
        prop_assert_eq!(left.direct_sum(&right).to_dense().rank(), a.rank() + b.rank());
        prop_assert_eq!(left.hstack(&right)?.transpose(), left.transpose().vstack(&right.transpose())?);
    }

    #[test]
    fn repeated_entries_cancel(entries in prop::collection::vec((0..4usize, 0..5usize), 0..60)) {
        let mut dense = BitMatrix::zeros(4, 5);
        entries.iter().for_each(|&(row, column)| dense.flip(row, column));
        prop_assert_eq!(SparseMatrix::from_entries(4, 5, entries)?, dense.to_sparse());
    }

    #[test]
    fn weights_of_a_sum_track_the_inner_product(a in vector(130), b in vector(130)) {
        let overlap = (a.weight() + b.weight() - a.xor(&b)?.weight()) / 2;
        prop_assert_eq!(a.dot(&b)?, overlap % 2 == 1);
        prop_assert_eq!(BitVector::from_support(130, a.support())?, a);
    }
}

#[test]
fn mismatched_shapes_are_errors() {
    assert_eq!(SparseMatrix::from_rows(3, [[3]]), Err(Error::IndexOutOfRange { index: 3, len: 3 }));
    assert!(SparseMatrix::from_entries(2, 2, [(2, 0)]).is_err());
    let mismatch = BitMatrix::identity(3).solve(&BitVector::zeros(2));
    assert_eq!(mismatch, Err(Error::LengthMismatch { expected: 3, found: 2 }));
    assert_eq!(BitVector::from_words(3, &[u64::MAX]).weight(), 3);
}

#[test]
fn vectors_convert_to_and_from_bitvec() {
    use gf2::bitvec::prelude::*;

    let theirs = bitvec![u8, Msb0; 1, 1, 0, 1];
    let ours = BitVector::from(&theirs[1..]);
    assert_eq!((ours.words(), BitVector::from(theirs.clone()).to_string()), (&[0b101][..], "1101".into()));
    assert!(ours.as_bitslice() == theirs[1..] && BitVec::from(ours) == theirs[1..]);
}
