//! All sets of some size, in an order in which any one can be found from its place.

/// C(n, k), unless it is beyond 64 bits.
pub(crate) fn count(n: usize, k: usize) -> Option<u64> {
    if k > n {
        return Some(0);
    }
    (0..k.min(n - k))
        .try_fold(1u64, |sets, taken| u64::try_from(u128::from(sets) * (n - taken) as u128 / (taken as u128 + 1)).ok())
}

/// The set at this place, ascending. Sets are ordered by their greatest member, then by the next, and so on.
pub(crate) fn at(mut place: u64, size: usize, n: usize) -> Vec<usize> {
    let mut set = vec![0; size];
    for rank in (0..size).rev() {
        let (mut member, mut end) = (rank, n);
        while end - member > 1 {
            let middle = member.midpoint(end);
            *(if count(middle, rank + 1).is_some_and(|before| before <= place) { &mut member } else { &mut end }) =
                middle;
        }
        place -= count(member, rank + 1).unwrap_or(0);
        set[rank] = member;
    }
    set
}

/// Moves on to the next set.
pub(crate) fn advance(set: &mut [usize]) {
    for rank in 0..set.len() {
        if set.get(rank + 1) != Some(&(set[rank] + 1)) {
            set[rank] += 1;
            return;
        }
        set[rank] = rank;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_and_steps_both_give_every_set_once() {
        for size in 0..=7 {
            let masks: Vec<u32> = (0..1 << 7).filter(|mask: &u32| mask.count_ones() as usize == size).collect();
            assert_eq!(count(7, size), Some(masks.len() as u64));
            let mut set = at(0, size, 7);
            for (place, mask) in masks.into_iter().enumerate() {
                assert_eq!(
                    (set.iter().map(|member| 1 << member).sum::<u32>(), &set),
                    (mask, &at(place as u64, size, 7))
                );
                advance(&mut set);
            }
        }
    }
}
