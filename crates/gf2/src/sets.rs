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
