//! Sparse vectors, each as the ascending places of its ones.

use std::cmp::Ordering;

/// The sum modulo 2.
///
/// ```
/// assert_eq!(gf2::sets::sum(&[1, 4, 6], &[4, 5]), [1, 5, 6]);
/// ```
pub fn sum<T: Copy + Ord>(left: &[T], right: &[T]) -> Vec<T> {
    let mut both = Vec::with_capacity(left.len() + right.len());
    sum_into(left, right, &mut both);
    both
}

/// Sorts a list, and gives the entries that it holds an odd number of times: equal ones cancel in pairs.
///
/// ```
/// assert!(gf2::sets::odd_entries(&mut [4, 1, 4, 6, 6, 6]).eq([1, 6]));
/// ```
pub fn odd_entries<T: Copy + Ord>(entries: &mut [T]) -> impl Iterator<Item = T> {
    entries.sort_unstable();
    entries.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0])
}

/// Replaces `both` with the sum modulo 2.
#[inline]
pub fn sum_into<T: Copy + Ord>(left: &[T], right: &[T], both: &mut Vec<T>) {
    both.clear();
    let (mut l, mut r) = (0, 0);
    while l < left.len() && r < right.len() {
        let order = left[l].cmp(&right[r]);
        if order != Ordering::Equal {
            both.push(left[l].min(right[r]));
        }
        l += usize::from(order != Ordering::Greater);
        r += usize::from(order != Ordering::Less);
    }
    both.extend_from_slice(&left[l..]);
    both.extend_from_slice(&right[r..]);
}
