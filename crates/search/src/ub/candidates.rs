//! Algorithm 3: every UB code of one length and weight with more than two logical qubits.

use codes::Bicycle;
use polyring::CyclicRing;

use super::classes::combinations;
use crate::{Error, Settings};

/// Yields the code of every a(x) and every ℓ from 1 to `max_power` that has k > 2, equivalent ones included.
///
/// `weight` is the row weight, twice the paper's w_H(a), and the codes have twice as many qubits as the ring's size.
pub fn candidates(ring: CyclicRing, weight: usize, max_power: u32) -> Result<impl Iterator<Item = Bicycle>, Error> {
    Settings::new(2 * ring.size()..=2 * ring.size(), weight).ring_sizes()?;
    let polynomials = combinations(ring.size(), weight / 2).map(move |exponents| ring.element(exponents));
    let codes = polynomials.flat_map(move |a| (1..=max_power).map(move |power| Bicycle::univariate(ring, &a, power)));
    Ok(codes
        .map(|bicycle| bicycle.expect("the size and weight are within the limits"))
        .filter(|bicycle| bicycle.code().k() > 2))
}
