//! One polynomial for each class of equivalent UB codes.
//!
//! Multiplying a(x) by a power of x, or replacing x with xᵘ for a unit u, only renumbers qubits and checks. The member
//! that stands for a class is the one whose sorted exponents come first.

use polyring::{CyclicRing, Polynomial};
use smallvec::SmallVec;

pub(crate) type Exponents = SmallVec<[usize; 8]>;

/// The ascending choices of `count` numbers below `size`, in lexicographic order.
pub(crate) fn combinations(size: usize, count: usize) -> impl Iterator<Item = Exponents> {
    std::iter::successors(Some((0..count).collect()), move |previous: &Exponents| {
        let moved = (0..count).rfind(|&index| previous[index] < size - count + index)?;
        Some(previous[..moved].iter().copied().chain(previous[moved] + 1..).take(count).collect())
    })
}

pub(crate) fn representatives(ring: CyclicRing, terms: usize) -> impl Iterator<Item = Polynomial> {
    let size = ring.size();
    let units: Vec<_> = (1..size).filter(|&unit| gcd(unit, size) == 1).collect();
    let is_first = move |exponents: &Exponents| {
        units.iter().all(|unit| {
            exponents.iter().all(|origin| {
                let mut image: Exponents = exponents.iter().map(|e| (e + size - origin) * unit % size).collect();
                image.sort_unstable();
                image >= *exponents
            })
        })
    };
    let with_constant_term = combinations(size, terms).take_while(|exponents| exponents[0] == 0);
    with_constant_term.filter(is_first).map(move |exponents| ring.element(exponents))
}

/// The powers ℓ ≥ 1 that give distinct b(x) of the same weight as a(x).
pub(crate) fn powers(ring: CyclicRing, a: &Polynomial, max_power: u32) -> impl Iterator<Item = u32> {
    let mut seen = std::collections::HashSet::new();
    (1..=max_power).take_while(move |&power| {
        let b = ring.frobenius(a, power);
        b.weight() == a.weight() && seen.insert(b)
    })
}

pub(crate) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
